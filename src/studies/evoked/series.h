/* Arithmetic on runs of samples, and the time axis that sweeps share. */
#pragma once

#include "studies/evoked/settings.h"

/* Sample i of a sweep lies (first + i) / rate_hz seconds after its stimulus. */
typedef struct {
  double rate_hz;
  gint64 first;
  gsize length;
} GalvoSweepAxis;

/* The samples from @start up to, but without, @end. */
typedef struct {
  gsize start, end;
} GalvoRange;

double galvo_sweep_axis_get_ms(GalvoSweepAxis axis, gsize index);

/* The nearest sample that the sweep has. */
gsize galvo_sweep_axis_find(GalvoSweepAxis axis, double time_ms);

/* With both ends, and empty if @interval misses the sweep. */
GalvoRange galvo_sweep_axis_get_range(GalvoSweepAxis axis, GalvoInterval interval);

/* The samples before the stimulus. */
GalvoRange galvo_sweep_axis_get_baseline(GalvoSweepAxis axis);

double galvo_series_dot(const double *a, const double *b, gsize count);

/* @sum += @weight * @values */
void galvo_series_add(double *sum, const double *values, double weight, gsize count);

/* Each is 0 for an empty range. */
double galvo_series_mean(const double *values, GalvoRange range);
double galvo_series_deviation(const double *values, GalvoRange range);
double galvo_series_peak(const double *values, GalvoRange range); /* the largest magnitude */

void galvo_series_remove_baseline(double *values, GalvoSweepAxis axis);

/* It sorts @values, of which there must be some. */
double galvo_series_quantile(double *values, gsize count, double share);

/* Solves @matrix x = @vector into @vector, for a symmetric matrix whose rows lie one after another.
 * FALSE unless the matrix is clearly positive definite. */
gboolean galvo_series_solve(const double *matrix, double *vector, gsize size);
