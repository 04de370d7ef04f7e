#include "formats/edf/edf-record-length.h"

#include <math.h>

/* EDFlib refuses records of over 10 MiB. */
#define USUAL_RECORD_BYTES (4 << 20)
#define MOST_RECORD_BYTES (9 << 20)
#define LONGEST_RECORD_S 3600
#define SHORTEST_FITTED_RECORD_S 0.05

/* Relative errors of a rate: none but the arithmetic's, 9 ms a day, 90 ms a day, and a good
 * crystal's. */
#define EXACT 1e-12
#define CLOSE 1e-7
#define CLOSE_WHILE_LIVE 1e-6
#define BEARABLE 1e-5

typedef struct {
  gint64 length_us;
  double error;
} Choice;

typedef struct {
  const GArray *signals;
  double slowest_hz;
  double duration_s; /* where not 0, only lengths that divide it count */
} Goal;

/* The length of @n_samples of the slowest signal, in the eight characters that the header has. */
static Choice try_length(const Goal *goal, gint64 n_samples)
{
  double length_s = (double)n_samples / goal->slowest_hz;
  double step_us = length_s < 10 ? 1 : pow(10, floor(log10(length_s)));
  Choice choice = {llround(round(length_s * 1e6 / step_us) * step_us), 0};
  double n_records = goal->duration_s / length_s;

  if (choice.length_us == 0 || fabs(n_records - round(n_records)) > 1e-6)
    return (Choice){0, INFINITY};
  for (guint i = 0; i < goal->signals->len && choice.error <= BEARABLE; i++) {
    double count =
        g_array_index(goal->signals, GalvoSignal, i).rate_hz * (double)choice.length_us / 1e6;
    choice.error = MAX(choice.error, fabs(count - round(count)) / count);
  }
  return choice;
}

/* The first exact length on the way from @from_s to @to_s, or else the best. */
static Choice search(const Goal *goal, double from_s, double to_s)
{
  gint64 from = MAX((gint64)(from_s * goal->slowest_hz + 1e-6), 1);
  gint64 to = MAX((gint64)(to_s * goal->slowest_hz + 1e-6), 1);
  gint64 step = to >= from ? 1 : -1;
  Choice best = {0, INFINITY};

  for (gint64 n_samples = from; n_samples != to + step && best.error > EXACT; n_samples += step) {
    Choice choice = try_length(goal, n_samples);
    if (choice.error < best.error)
      best = choice;
  }
  return best;
}

gint64 galvo_edf_choose_record_us(const GalvoEdfLayout *layout)
{
  Goal goal = {layout->header->signals, INFINITY, 0};
  double bytes_per_s = 0;

  if (goal.signals->len == 0)
    return G_USEC_PER_SEC;
  for (guint i = 0; i < goal.signals->len; i++) {
    double rate_hz = g_array_index(goal.signals, GalvoSignal, i).rate_hz;
    if (!(rate_hz * LONGEST_RECORD_S >= 1 && isfinite(rate_hz)))
      return 0;
    goal.slowest_hz = MIN(goal.slowest_hz, rate_hz);
    bytes_per_s += rate_hz * (layout->width == GALVO_BDF_24_BIT ? 3 : 2);
  }

  double usual_s = MIN(layout->longest_record_s, USUAL_RECORD_BYTES / bytes_per_s);
  double utmost_s = MIN(MAX(60, 4 / goal.slowest_hz), MOST_RECORD_BYTES / bytes_per_s);
  gboolean is_live = layout->duration_s == 0;
  Goal fitted = {goal.signals, goal.slowest_hz, is_live ? ceil(usual_s) : layout->duration_s};
  Choice choice = search(&fitted, usual_s, MIN(usual_s, SHORTEST_FITTED_RECORD_S));
  if (choice.error > EXACT && !is_live)
    choice = search(&fitted, usual_s, utmost_s);
  if (choice.error <= EXACT)
    return choice.length_us;

  /* While recording, a short record matters more than the last digits of the rate. */
  Choice best = search(&goal, usual_s, 0);
  if (best.error > (is_live ? CLOSE_WHILE_LIVE : EXACT)) {
    Choice longer = search(&goal, usual_s, utmost_s);
    if (longer.error <= EXACT || (best.error > CLOSE && longer.error < best.error))
      best = longer;
  }
  return best.error <= BEARABLE ? best.length_us : 0;
}
