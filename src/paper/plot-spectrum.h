/* A power spectrum on a logarithmic scale, with its peak marked. */
#pragma once

#include "paper/plot.h"
#include "signal/spectrum.h"

typedef struct {
  const GalvoSpectrum *spectrum;
  const char *unit; /* of the signal: "µV" */
  double peak_hz;   /* may be NAN */
  double top_hz;    /* where the plot ends, unless the spectrum does before */
  gboolean with_bands;
  GalvoColour colour;
} GalvoSpectrumPlot;

/* @plot needs its context, palette and font size. */
void galvo_plot_spectrum(GalvoPlot *plot, GalvoPlotBox box, const GalvoSpectrumPlot *what);
