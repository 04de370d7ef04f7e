/* Trends as a stack of rows over one time axis, for the screen and for reports. */
#pragma once

#include "paper/plot.h"
#include "paper/print/flow.h"
#include "studies/trends/trends.h"

typedef enum {
  GALVO_TREND_ROW_AEEG = 1 << 0,
  GALVO_TREND_ROW_SPECTRA = 1 << 1,
  GALVO_TREND_ROW_RATIO = 1 << 2,
  GALVO_TREND_ROW_ASYMMETRY = 1 << 3,
  GALVO_TREND_ROW_SUPPRESSION = 1 << 4,
  GALVO_TREND_ROWS_ALL = (1 << 5) - 1,
} GalvoTrendRows;

typedef struct {
  const GalvoPalette *palette;
  double font_size;
  GalvoTrendRows rows;
  double duration_s; /* across the width, from the recording's first sample */
} GalvoTrendLook;

/* The height that suits these rows. Any other will do, down to about two thirds of it. */
double galvo_trend_chart_get_height(const GalvoTrendLook *look);

/* The part of @box that the time axis spans. */
GalvoPlotBox galvo_trend_chart_get_area(const GalvoTrendLook *look, GalvoPlotBox box);

void galvo_trend_chart_draw(const GalvoTrends *trends, const GalvoTrendLook *look, cairo_t *cr,
                            GalvoPlotBox box);

/* Adds a chart of all rows to a printout, with a caption. It copies @trends. */
void galvo_trend_chart_add_to_flow(GalvoFlow *flow, const GalvoTrends *trends);
