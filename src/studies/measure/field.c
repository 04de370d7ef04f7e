#include <math.h>

#include "derive/stream.h"
#include "signal/block.h"
#include "signal/running-welch.h"
#include "studies/measure/measure.h"

/* A stream with a channel for each of @points, which it fills with the average's placed members.
 * That leaves out bad electrodes, and any that were recorded against another reference. */
static GalvoStream *open_field(GalvoRecording *recording, const GalvoView *view, GArray *points)
{
  const GalvoInputs *inputs = galvo_recording_get_inputs(recording);
  g_autoptr(GalvoMontage) montage = galvo_montage_new("");
  g_autoptr(GalvoDerivation) group =
      galvo_derivation_new(montage, inputs, (const char *const *)view->bad_inputs);

  for (guint i = 0; i < group->n_average_inputs; i++) {
    guint index = group->average_inputs[i];
    const GalvoInput *input = galvo_inputs_get(inputs, index);
    GalvoChannel channel = galvo_channel_from_input(inputs, index);
    GalvoFieldPoint point = {index, input->position};

    if (input->placed) {
      g_array_append_val(montage->channels, channel);
      g_array_append_val(points, point);
    }
  }

  g_autoptr(GalvoView) field_view = galvo_view_new(montage, view->controls);

  return galvo_stream_new(recording, field_view);
}

/* Unlike a montage's average, this one carries on when some electrodes have no signal. */
static void subtract_mean(double *const *rows, guint n_rows, gsize count)
{
  g_autofree double *sums = g_new0(double, count);
  g_autofree double *n_numbers = g_new0(double, count);

  for (guint row = 0; row < n_rows; row++) {
    for (gsize i = 0; i < count; i++) {
      sums[i] += isnan(rows[row][i]) ? 0 : rows[row][i];
      n_numbers[i] += !isnan(rows[row][i]);
    }
  }
  for (gsize i = 0; i < count; i++)
    sums[i] /= n_numbers[i];
  for (guint row = 0; row < n_rows; row++)
    galvo_vector_get_best_unit()->mix(rows[row], rows[row], 1, sums, -1, count);
}

static GArray *drop_unmeasured(GArray *points)
{
  for (guint i = points->len; i-- > 0;)
    if (!isfinite(g_array_index(points, GalvoFieldPoint, i).value))
      g_array_remove_index(points, i);
  return points;
}

GArray *galvo_measure_voltages(GalvoRecording *recording, const GalvoView *view, double time_s,
                               GError **error)
{
  g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(GalvoFieldPoint));
  g_autoptr(GalvoStream) stream = open_field(recording, view, points);
  g_autoptr(GalvoBlock) block = galvo_block_new(points->len, 1);

  if (!galvo_stream_seek(stream, llround(time_s * galvo_stream_get_rate_hz(stream)), error) ||
      !galvo_stream_read(stream, 1, block->rows, error))
    return NULL;
  subtract_mean(block->rows, points->len, 1);
  for (guint i = 0; i < points->len; i++)
    g_array_index(points, GalvoFieldPoint, i).value = block->rows[i][0];
  return drop_unmeasured(g_steal_pointer(&points));
}

GArray *galvo_measure_band_power(GalvoRecording *recording, const GalvoView *view, GalvoSpan span,
                                 GalvoBand band, GalvoProgress *progress, GError **error)
{
  g_autoptr(GArray) points = g_array_new(FALSE, FALSE, sizeof(GalvoFieldPoint));
  g_autoptr(GalvoStream) stream = open_field(recording, view, points);
  double rate_hz = galvo_stream_get_rate_hz(stream);
  gsize count = (gsize)round(CLAMP(span.duration_s, 0, GALVO_MEASURE_MAX_S) * rate_hz);
  gsize step = galvo_measure_choose_step(count, rate_hz);
  guint n_steps = (guint)(count / step);
  g_autoptr(GalvoRunningWelch) welch = galvo_running_welch_new(points->len, rate_hz, step);
  double *const *rows = galvo_running_welch_get_rows(welch);
  const GalvoBandInfo *info = galvo_band_get_info(band);

  if (!galvo_stream_seek(stream, llround(span.onset_s * rate_hz), error))
    return NULL;
  for (guint i = 0; i < n_steps; i++) {
    if (!galvo_progress_step(progress, (double)i / n_steps, error) ||
        !galvo_stream_read(stream, step, rows, error))
      return NULL;
    subtract_mean(rows, points->len, step);
    galvo_running_welch_add_step(welch);
  }
  for (guint i = 0; i < points->len; i++)
    g_array_index(points, GalvoFieldPoint, i).value = galvo_spectrum_band_power(
        galvo_running_welch_get_spectrum(welch, i), info->low_hz, info->high_hz);
  return drop_unmeasured(g_steal_pointer(&points));
}
