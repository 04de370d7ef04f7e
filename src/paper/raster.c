#include "paper/raster.h"

#include <math.h>

/* Heights are counted in 256ths of a pixel, so that a fraction is also a coverage. */
enum {
  SHIFT = 8,
  ONE = 1 << SHIFT
};

/* An empty span has top > bottom. */
typedef struct {
  int top, bottom;
} Span;

/* A lane's scale in those units. */
typedef struct {
  float offset, gain;
  float min, max;
  int half_thickness;
} Scale;

static inline void blend(guint32 *pixel, guint32 ink, guint32 coverage)
{
  guint32 rest = ONE - coverage;
  guint32 red_blue = (ink & 0xff00ff) * coverage + (*pixel & 0xff00ff) * rest;
  guint32 green = (ink & 0xff00) * coverage + (*pixel & 0xff00) * rest;

  *pixel = 0xff000000 | (red_blue >> SHIFT & 0xff00ff) | (green >> SHIFT & 0xff00);
}

static inline Span place(const Scale *scale, GalvoExtent extent)
{
  if (!(extent.low <= extent.high))
    return (Span){1, 0};

  float a = scale->offset + extent.low * scale->gain;
  float b = scale->offset + extent.high * scale->gain;
  a = a > scale->min ? MIN(a, scale->max) : scale->min;
  b = b > scale->min ? MIN(b, scale->max) : scale->min;
  return (Span){(int)MIN(a, b) - scale->half_thickness, (int)MAX(a, b) + scale->half_thickness};
}

static inline void fill_span(guint32 *column, gsize stride, Span span, guint32 ink)
{
  int first = span.top >> SHIFT;
  int last = span.bottom >> SHIFT;

  blend(column + first * stride, ink, (guint32)(ONE - (span.top & (ONE - 1))));
  for (int y = first + 1; y < last; y++)
    column[y * stride] = ink;
  blend(column + last * stride, ink, (guint32)(span.bottom & (ONE - 1)));
}

/* Where a steep line goes on in the next column, fading it out alongside hides the step. */
static inline void fade(guint32 *column, gsize stride, int from_y, int length, int direction,
                        guint32 ink)
{
  for (int i = 0; i < length; i++)
    blend(column + (from_y + i * direction) * stride, ink,
          (guint32)(ONE / 2 * (length - i) / (length + 1)));
}

static inline void soften(guint32 *column, gsize stride, Span span, Span before, Span after,
                          guint32 ink)
{
  int top = span.top;
  int bottom = span.bottom;

  if (before.top <= before.bottom) {
    top = MIN(top, before.top);
    bottom = MAX(bottom, before.bottom);
  }
  if (after.top <= after.bottom) {
    top = MIN(top, after.top);
    bottom = MAX(bottom, after.bottom);
  }
  fade(column, stride, (span.top >> SHIFT) - 1, (span.top - top) >> (SHIFT + 1), -1, ink);
  fade(column, stride, (span.bottom >> SHIFT) + 1, (bottom - span.bottom) >> (SHIFT + 1), 1, ink);
}

guint32 galvo_raster_pack(GalvoColour colour)
{
  return 0xff000000 | (guint32)lround(colour.red * 255) << 16 |
         (guint32)lround(colour.green * 255) << 8 | (guint32)lround(colour.blue * 255);
}

void galvo_raster_draw_trace(GalvoPixels target, const GalvoLane *lane, const GalvoExtent *extents,
                             int left, int right, GalvoColour colour, double thickness)
{
  /* A trace that leaves the page runs along its edge, where it is still seen. */
  double margin = MAX(thickness, 1) / 2 + 1;
  double top = lane->limited ? CLAMP(lane->top, margin, target.height - margin) : margin;
  double bottom = MIN(lane->limited ? MAX(lane->bottom, top) : INFINITY, target.height - margin);
  Scale scale = {
      .offset = (float)((lane->baseline - lane->centre * lane->units_per_value) * ONE),
      .gain = (float)(lane->units_per_value * ONE),
      .min = (float)(top * ONE),
      .max = (float)(bottom * ONE),
      .half_thickness = (int)(MAX(thickness, 1) * ONE / 2),
  };
  /* Between lanes a few pixels apart, soft edges would only blur one trace into the next. */
  gboolean soft = lane->bottom - lane->top >= 8 * thickness;
  guint32 ink = galvo_raster_pack(colour);

  if (left >= right || target.height < 2 * margin)
    return;

  Span before = left > 0 ? place(&scale, extents[left - 1]) : (Span){1, 0};
  Span span = place(&scale, extents[left]);
  for (int x = left; x < right; x++) {
    Span after = x + 1 < target.width ? place(&scale, extents[x + 1]) : (Span){1, 0};

    if (span.top <= span.bottom) {
      fill_span(target.pixels + x, target.stride, span, ink);
      if (soft)
        soften(target.pixels + x, target.stride, span, before, after, ink);
    }
    before = span;
    span = after;
  }
}
