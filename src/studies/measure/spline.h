/* A thin-plate spline: the least bent surface through values at scattered points of a plane. */
#pragma once

#include <glib.h>

typedef struct {
  double x, y; /* best within about 1 of the origin */
  double value;
} GalvoSplineKnot;

typedef struct GalvoSpline GalvoSpline;

/* NULL if the knots are fewer than three or all on one line. */
GalvoSpline *galvo_spline_new(const GalvoSplineKnot *knots, guint n_knots);
void galvo_spline_free(GalvoSpline *spline);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoSpline, galvo_spline_free)

double galvo_spline_evaluate(const GalvoSpline *spline, double x, double y);
