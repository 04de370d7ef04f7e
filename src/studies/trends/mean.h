/* The mean of trend values, over channels or over epochs, that leaves out what was not measured. */
#pragma once

#include "studies/trends/trends.h"

/* Start from {0}. */
typedef struct {
  GalvoTrendValues sums;
  float n_amplitudes, n_spectra;
} GalvoTrendMean;

void galvo_trend_mean_add(GalvoTrendMean *mean, const GalvoTrendValues *values);

/* NAN where nothing was added. */
GalvoTrendValues galvo_trend_mean_get(const GalvoTrendMean *mean);
