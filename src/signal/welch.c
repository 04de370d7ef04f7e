#include <fftw3.h>
#include <math.h>
#include <string.h>

#include "signal/spectrum.h"
#include "signal/vector.h"

/* FFTW runs plans on any thread, but makes and destroys them on one at a time. */
G_LOCK_DEFINE_STATIC(planner);

struct GalvoWelch {
  gsize segment, padded;
  double *window;
  double scale; /* from a squared magnitude to a two-sided density */
  double *input;
  fftw_complex *output;
  fftw_plan plan;
  GalvoSpectrum *spectrum;
};

GalvoWelch *galvo_welch_new(double rate_hz, gsize segment, gsize padded)
{
  GalvoWelch *welch = g_new(GalvoWelch, 1);
  double energy = 0;

  welch->segment = MAX(segment, 2);
  welch->padded = MAX(padded, welch->segment);
  welch->window = g_new(double, welch->segment);
  for (gsize i = 0; i < welch->segment; i++) {
    welch->window[i] = 0.5 - 0.5 * cos(2 * G_PI * (double)i / (double)welch->segment);
    energy += welch->window[i] * welch->window[i];
  }
  welch->scale = 1 / (rate_hz * energy);
  welch->spectrum = galvo_spectrum_new(rate_hz / (double)welch->padded, welch->padded / 2 + 1);
  welch->input = g_aligned_alloc0(welch->padded / 8 + 1, 8 * sizeof(double), 64);
  welch->output = g_aligned_alloc0(welch->spectrum->n_bins / 4 + 1, 4 * sizeof(fftw_complex), 64);
  G_LOCK(planner);
  welch->plan = fftw_plan_dft_r2c_1d((int)welch->padded, welch->input, welch->output,
                                     FFTW_ESTIMATE | FFTW_PRESERVE_INPUT);
  G_UNLOCK(planner);
  return welch;
}

void galvo_welch_free(GalvoWelch *welch)
{
  G_LOCK(planner);
  fftw_destroy_plan(welch->plan);
  G_UNLOCK(planner);
  galvo_spectrum_free(welch->spectrum);
  g_aligned_free(welch->input);
  g_aligned_free(welch->output);
  g_free(welch->window);
  g_free(welch);
}

static void add_segment(GalvoWelch *welch, const double *samples)
{
  GalvoSpectrum *spectrum = welch->spectrum;
  double mean = galvo_vector_get_best_unit()->sum(samples, welch->segment) / (double)welch->segment;

  if (!isfinite(mean))
    return;
  for (gsize i = 0; i < welch->segment; i++)
    welch->input[i] = (samples[i] - mean) * welch->window[i];
  fftw_execute(welch->plan);
  for (gsize bin = 0; bin < spectrum->n_bins; bin++)
    spectrum->density[bin] += welch->output[bin][0] * welch->output[bin][0] +
                              welch->output[bin][1] * welch->output[bin][1];
  spectrum->n_segments++;
}

const GalvoSpectrum *galvo_welch_run(GalvoWelch *welch, const double *samples, gsize count)
{
  GalvoSpectrum *spectrum = welch->spectrum;
  gsize hop = welch->segment - welch->segment / 2;

  memset(spectrum->density, 0, spectrum->n_bins * sizeof(double));
  spectrum->n_segments = 0;
  for (gsize first = 0; first + welch->segment <= count; first += hop)
    add_segment(welch, samples + first);

  double scale = spectrum->n_segments > 0 ? 2 * welch->scale / spectrum->n_segments : NAN;

  for (gsize bin = 0; bin < spectrum->n_bins; bin++)
    spectrum->density[bin] *= scale;
  /* These two have no mirror image to fold in. */
  spectrum->density[0] /= 2;
  if (welch->padded % 2 == 0)
    spectrum->density[spectrum->n_bins - 1] /= 2;
  return spectrum;
}

GalvoSpectrum *galvo_spectrum_welch(const double *samples, gsize count, double rate_hz,
                                    gsize segment)
{
  g_autoptr(GalvoWelch) welch = galvo_welch_new(rate_hz, MIN(segment, count), 0);

  return galvo_spectrum_copy(galvo_welch_run(welch, samples, count));
}
