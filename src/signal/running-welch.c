#include "signal/running-welch.h"

#include <math.h>
#include <string.h>

#include "signal/block.h"
#include "signal/vector.h"

struct GalvoRunningWelch {
  gsize step;
  GalvoWelch *welch;
  GalvoBlock *segments; /* the last step, then the next */
  double **next_rows;
  gboolean has_last;
  GalvoBlock *sums;
  guint *n_segments;
  GalvoSpectrum *result;
};

GalvoRunningWelch *galvo_running_welch_new(guint n_channels, double rate_hz, gsize step)
{
  GalvoRunningWelch *welch = g_new0(GalvoRunningWelch, 1);

  welch->step = step;
  welch->welch = galvo_welch_new(rate_hz, 2 * step, 0);
  welch->segments = galvo_block_new(n_channels, 2 * step);
  welch->next_rows = g_new(double *, n_channels);
  for (guint i = 0; i < n_channels; i++)
    welch->next_rows[i] = welch->segments->rows[i] + step;
  welch->sums = galvo_block_new(n_channels, step + 1);
  welch->n_segments = g_new0(guint, n_channels);
  welch->result = galvo_spectrum_new(rate_hz / (2 * (double)step), step + 1);
  return welch;
}

void galvo_running_welch_free(GalvoRunningWelch *welch)
{
  galvo_welch_free(welch->welch);
  galvo_block_free(welch->segments);
  galvo_block_free(welch->sums);
  galvo_spectrum_free(welch->result);
  g_free(welch->next_rows);
  g_free(welch->n_segments);
  g_free(welch);
}

double *const *galvo_running_welch_get_rows(const GalvoRunningWelch *welch)
{
  return welch->next_rows;
}

static void add_segment(GalvoRunningWelch *welch, guint channel)
{
  const GalvoSpectrum *spectrum =
      galvo_welch_run(welch->welch, welch->segments->rows[channel], 2 * welch->step);
  double *sum = welch->sums->rows[channel];

  if (spectrum->n_segments == 0)
    return;
  if (welch->n_segments[channel]++ == 0)
    memcpy(sum, spectrum->density, spectrum->n_bins * sizeof(double));
  else
    galvo_vector_get_best_unit()->mix(sum, sum, 1, spectrum->density, 1, spectrum->n_bins);
}

void galvo_running_welch_add_step(GalvoRunningWelch *welch)
{
  for (guint i = 0; i < welch->segments->n_rows; i++) {
    if (welch->has_last)
      add_segment(welch, i);
    memcpy(welch->segments->rows[i], welch->next_rows[i], welch->step * sizeof(double));
  }
  welch->has_last = TRUE;
}

const GalvoSpectrum *galvo_running_welch_get_spectrum(GalvoRunningWelch *welch, guint channel)
{
  GalvoSpectrum *result = welch->result;
  double scale = welch->n_segments[channel] > 0 ? 1.0 / welch->n_segments[channel] : NAN;

  result->n_segments = welch->n_segments[channel];
  for (gsize bin = 0; bin < result->n_bins; bin++)
    result->density[bin] = welch->sums->rows[channel][bin] * scale;
  return result;
}

void galvo_running_welch_restart(GalvoRunningWelch *welch)
{
  welch->has_last = FALSE;
  for (guint i = 0; i < welch->segments->n_rows; i++)
    welch->n_segments[i] = 0;
}
