#include "studies/measure/spline.h"

#include <math.h>

#include "signal/block.h"
#include "signal/vector.h"

/* Just enough give for two knots in one place to be met halfway. */
#define SLACK 1e-8

enum {
  PLANE_TERMS = 3
};

struct GalvoSpline {
  GalvoSplineKnot *knots; /* with their weights for values */
  guint n_knots;
  double plane[PLANE_TERMS];
};

static double bend(const GalvoSplineKnot *knot, double x, double y)
{
  double square = (x - knot->x) * (x - knot->x) + (y - knot->y) * (y - knot->y);

  return square > 0 ? square * log(square) : 0;
}

/* Gauss-Jordan elimination. Each row ends with its right-hand side, which becomes the answer. */
static gboolean solve(double **rows, guint size)
{
  const GalvoVectorUnit *unit = galvo_vector_get_best_unit();

  for (guint column = 0; column < size; column++) {
    guint best = column;

    for (guint row = column; row < size; row++)
      if (fabs(rows[row][column]) > fabs(rows[best][column]))
        best = row;

    double *pivot = rows[best];
    gsize width = size + 1 - column;

    rows[best] = rows[column];
    rows[column] = pivot;
    pivot += column;
    if (!(fabs(*pivot) > SLACK / 100))
      return FALSE;
    unit->mix(pivot, pivot, 1 / *pivot, pivot, 0, width);
    for (guint row = 0; row < size; row++)
      if (row != column)
        unit->mix(rows[row] + column, rows[row] + column, 1, pivot, -rows[row][column], width);
  }
  return TRUE;
}

GalvoSpline *galvo_spline_new(const GalvoSplineKnot *knots, guint n_knots)
{
  guint size = n_knots + PLANE_TERMS;
  g_autoptr(GalvoBlock) equations = galvo_block_new(size, (gsize)size + 1);
  g_autofree double **rows = g_memdup2(equations->rows, size * sizeof(double *));

  for (guint i = 0; i < n_knots; i++) {
    const double plane[PLANE_TERMS] = {1, knots[i].x, knots[i].y};

    for (guint j = 0; j < n_knots; j++)
      rows[i][j] = i == j ? SLACK : bend(&knots[j], knots[i].x, knots[i].y);
    for (guint term = 0; term < PLANE_TERMS; term++)
      rows[i][n_knots + term] = rows[n_knots + term][i] = plane[term];
    rows[i][size] = knots[i].value;
  }
  if (!solve(rows, size))
    return NULL;

  GalvoSpline *spline = g_new(GalvoSpline, 1);

  spline->knots = g_memdup2(knots, n_knots * sizeof *knots);
  spline->n_knots = n_knots;
  for (guint i = 0; i < n_knots; i++)
    spline->knots[i].value = rows[i][size];
  for (guint term = 0; term < PLANE_TERMS; term++)
    spline->plane[term] = rows[n_knots + term][size];
  return spline;
}

void galvo_spline_free(GalvoSpline *spline)
{
  g_free(spline->knots);
  g_free(spline);
}

double galvo_spline_evaluate(const GalvoSpline *spline, double x, double y)
{
  double value = spline->plane[0] + spline->plane[1] * x + spline->plane[2] * y;

  for (guint i = 0; i < spline->n_knots; i++)
    value += spline->knots[i].value * bend(&spline->knots[i], x, y);
  return value;
}
