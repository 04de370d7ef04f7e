/* The screen's trace rasteriser: one vertical span for each pixel column, with partial coverage at
 * its ends. Stroking the same line with Cairo takes many times as long. */
#pragma once

#include "paper/lanes.h"
#include "paper/pen.h"

/* Opaque pixels in Cairo's order. */
typedef struct {
  guint32 *pixels;
  int width, height;
  gsize stride; /* in pixels */
} GalvoPixels;

guint32 galvo_raster_pack(GalvoColour colour);

/* Draws columns @left up to @right of one lane's trace, @thickness pixels thick. @extents has one
 * entry for each column of @target. */
void galvo_raster_draw_trace(GalvoPixels target, const GalvoLane *lane, const GalvoExtent *extents,
                             int left, int right, GalvoColour colour, double thickness);
