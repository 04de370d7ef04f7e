/* Colour scales for maps and spectral arrays. */
#pragma once

#include "paper/plot.h"

typedef enum {
  GALVO_RAMP_POWER,  /* lighter all the way up, so it reads in grey and without colour vision */
  GALVO_RAMP_SIGNED, /* blue for negative, through near white, to red */
  GALVO_RAMP_HEAT,   /* from near white to red, pale enough to write on */
} GalvoRamp;

/* @along is cut to 0-1. */
GalvoColour galvo_ramp_get_colour(GalvoRamp ramp, double along);

/* The same as a pixel of CAIRO_FORMAT_ARGB32; clear for NAN. */
guint32 galvo_ramp_get_pixel(GalvoRamp ramp, double along);

/* Fills @box from left to right, or from the bottom up if it is taller than it is wide. */
void galvo_ramp_draw(GalvoRamp ramp, cairo_t *cr, GalvoPlotBox box);

/* Stretches @pixels, which has rows of @n_columns with the top one first, over @box. */
void galvo_ramp_draw_pixels(cairo_t *cr, const guint32 *pixels, int n_columns, int n_rows,
                            cairo_filter_t filter, GalvoPlotBox box);
