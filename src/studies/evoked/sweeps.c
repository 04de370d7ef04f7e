#include "studies/evoked/sweeps.h"

#include <glib/gi18n.h>
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "derive/stream.h"
#include "signal/block.h"

enum {
  MAX_ROWS = 5, /* X − Y, Y − Z, and each of the three as it was recorded */
  MAX_HELD_SAMPLES = 50000000,
  FLAT_TOP_SAMPLES = 8,
  HUM_POINTS = 512,
  HUM_ROUNDS = 5,
};

static const double least_baseline_ms = 5;
static const double hum_lead_s = 0.2;

typedef struct {
  GalvoSweeps *sweeps;
  const GalvoEvokedInput *input;
  const GArray *stimuli;
  GalvoStream *stream;
  GalvoBlock *block;
  guint n_derived, n_raw;
  guint raw_inputs[3];
  double notch_hz;
  gsize lead; /* samples read before each sweep, to measure the hum in */
} Cutter;

static void cutter_clear(Cutter *cutter)
{
  g_clear_pointer(&cutter->stream, galvo_stream_free);
  g_clear_pointer(&cutter->block, galvo_block_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Cutter, cutter_clear)

static void sweep_clear(gpointer element)
{
  GalvoSweep *sweep = element;

  g_free(sweep->values);
  g_free(sweep->third);
}

void galvo_sweeps_free(GalvoSweeps *sweeps)
{
  g_free(sweeps->label);
  g_array_unref(sweeps->list);
  g_free(sweeps->common);
  g_free(sweeps);
}

/* At the end of the signal's range, or held at one extreme value for longer than noise allows. */
static gboolean is_saturated(const GalvoSignal *signal, const double *values, GalvoSweepAxis axis)
{
  GalvoRange baseline = galvo_sweep_axis_get_baseline(axis);
  double low = INFINITY, high = -INFINITY;
  gsize n_repeats = 0, run = 0;

  for (gsize i = 0; i < axis.length; i++) {
    low = fmin(low, values[i]);
    high = fmax(high, values[i]);
    n_repeats += i > 0 && i < baseline.end && values[i] == values[i - 1];
  }
  if (signal->is_trigger || signal->microvolts_per_unit == 0)
    return FALSE;
  if (signal->digital_max > signal->digital_min) {
    GalvoScale scale = galvo_signal_get_scale(signal);
    double a = (low - scale.offset) / scale.gain, b = (high - scale.offset) / scale.gain;

    if (fmin(a, b) < signal->digital_min + 1.5 || fmax(a, b) > signal->digital_max - 1.5)
      return TRUE;
  }
  if (baseline.end < 16 || n_repeats * 5 > baseline.end)
    return FALSE;
  for (gsize i = 1; i < axis.length && run < FLAT_TOP_SAMPLES; i++)
    run = values[i] == values[i - 1] && (values[i] == low || values[i] == high) ? run + 1 : 0;
  return run == FLAT_TOP_SAMPLES;
}

/* A notch would ring for far longer than a sweep lasts. So the hum is measured before the sweep,
 * and carried on through it. Each round of the fit leaves out what strays from the last, which
 * rids it of earlier stimuli. */
static void remove_hum(const Cutter *cutter, double *row)
{
  GalvoSweepAxis axis = cutter->sweeps->axis;
  double turn = 2 * G_PI * cutter->notch_hz / axis.rate_hz;
  double terms[HUM_POINTS][4], values[HUM_POINTS], fit[4] = {0}, limit = INFINITY;
  gsize stride = cutter->lead / HUM_POINTS + 1, count = 0;

  for (gsize i = 0; i < cutter->lead; i += stride)
    if (isfinite(row[i])) {
      terms[count][0] = cos(turn * (double)i);
      terms[count][1] = sin(turn * (double)i);
      terms[count][2] = 1;
      terms[count][3] = (double)i / (double)cutter->lead;
      values[count++] = row[i];
    }
  if ((double)(count * stride) * turn < 4 * G_PI)
    return;

  for (guint round = 0; round < HUM_ROUNDS; round++) {
    double gram[16] = {0}, next[4] = {0}, strays[HUM_POINTS];

    for (gsize i = 0; i < count; i++)
      if (fabs(values[i] - galvo_series_dot(fit, terms[i], 4)) <= limit) {
        for (gsize j = 0; j < 4; j++)
          galvo_series_add(gram + 4 * j, terms[i], terms[i][j], 4);
        galvo_series_add(next, terms[i], values[i], 4);
      }
    if (!galvo_series_solve(gram, next, 4))
      break;
    memcpy(fit, next, sizeof fit);
    for (gsize i = 0; i < count; i++)
      strays[i] = fabs(values[i] - galvo_series_dot(fit, terms[i], 4));
    limit = 2 * galvo_series_quantile(strays, count, 0.5);
  }
  for (gsize i = cutter->lead; i < cutter->lead + axis.length; i++)
    row[i] -= fit[0] * cos(turn * (double)i) + fit[1] * sin(turn * (double)i);
}

static void keep_sweep(const Cutter *cutter, guint index)
{
  GalvoSweeps *sweeps = cutter->sweeps;
  GalvoSweepAxis axis = sweeps->axis;
  GalvoSweep sweep = {g_array_index(cutter->stimuli, GalvoStimulus, index)};
  GalvoInputs *inputs = galvo_recording_get_inputs(cutter->input->recording);

  for (guint i = 0; i < cutter->n_derived; i++) {
    double *values = cutter->block->rows[i] + cutter->lead;

    if (cutter->lead > 0)
      remove_hum(cutter, cutter->block->rows[i]);
    if (i == 0)
      sweep.level_uv = galvo_series_mean(values, galvo_sweep_axis_get_baseline(axis));
    galvo_series_remove_baseline(values, axis);
    *(i == 0 ? &sweep.values : &sweep.third) = g_memdup2(values, axis.length * sizeof *values);
  }
  for (guint i = 0; i < cutter->n_raw; i++) {
    const double *raw = cutter->block->rows[cutter->n_derived + i] + cutter->lead;
    guint input = cutter->raw_inputs[i];

    if (i < 2 && sweeps->common != NULL)
      galvo_series_add(sweeps->common, raw, 0.5, axis.length);
    if (is_saturated(galvo_recording_get_signal(cutter->input->recording, input), raw, axis)) {
      sweep.saturated = TRUE;
      g_strlcpy(sweeps->saturated_input, galvo_inputs_get(inputs, input)->name, GALVO_NAME_SIZE);
    }
  }
  sweeps->n_saturated += sweep.saturated != FALSE;
  g_array_append_val(sweeps->list, sweep);
}

static gboolean cut_sweep(const Cutter *cutter, guint index, GError **error)
{
  GalvoSweepAxis axis = cutter->sweeps->axis;
  double start = rint(g_array_index(cutter->stimuli, GalvoStimulus, index).time_s * axis.rate_hz) +
                 (double)axis.first;
  gboolean whole = start >= 0 && start + (double)axis.length <=
                                     (double)galvo_stream_count_samples(cutter->stream);

  if (whole) {
    gsize missing = (gsize)fmax(0, (double)cutter->lead - start);
    double *rows[MAX_ROWS];

    for (guint i = 0; i < cutter->block->n_rows; i++) {
      rows[i] = cutter->block->rows[i] + missing;
      for (gsize j = 0; j < missing; j++)
        cutter->block->rows[i][j] = NAN;
    }
    if (!galvo_stream_seek(cutter->stream, (gint64)start - (gint64)(cutter->lead - missing),
                           error) ||
        !galvo_stream_read(cutter->stream, cutter->lead - missing + axis.length, rows, error))
      return FALSE;
  }
  for (guint i = 0; whole && i < cutter->n_derived; i++)
    whole = isfinite(
        galvo_series_mean(cutter->block->rows[i] + cutter->lead, (GalvoRange){0, axis.length}));
  if (whole)
    keep_sweep(cutter, index);
  else
    cutter->sweeps->n_incomplete++;
  return TRUE;
}

static gboolean open_stream(Cutter *cutter, const GalvoGrid *third, GError **error)
{
  const GalvoEvokedInput *input = cutter->input;
  GalvoInputs *inputs = galvo_recording_get_inputs(input->recording);
  GalvoChannel rows[MAX_ROWS] = {*galvo_montage_channel(input->view->montage, input->channel)};
  const GalvoGrid *grids[] = {&rows[0].grid1, &rows[0].grid2, third};

  cutter->n_derived = 1;
  if (third != NULL)
    rows[cutter->n_derived++] = galvo_channel_make(rows[0].grid2, *third);
  for (guint i = 0; i < G_N_ELEMENTS(grids); i++) {
    int found = grids[i] != NULL ? galvo_grid_find_input(grids[i], inputs) : -1;

    if (found < 0)
      continue;
    rows[cutter->n_derived + cutter->n_raw] = galvo_channel_from_input(inputs, (guint)found);
    cutter->raw_inputs[cutter->n_raw++] = (guint)found;
  }

  g_autoptr(GalvoView) view =
      galvo_evoked_input_make_view(input, rows, cutter->n_derived + cutter->n_raw);
  cutter->stream = galvo_stream_new(input->recording, view);

  const GalvoDerivation *derivation = galvo_stream_get_derivation(cutter->stream);
  cutter->sweeps->label = g_strdup(derivation->channels[0].label);
  for (guint i = 0; i < cutter->n_derived; i++)
    if (derivation->channels[i].problem != NULL)
      return galvo_fail(error, GALVO_ERROR_NOT_FOUND, "%s", derivation->channels[i].problem);
  return TRUE;
}

static gboolean lay_axis(Cutter *cutter, GalvoInterval window, GError **error)
{
  double rate_hz = galvo_stream_get_rate_hz(cutter->stream);
  double first = rint(window.from_ms / 1000 * rate_hz);
  double last = fmax(0, rint(window.to_ms / 1000 * rate_hz));

  if (first >= 0)
    first = -ceil(least_baseline_ms / 1000 * rate_hz);
  if ((last - first + 1) * MAX(cutter->stimuli->len, 16) * cutter->n_derived > MAX_HELD_SAMPLES)
    return galvo_fail(error, GALVO_ERROR_LIMIT,
                      _("The sweeps would hold more than 50 million samples; shorten the window or "
                        "average a part of the record"));
  cutter->sweeps->axis = (GalvoSweepAxis){rate_hz, (gint64)first, (gsize)(last - first + 1)};
  if (cutter->notch_hz > 0 && cutter->notch_hz < rate_hz / 2)
    cutter->lead = (gsize)(hum_lead_s * rate_hz);
  cutter->block = galvo_block_new(cutter->n_derived + cutter->n_raw,
                                  cutter->lead + cutter->sweeps->axis.length);
  return TRUE;
}

GalvoSweeps *galvo_sweeps_cut(const GalvoEvokedInput *input, const GalvoEvokedSettings *settings,
                              const GalvoGrid *third, const GArray *stimuli,
                              GalvoProgress *progress, GError **error)
{
  g_autoptr(GalvoSweeps) sweeps = g_new0(GalvoSweeps, 1);
  g_auto(Cutter) cutter = {sweeps, input, stimuli, .notch_hz = settings->notch_hz};
  const GalvoChannel *channel = galvo_montage_channel(input->view->montage, input->channel);

  sweeps->channel = *channel;
  sweeps->list = g_array_new(FALSE, FALSE, sizeof(GalvoSweep));
  g_array_set_clear_func(sweeps->list, sweep_clear);
  if (!open_stream(&cutter, third, error) || !lay_axis(&cutter, settings->window, error))
    return NULL;
  if (channel->grid1.kind == GALVO_GRID_ELECTRODE && channel->grid2.kind == GALVO_GRID_ELECTRODE)
    sweeps->common = g_new0(double, sweeps->axis.length);

  for (guint i = 0; i < stimuli->len; i++)
    if (!galvo_progress_step(progress, (double)i / stimuli->len, error) ||
        !cut_sweep(&cutter, i, error))
      return NULL;
  if (sweeps->common != NULL) {
    for (gsize i = 0; i < sweeps->axis.length; i++)
      sweeps->common[i] /= MAX(sweeps->list->len, 1);
    galvo_series_remove_baseline(sweeps->common, sweeps->axis);
  }
  return g_steal_pointer(&sweeps);
}

static double *average(const GalvoSweeps *sweeps, gsize member, guint first, guint step)
{
  double *mean = g_new0(double, sweeps->axis.length);
  guint count = first < sweeps->list->len ? (sweeps->list->len - first + step - 1) / step : 0;

  for (guint i = first; i < sweeps->list->len; i += step)
    galvo_series_add(mean, G_STRUCT_MEMBER(double *, galvo_sweeps_get(sweeps, i), member),
                     1.0 / count, sweeps->axis.length);
  return mean;
}

double *galvo_sweeps_average(const GalvoSweeps *sweeps, guint first, guint step)
{
  return average(sweeps, G_STRUCT_OFFSET(GalvoSweep, values), first, step);
}

double *galvo_sweeps_average_third(const GalvoSweeps *sweeps, guint first, guint step)
{
  return average(sweeps, G_STRUCT_OFFSET(GalvoSweep, third), first, step);
}

void galvo_sweeps_drop_saturated(GalvoSweeps *sweeps)
{
  for (guint i = sweeps->list->len; i-- > 0;)
    if (galvo_sweeps_get(sweeps, i)->saturated)
      g_array_remove_index(sweeps->list, i);
}

void galvo_sweeps_drop_outliers(GalvoSweeps *sweeps)
{
  guint count = sweeps->list->len;
  gsize length = sweeps->axis.length;

  if (count < 8)
    return;

  g_autofree double *mean = galvo_sweeps_average(sweeps, 0, 1);
  g_autofree double *distances = g_new0(double, count);
  for (guint i = 0; i < count; i++) {
    const double *values = galvo_sweeps_get(sweeps, i)->values;

    for (gsize j = 0; j < length; j++)
      distances[i] += (values[j] - mean[j]) * (values[j] - mean[j]);
  }

  g_autofree double *sorted = g_memdup2(distances, count * sizeof *distances);
  double limit = 36 * galvo_series_quantile(sorted, count, 0.5);
  for (guint i = count; i-- > 0;)
    if (distances[i] > limit && limit > 0)
      g_array_remove_index(sweeps->list, i);
}
