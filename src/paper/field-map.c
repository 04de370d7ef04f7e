#include "paper/field-map.h"

#include <math.h>

#include "studies/measure/spline.h"

/* Nothing is known further than this from an electrode; 10-20 sites are about 40° apart. */
#define REACH_DEG 32.0

enum {
  GRID = 73,       /* nodes across the grid, each 3.5° from the next */
  PIXELS = 320,    /* across the painted disc */
  N_CONTOURS = 10, /* steps between the ramp's ends */
};

/* The grid's own projection, in which the disc's radius is 1. */
static const GalvoHeadDisc plane = {0, 0, 1, 126};

static double get_node_place(int node)
{
  return 2.0 * node / (GRID - 1) - 1;
}

/* Behind the spline's values, the grid holds each node's distance from the nearest electrode. */
static double *get_distances(const GalvoFieldMap *map)
{
  return map->grid + (gsize)GRID * GRID;
}

static double interpolate(const double *grid, double x, double y)
{
  double column = CLAMP((x + 1) / 2, 0, 0.9999) * (GRID - 1), across = column - floor(column);
  double row = CLAMP((y + 1) / 2, 0, 0.9999) * (GRID - 1), down = row - floor(row);
  const double *corner = &grid[(int)row * GRID + (int)column];

  return (1 - down) * ((1 - across) * corner[0] + across * corner[1]) +
         down * ((1 - across) * corner[GRID] + across * corner[GRID + 1]);
}

static double get_value_at(const GalvoFieldMap *map, double x, double y)
{
  if (interpolate(get_distances(map), x, y) > REACH_DEG / plane.edge_deg)
    return NAN;
  return interpolate(map->grid, x, y);
}

double galvo_field_map_get_value(const GalvoFieldMap *map, GalvoPosition position)
{
  double x, y;

  galvo_head_disc_project(&plane, position, &x, &y);
  return get_value_at(map, x, y);
}

/* How far along the ramp the map is, at a pixel of a disc that shows @share of the grid. */
static double locate_pixel(const GalvoFieldMap *map, double share, int column, int row)
{
  double value = get_value_at(map, share * ((2.0 * column + 1) / PIXELS - 1),
                              share * ((2.0 * row + 1) / PIXELS - 1));
  double along = (value - map->low) / (map->high - map->low);

  return CLAMP(along, 0.001, 0.999);
}

/* A contour is a darker line where the map crosses a step, and fades with the distance from it. */
static guint32 paint_pixel(const GalvoFieldMap *map, const double *along)
{
  double slope = N_CONTOURS * hypot(along[1] - along[0], along[PIXELS + 1] - along[0]);
  double step = round(N_CONTOURS * *along);
  double away = fabs(N_CONTOURS * *along - step) / slope;
  double shade = step > 0 && step < N_CONTOURS && away < 1 ? 0.62 + 0.38 * away : 1;
  guint32 pixel = galvo_ramp_get_pixel(map->ramp, *along), shaded = pixel & 0xffu << 24;

  for (int shift = 0; shift < 24; shift += 8)
    shaded |= (guint32)(shade * (pixel >> shift & 0xff)) << shift;
  return shaded;
}

static void paint(GalvoHeadField *field, cairo_t *cr, const GalvoHeadDisc *disc)
{
  const GalvoFieldMap *map = (const GalvoFieldMap *)field;
  g_autofree double *along = g_new(double, (gsize)(PIXELS + 1) * (PIXELS + 1));
  g_autofree guint32 *pixels = g_new(guint32, (gsize)PIXELS * PIXELS);

  for (int row = 0; row <= PIXELS; row++)
    for (int column = 0; column <= PIXELS; column++)
      along[row * (PIXELS + 1) + column] =
          locate_pixel(map, disc->edge_deg / plane.edge_deg, column, row);
  for (int row = 0; row < PIXELS; row++)
    for (int column = 0; column < PIXELS; column++)
      pixels[row * PIXELS + column] = paint_pixel(map, &along[row * (PIXELS + 1) + column]);
  galvo_ramp_draw_pixels(cr, pixels, PIXELS, PIXELS, CAIRO_FILTER_BILINEAR,
                         (GalvoPlotBox){disc->x - disc->radius, disc->y - disc->radius,
                                        2 * disc->radius, 2 * disc->radius});
}

static void fill_grid(GalvoFieldMap *map, const GalvoSpline *spline, const GalvoSplineKnot *knots,
                      guint n_knots)
{
  map->grid = g_new(double, (gsize)2 * GRID * GRID);
  for (int node = 0; node < GRID * GRID; node++) {
    double x = get_node_place(node % GRID), y = get_node_place(node / GRID), nearest = INFINITY;

    for (guint i = 0; i < n_knots; i++) {
      double square = (x - knots[i].x) * (x - knots[i].x) + (y - knots[i].y) * (y - knots[i].y);

      nearest = MIN(nearest, square);
    }
    map->grid[node] = galvo_spline_evaluate(spline, x, y);
    get_distances(map)[node] = sqrt(nearest);
  }
}

GalvoFieldMap *galvo_field_map_new(const GArray *points, GalvoRamp ramp)
{
  if (points->len < GALVO_FIELD_MAP_MIN_POINTS || points->len > GALVO_FIELD_MAP_MAX_POINTS)
    return NULL;

  g_autofree GalvoSplineKnot *knots = g_new(GalvoSplineKnot, points->len);
  GalvoAxis range = {0, 0.1};

  for (guint i = 0; i < points->len; i++) {
    const GalvoFieldPoint *point = &g_array_index(points, GalvoFieldPoint, i);

    galvo_head_disc_project(&plane, point->position, &knots[i].x, &knots[i].y);
    knots[i].value = point->value;
    range.to = fmax(range.to, fabs(point->value));
  }

  g_autoptr(GalvoSpline) spline = galvo_spline_new(knots, points->len);

  if (spline == NULL)
    return NULL;

  GalvoFieldMap *map = g_new(GalvoFieldMap, 1);

  galvo_axis_round(&range);
  *map = (GalvoFieldMap){{paint}, ramp, ramp == GALVO_RAMP_SIGNED ? -range.to : 0, range.to};
  fill_grid(map, spline, knots, points->len);
  return map;
}

void galvo_field_map_free(GalvoFieldMap *map)
{
  g_free(map->grid);
  g_free(map);
}
