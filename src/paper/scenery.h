/* Everything on a page of traces but the traces, for the screen and for paper alike.
 *
 * The trace area runs from 0, 0 to width, height. Times are written in a band along its top and
 * the scale bar in a band along its bottom; labels stand to the left of it. */
#pragma once

#include "paper/lanes.h"

typedef struct {
  const GalvoPalette *palette;
  const GalvoLaneList *lanes;
  double width, height;
  double start_s; /* at x = 0 */
  double units_per_s, units_per_mm;
  double sensitivity_uv_per_mm;
  double font_size;
  double line_width;
  gboolean on_pixels; /* units are pixels, and lines are put on them */
  GDateTime *clock;   /* the clock time of 0 s; NULL writes elapsed time */
  gboolean simulated;
  const GArray *annotations; /* of GalvoAnnotation in time order; may be NULL */
  const GArray *gaps;        /* of GalvoSpan; may be NULL */
} GalvoScene;

/* The height of each of the two bands. */
double galvo_scenery_band_height(double font_size);

/* Draw this under the traces: grid, times, gaps, why a lane is empty, and the annotations, which
 * must never hide a wave. */
void galvo_scenery_draw_under(cairo_t *cr, const GalvoScene *scene);

/* Draw this over the traces: the scale bar and the mark of a simulation. */
void galvo_scenery_draw_over(cairo_t *cr, const GalvoScene *scene);

/* The channels' labels with their lamps and dots, between x = -@width and 0. Where lanes are too
 * close for all, some are left out. */
void galvo_scenery_draw_labels(cairo_t *cr, const GalvoScene *scene, double width);

/* The width that those labels need. */
double galvo_scenery_measure_labels(cairo_t *cr, const GalvoDerivation *derivation,
                                    double font_size);

/* "14:02:31" with a @clock, else "2:31"; with @decimals (0-3) digits of the second. */
char *galvo_scenery_show_time(GDateTime *clock, double time_s, int decimals);
