/* A page of traces in pixels, for the screen. It needs no display, so workers can paint it. */
#pragma once

#include "paper/raster.h"
#include "paper/scenery.h"

/* All that decides how a page looks, but for where it starts and what is noted on it. Lengths are
 * in the screen's own pixels. */
typedef struct {
  int width, height;
  double pixels_per_mm, pixels_per_s;
  double font_size;
  int scale; /* pixels across a thin line */
  guint first_channel, n_channels;
  const GalvoPalette *palette;
} GalvoGeometry;

gboolean galvo_geometry_equal(const GalvoGeometry *a, const GalvoGeometry *b);

/* One recording in one view and geometry. Immutable, so threads can share it. */
typedef struct {
  GalvoRecording *recording;
  GalvoView *view;
  GalvoGeometry geometry;
  GalvoLaneList *lanes;
} GalvoCanvas;

GalvoCanvas *galvo_canvas_new(GalvoRecording *recording, const GalvoView *view,
                              GalvoGeometry geometry);
GalvoCanvas *galvo_canvas_ref(GalvoCanvas *canvas);
void galvo_canvas_unref(GalvoCanvas *canvas);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoCanvas, galvo_canvas_unref)

/* The scene of the page that starts at @start_s, with no annotations or gaps yet. */
GalvoScene galvo_canvas_get_scene(const GalvoCanvas *canvas, double start_s);

/* Paints columns @left up to @right of @target: paper, scenery and the traces in @columns. */
void galvo_canvas_paint(const GalvoCanvas *canvas, const GalvoScene *scene,
                        const GalvoColumns *columns, GalvoPixels target, int left, int right);

/* Copies of the annotations that touch @span, for a worker to draw. */
GArray *galvo_canvas_pick_annotations(const GArray *annotations, GalvoSpan span);
