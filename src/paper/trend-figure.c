#include <glib/gi18n.h>

#include "base/number.h"
#include "paper/trend-chart.h"

#define FONT_SIZE_MM 2.5
#define HEIGHT_MM 100.0

typedef struct {
  GalvoFigure figure;
  GalvoTrends *trends;
} TrendFigure;

static void draw_figure(const GalvoFigure *figure, cairo_t *cr, double width_mm, double height_mm)
{
  const GalvoTrends *trends = ((const TrendFigure *)figure)->trends;
  GalvoTrendLook look = {galvo_palette_get(GALVO_STYLE_PRINT), FONT_SIZE_MM, GALVO_TREND_ROWS_ALL,
                         trends->epochs->len * trends->epoch_s};

  galvo_trend_chart_draw(trends, &look, cr, (GalvoPlotBox){0, 0, width_mm, height_mm});
}

static void free_figure(GalvoFigure *figure)
{
  galvo_trends_free(((TrendFigure *)figure)->trends);
  g_free(figure);
}

void galvo_trend_chart_add_to_flow(GalvoFlow *flow, const GalvoTrends *trends)
{
  TrendFigure *figure = g_new(TrendFigure, 1);
  g_autofree char *epoch = galvo_number_show(trends->epoch_s, 0);
  g_autofree char *caption = g_strdup_printf(
      _("Trends of the whole record from the montage %s, in epochs of %s s. 0 dB is 1 µV²/Hz."),
      trends->montage_name, epoch);

  *figure = (TrendFigure){{draw_figure, free_figure}, galvo_trends_copy(trends)};
  galvo_flow_add_figure(flow, &figure->figure, HEIGHT_MM, caption);
}
