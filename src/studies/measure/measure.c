#include "studies/measure/measure.h"

#include <math.h>

#include "derive/stream.h"

#define FINEST_BIN_HZ 0.125

enum {
  MIN_SPECTRUM_SAMPLES = 16,
  MAX_STEP = 1 << 15, /* bounds the memory at any rate that a file may claim */
  MAX_SAMPLES = 1 << 24,
  MAX_PADDED = 1 << 18,
};

void galvo_measurement_free(GalvoMeasurement *measurement)
{
  g_clear_pointer(&measurement->spectrum, galvo_spectrum_free);
  g_free(measurement);
}

/* Returns the sample that is furthest from the mean. */
static gsize measure_amplitude(GalvoMeasurement *measurement, const double *samples, gsize count)
{
  double lowest = NAN, highest = NAN, sum = 0, squares = 0, n_numbers = 0;
  double largest_square = -1;
  gsize extreme = 0;

  for (gsize i = 0; i < count; i++) {
    lowest = fmin(lowest, samples[i]);
    highest = fmax(highest, samples[i]);
    sum += isnan(samples[i]) ? 0 : samples[i];
    n_numbers += !isnan(samples[i]);
  }
  for (gsize i = 0; i < count; i++) {
    double square = pow(samples[i] - sum / n_numbers, 2);

    squares += isnan(square) ? 0 : square;
    if (square > largest_square) {
      largest_square = square;
      extreme = i;
    }
  }
  measurement->start_value = samples[0];
  measurement->end_value = samples[count - 1];
  measurement->peak_to_peak = highest - lowest;
  measurement->rms = sqrt(squares / n_numbers);
  return extreme;
}

gsize galvo_measure_choose_step(gsize count, double rate_hz)
{
  gsize n_steps = (gsize)round((double)count / CLAMP(rate_hz, MIN_SPECTRUM_SAMPLES, MAX_STEP));

  return MAX(count / MAX(n_steps, 2), 1);
}

static void measure_spectrum(GalvoMeasurement *measurement, const double *samples, gsize count,
                             double rate_hz)
{
  gsize segment = 2 * galvo_measure_choose_step(count, rate_hz);

  measurement->peak_hz = NAN;
  if (count < MIN_SPECTRUM_SAMPLES)
    return;

  g_autoptr(GalvoWelch) welch =
      galvo_welch_new(rate_hz, segment, (gsize)fmin(rate_hz / FINEST_BIN_HZ, MAX_PADDED));
  const GalvoSpectrum *spectrum = galvo_welch_run(welch, samples, count);

  if (spectrum->n_segments == 0)
    return;
  measurement->spectrum = galvo_spectrum_copy(spectrum);
  /* A flat line leaves only the filters' rounding, which has no frequency worth naming. */
  if (measurement->peak_to_peak > 1e-6)
    measurement->peak_hz = galvo_spectrum_peak_hz(spectrum, fmin(1, rate_hz / 4), rate_hz / 2);
}

GalvoMeasurement *galvo_measure_channel(GalvoRecording *recording, const GalvoView *view,
                                        guint channel, GalvoSpan span, GError **error)
{
  g_return_val_if_fail(channel < view->montage->channels->len, NULL);

  g_autoptr(GalvoView) alone = galvo_view_copy(view);

  *galvo_montage_channel(alone->montage, 0) = *galvo_montage_channel(view->montage, channel);
  g_array_set_size(alone->montage->channels, 1);

  g_autoptr(GalvoStream) stream = galvo_stream_new(recording, alone);
  double rate_hz = galvo_stream_get_rate_hz(stream);
  gint64 first = llround(span.onset_s * rate_hz);
  gint64 last = llround((span.onset_s + fmin(span.duration_s, GALVO_MEASURE_MAX_S)) * rate_hz);

  last = MIN(last, galvo_stream_count_samples(stream) - 1);

  gsize count = (gsize)CLAMP(last - first + 1, 1, MAX_SAMPLES);
  g_autofree double *samples = g_new(double, count);

  if (!galvo_stream_seek(stream, first, error) ||
      !galvo_stream_read(stream, count, &samples, error))
    return NULL;

  GalvoMeasurement *measurement = g_new0(GalvoMeasurement, 1);

  measurement->duration_s = (double)(count - 1) / rate_hz;
  measurement->extreme_s =
      ((double)first + (double)measure_amplitude(measurement, samples, count)) / rate_hz;
  measure_spectrum(measurement, samples, count, rate_hz);
  return measurement;
}
