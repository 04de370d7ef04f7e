/* Small plots for screen and paper. Every length follows from the font size, so the same calls
 * serve pixels (about 12) and millimetres (about 2.8):
 *
 *   GalvoPlot plot = {cr, palette, 12, .x = {0, 30, .title = _("Hz")}, .y = {.title = _("µV")}};
 *   galvo_axis_include(&plot.y, values, count);
 *   galvo_axis_round(&plot.y);
 *   galvo_plot_begin(&plot, (GalvoPlotBox){0, 0, width, height});
 *   galvo_plot_curve(&plot, values, count, 0, step, (GalvoPen){palette->left});
 */
#pragma once

#include "paper/ink.h"
#include "paper/plot-axis.h"

typedef struct {
  double x, y, width, height;
} GalvoPlotBox;

typedef struct {
  cairo_t *cr;
  const GalvoPalette *palette;
  double font_size;
  GalvoAxis x, y;
  const char *title; /* above the plot; may be NULL */
  GalvoPlotBox area; /* inside the axes */
} GalvoPlot;

/* Curves that are told apart by colour should differ in dash too. */
typedef enum {
  GALVO_DASH_SOLID,
  GALVO_DASH_LONG,
  GALVO_DASH_DOTTED,
  GALVO_DASH_MIXED,
} GalvoDash;

typedef struct {
  GalvoColour colour;
  GalvoDash dash;
  double weight; /* times the usual thickness; 0 is 1 */
} GalvoPen;

/* Sets @area within @box, and draws titles, grid and numbers. The side margins depend only on
 * whether y has a title, so stacked plots line up. The background is the caller's. */
void galvo_plot_begin(GalvoPlot *plot, GalvoPlotBox box);

/* The same around an @area that the caller has set. */
void galvo_plot_draw_axes(const GalvoPlot *plot);

/* From values to the context's coordinates. */
double galvo_plot_x(const GalvoPlot *plot, double value);
double galvo_plot_y(const GalvoPlot *plot, double value);

/* All that follows is clipped to the area. */

/* Value i lies at @first_x + i * @step_x. NAN breaks the line. A long curve is thinned to the
 * extremes of each sliver of its width, so no spike is lost. */
void galvo_plot_curve(const GalvoPlot *plot, const double *values, gsize count, double first_x,
                      double step_x, GalvoPen pen);

/* The same through points, which go one way in x. */
void galvo_plot_line(const GalvoPlot *plot, const double *xs, const double *ys, gsize count,
                     GalvoPen pen);

/* A pale band over the whole height. Each @label may be NULL. */
void galvo_plot_span(const GalvoPlot *plot, double from_x, double to_x, GalvoColour colour,
                     const char *label);

/* An upright line at @x, and a level one at @y. */
void galvo_plot_marker(const GalvoPlot *plot, double x, GalvoPen pen, const char *label);
void galvo_plot_level(const GalvoPlot *plot, double y, GalvoPen pen, const char *label);

void galvo_plot_dot(const GalvoPlot *plot, double x, double y, GalvoColour colour,
                    const char *label);

/* A filled rectangle between two corners, for bars. */
void galvo_plot_bar(const GalvoPlot *plot, double from_x, double to_x, double from_y, double to_y,
                    GalvoColour colour);

typedef struct {
  const char *label;
  GalvoPen pen;
} GalvoLegendEntry;

/* One row at the top right: beside the title if there is one, else inside the area. */
void galvo_plot_legend(const GalvoPlot *plot, const GalvoLegendEntry *entries, guint n_entries);
