#include "paper/plot-ramp.h"

#include <math.h>
#include <string.h>

enum {
  N_STOPS = 7
};

static const guint32 stops[][N_STOPS] = {
    [GALVO_RAMP_POWER] = {0x0b0c2a, 0x232a7c, 0x1f62a0, 0x1d9a8e, 0x7cc455, 0xf2d437, 0xfffbe0},
    [GALVO_RAMP_SIGNED] = {0x1f4fa3, 0x5a8fd0, 0xaccbe8, 0xf6f4ef, 0xf3bba0, 0xde7258, 0xb01f28},
    [GALVO_RAMP_HEAT] = {0xfbf8ec, 0xfcecb4, 0xfbd480, 0xf8b058, 0xf08440, 0xdc5434, 0xb82430},
};

static double blend(const guint32 *pair, int shift, double share)
{
  return ((pair[0] >> shift & 0xff) * (1 - share) + (pair[1] >> shift & 0xff) * share) / 255;
}

GalvoColour galvo_ramp_get_colour(GalvoRamp ramp, double along)
{
  double place = fmin(fmax(along, 0), 1) * (N_STOPS - 1);
  int below = MIN((int)place, N_STOPS - 2);
  const guint32 *pair = &stops[ramp][below];

  return (GalvoColour){blend(pair, 16, place - below), blend(pair, 8, place - below),
                       blend(pair, 0, place - below)};
}

guint32 galvo_ramp_get_pixel(GalvoRamp ramp, double along)
{
  GalvoColour colour = galvo_ramp_get_colour(ramp, along);

  if (isnan(along))
    return 0;
  return 0xffu << 24 | (guint32)(255 * colour.red) << 16 | (guint32)(255 * colour.green) << 8 |
         (guint32)(255 * colour.blue);
}

void galvo_ramp_draw(GalvoRamp ramp, cairo_t *cr, GalvoPlotBox box)
{
  cairo_pattern_t *gradient = box.height > box.width
                                  ? cairo_pattern_create_linear(0, box.y + box.height, 0, box.y)
                                  : cairo_pattern_create_linear(box.x, 0, box.x + box.width, 0);

  for (int i = 0; i < N_STOPS; i++) {
    double along = i / (N_STOPS - 1.0);
    GalvoColour colour = galvo_ramp_get_colour(ramp, along);

    cairo_pattern_add_color_stop_rgb(gradient, along, colour.red, colour.green, colour.blue);
  }
  cairo_set_source(cr, gradient);
  cairo_rectangle(cr, box.x, box.y, box.width, box.height);
  cairo_fill(cr);
  cairo_pattern_destroy(gradient);
}

void galvo_ramp_draw_pixels(cairo_t *cr, const guint32 *pixels, int n_columns, int n_rows,
                            cairo_filter_t filter, GalvoPlotBox box)
{
  if (n_columns == 0 || !(box.width > 0 && box.height > 0))
    return;

  /* A PDF keeps the image until its page ends, so it needs pixels of its own. */
  cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, n_columns, n_rows);

  for (int row = 0; row < cairo_image_surface_get_height(image); row++)
    memcpy(cairo_image_surface_get_data(image) + (gsize)row * cairo_image_surface_get_stride(image),
           pixels + (gsize)row * n_columns, n_columns * sizeof *pixels);
  cairo_surface_mark_dirty(image);
  cairo_save(cr);
  cairo_translate(cr, box.x, box.y);
  cairo_scale(cr, box.width / n_columns, box.height / n_rows);
  cairo_set_source_surface(cr, image, 0, 0);
  cairo_pattern_set_filter(cairo_get_source(cr), filter);
  cairo_pattern_set_extend(cairo_get_source(cr), CAIRO_EXTEND_PAD);
  cairo_rectangle(cr, 0, 0, n_columns, n_rows);
  cairo_fill(cr);
  cairo_restore(cr);
  cairo_surface_destroy(image);
}
