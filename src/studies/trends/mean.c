#include "studies/trends/mean.h"

#include <math.h>

void galvo_trend_mean_add(GalvoTrendMean *mean, const GalvoTrendValues *values)
{
  GalvoTrendValues *sums = &mean->sums;

  if (!isnan(values->aeeg_upper_uv)) {
    sums->aeeg_lower_uv += values->aeeg_lower_uv;
    sums->aeeg_upper_uv += values->aeeg_upper_uv;
    sums->suppression_percent += values->suppression_percent;
    mean->n_amplitudes++;
  }
  if (!isnan(values->power_uv2[0])) {
    for (GalvoBand band = 0; band < GALVO_N_BANDS; band++)
      sums->power_uv2[band] += values->power_uv2[band];
    for (int bin = 0; bin < GALVO_TREND_N_BINS; bin++)
      sums->density_uv2_per_hz[bin] += values->density_uv2_per_hz[bin];
    mean->n_spectra++;
  }
}

GalvoTrendValues galvo_trend_mean_get(const GalvoTrendMean *mean)
{
  GalvoTrendValues values = mean->sums;

  values.aeeg_lower_uv /= mean->n_amplitudes;
  values.aeeg_upper_uv /= mean->n_amplitudes;
  values.suppression_percent /= mean->n_amplitudes;
  for (GalvoBand band = 0; band < GALVO_N_BANDS; band++)
    values.power_uv2[band] /= mean->n_spectra;
  for (int bin = 0; bin < GALVO_TREND_N_BINS; bin++)
    values.density_uv2_per_hz[bin] /= mean->n_spectra;
  return values;
}
