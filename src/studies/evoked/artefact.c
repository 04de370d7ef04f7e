#include "studies/evoked/artefact.h"

#include <math.h>

#include "signal/block.h"

enum {
  NEIGHBOURS_EACH_SIDE = 40,
  NEIGHBOURS_TAKEN = 6,
};

static const double longest_pulse_ms = 10.5;
static const double longest_tail_ms = 5;

/* Where the decay after the last edge has died away, or where a response begins. */
static gsize follow_tail(const double *average, GalvoSweepAxis axis, GalvoRange pulse, gsize limit)
{
  double noise = galvo_series_deviation(average, galvo_sweep_axis_get_baseline(axis));
  double small = 0.002 * galvo_series_peak(average, pulse) + 3 * noise;
  gsize lowest = pulse.end - 1;

  for (gsize i = pulse.end; i < limit && fabs(average[lowest]) > small; i++) {
    if (fabs(average[i]) > fabs(average[lowest]) + small)
      break;
    if (fabs(average[i]) < fabs(average[lowest]))
      lowest = i;
  }
  return lowest;
}

gboolean galvo_artefact_find(const double *average, GalvoSweepAxis axis, double pair_ms,
                             GalvoInterval *interval)
{
  g_autofree double *bends = g_new0(double, axis.length);
  double step_ms = 1000 / axis.rate_hz;
  double limit_ms = pair_ms > 0 ? pair_ms - step_ms : INFINITY;
  GalvoRange start =
      galvo_sweep_axis_get_range(axis, (GalvoInterval){-0.5, fmin(limit_ms, 0.3 + 4 * step_ms)});
  gsize limit = galvo_sweep_axis_find(axis, fmin(limit_ms, longest_pulse_ms + 2 * step_ms));

  for (gsize i = 2; i < axis.length; i++)
    bends[i] = average[i] - 2 * average[i - 1] + average[i - 2];

  double noise = 6 * galvo_series_deviation(bends, (GalvoRange){0, start.start});
  double edge = galvo_series_peak(bends, start);
  *interval = (GalvoInterval){0, 0.5};
  if (edge <= noise)
    return FALSE;

  /* A large response bends as much as a small artefact, but little for its own height. */
  double height = galvo_series_peak(average, (GalvoRange){start.start, limit + 1});
  double last_edge = fmax(noise, fmax(0.2 * edge, fmin(edge, 0.04 * height)));
  if (edge < 0.02 * height)
    return FALSE;

  GalvoRange pulse = {galvo_sweep_axis_get_baseline(axis).end, 0};
  pulse.end = MIN(pulse.start + 1, axis.length);
  for (gsize i = start.start; i <= limit; i++) {
    if (fabs(bends[i]) >= fmax(noise, 0.02 * edge))
      pulse.start = MIN(pulse.start, i);
    if (fabs(bends[i]) >= last_edge)
      pulse.end = MAX(pulse.end, i + 1);
  }

  /* An amplifier's filter rings on for a few samples. */
  for (gsize i = pulse.end; i < MIN(pulse.end + 2, limit); i++)
    if (fabs(bends[i]) >= fmax(noise, 0.03 * edge))
      pulse.end = i + 1;

  double tail_end_ms = galvo_sweep_axis_get_ms(axis, pulse.end) + longest_tail_ms;
  gsize last =
      follow_tail(average, axis, pulse, galvo_sweep_axis_find(axis, fmin(limit_ms, tail_end_ms)));
  *interval = (GalvoInterval){galvo_sweep_axis_get_ms(axis, pulse.start),
                              galvo_sweep_axis_get_ms(axis, last)};
  return TRUE;
}

void galvo_artefact_blank(double *values, gsize length, GalvoRange range)
{
  double before = range.start > 0 ? values[range.start - 1] : 0;
  double after = range.end < length ? values[range.end] : before;

  for (gsize i = range.start; i < range.end; i++)
    values[i] = before + (after - before) * (double)(i - range.start + 1) /
                             (double)(range.end - range.start + 1);
}

/* A response under the artefact is smooth, so it hardly touches a scale taken from the steps. */
static double find_scale(const double *values, const double *shape, GalvoRange range)
{
  double steepest = 0, products = 0, squares = 0;

  for (gsize i = MAX(range.start, 1); i < range.end; i++)
    steepest = fmax(steepest, fabs(shape[i] - shape[i - 1]));
  for (gsize i = MAX(range.start, 1); i < range.end; i++) {
    double step = shape[i] - shape[i - 1];

    if (fabs(step) >= 0.3 * steepest) {
      products += step * (values[i] - values[i - 1]);
      squares += step * step;
    }
  }
  return squares > 0 ? products / squares : 0;
}

void galvo_artefact_subtract_shape(GalvoSweeps *sweeps, const double *shape, GalvoRange range)
{
  for (guint i = 0; i < sweeps->list->len; i++) {
    double *values = galvo_sweeps_get(sweeps, i)->values;

    galvo_series_add(values, shape, -find_scale(values, shape, range), sweeps->axis.length);
  }
}

/* Stimuli fall anywhere between two samples, so an artefact's samples differ from sweep to sweep.
 * The neighbours that look most alike are those that fell alike. */
static void sum_likest_neighbours(const GalvoSweeps *sweeps, guint index, GalvoRange range,
                                  double *sum)
{
  guint first = index - MIN(index, NEIGHBOURS_EACH_SIDE);
  guint count = MIN(sweeps->list->len, index + NEIGHBOURS_EACH_SIDE + 1) - first;
  const double *own = galvo_sweeps_get(sweeps, index)->values + range.start;
  gsize length = range.end - range.start;
  double likeness[2 * NEIGHBOURS_EACH_SIDE + 1] = {0};

  for (guint i = 0; i < count; i++) {
    const double *other = galvo_sweeps_get(sweeps, first + i)->values + range.start;
    double size = sqrt(galvo_series_dot(other, other, length));

    likeness[i] =
        first + i != index && size > 0 ? galvo_series_dot(own, other, length) / size : -INFINITY;
  }
  for (guint taken = 0; taken < MIN(NEIGHBOURS_TAKEN, count - 1); taken++) {
    guint best = 0;

    for (guint i = 1; i < count; i++)
      if (likeness[i] > likeness[best])
        best = i;
    if (isinf(likeness[best]))
      return;
    likeness[best] = -INFINITY;
    galvo_series_add(sum, galvo_sweeps_get(sweeps, first + best)->values + range.start, 1, length);
  }
}

void galvo_artefact_subtract_neighbours(GalvoSweeps *sweeps, GalvoRange range)
{
  guint count = sweeps->list->len;
  gsize length = range.end - range.start;

  if (length == 0)
    return;

  g_autoptr(GalvoBlock) shapes = galvo_block_new(count, length);
  for (guint i = 0; i < count; i++)
    sum_likest_neighbours(sweeps, i, range, shapes->rows[i]);
  for (guint i = 0; i < count; i++) {
    double *values = galvo_sweeps_get(sweeps, i)->values + range.start;
    const double *shape = shapes->rows[i];
    double squares = galvo_series_dot(shape, shape, length);

    if (squares > 0)
      galvo_series_add(values, shape, -galvo_series_dot(values, shape, length) / squares, length);
  }
}
