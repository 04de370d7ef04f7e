#include "acquire/timekeeper.h"

#include <math.h>
#include <time.h>

#define JITTER_S 0.2     /* lateness that buffers and a busy computer explain */
#define CATCH_UP_S 0.25  /* how long a late source is watched for catching up */
#define PROGRESS_S 0.02  /* a gain that counts as catching up */
#define MEASURE_S 10.0   /* the shortest basis for a rate */
#define CLOCK_ERROR 0.02 /* no amplifier's clock is further off */

double galvo_timekeeper_now_s(void)
{
  struct timespec now;

  clock_gettime(CLOCK_BOOTTIME, &now);
  return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

double galvo_timekeeper_get_rate_hz(const GalvoTimekeeper *self)
{
  if (self->measured_s < MEASURE_S)
    return NAN;

  double rate_hz = self->sum_products / self->sum_squares;
  return fabs(rate_hz / self->nominal_hz - 1) <= CLOCK_ERROR ? rate_hz : NAN;
}

static double count_missing(const GalvoTimekeeper *self, double now_s)
{
  double measured_hz = galvo_timekeeper_get_rate_hz(self);
  double rate_hz = isnan(measured_hz) ? self->nominal_hz : measured_hz;

  return (now_s - self->anchor_s) * rate_hz - self->n_accounted;
}

static void add_point(GalvoTimekeeper *self, double now_s)
{
  double from_mean_s = now_s - self->mean_s;

  if (self->n_points > 0)
    self->measured_s += now_s - self->anchor_s;
  self->n_points++;
  self->mean_s += from_mean_s / self->n_points;
  self->mean_frames += (self->n_frames - self->mean_frames) / self->n_points;
  self->sum_squares += from_mean_s * (now_s - self->mean_s);
  self->sum_products += from_mean_s * (self->n_frames - self->mean_frames);
}

static void begin_stretch(GalvoTimekeeper *self)
{
  self->n_points = self->n_frames = self->mean_s = self->mean_frames = 0;
}

void galvo_timekeeper_note_arrival(GalvoTimekeeper *self, GalvoArrival arrival)
{
  self->n_accounted += (double)arrival.n_frames;
  self->n_frames += (double)arrival.n_frames;

  double missing = self->started ? count_missing(self, arrival.now_s) : 0;
  double cycle = self->broken ? 1 : (double)arrival.counter_cycle;
  double allowed = self->broken ? 0 : MAX(cycle / 2, JITTER_S * self->nominal_hz);

  self->started = TRUE;
  if (cycle > 0 && missing > allowed) {
    if (!self->in_doubt || missing < self->watched_from - PROGRESS_S * self->nominal_hz) {
      self->watched_from = missing;
      self->watched_s = 0;
    }
    self->least_missing = self->in_doubt ? MIN(self->least_missing, missing) : missing;
    self->cycle = cycle;
    self->in_doubt = TRUE;
    return;
  }

  /* Late frames and the rush that follows them say nothing of the rate. */
  if (self->in_doubt || self->broken || fabs(missing) > JITTER_S * self->nominal_hz)
    begin_stretch(self);
  else if (missing > -0.5 * (double)arrival.n_frames)
    add_point(self, arrival.now_s);
  self->in_doubt = self->broken = FALSE;
  self->anchor_s = arrival.now_s;
  self->n_accounted = 0;
}

void galvo_timekeeper_note_wait(GalvoTimekeeper *self, double waited_s)
{
  self->watched_s += waited_s;
}

gboolean galvo_timekeeper_settle(GalvoTimekeeper *self, gboolean at_once, guint64 *n_lost)
{
  *n_lost = 0;
  if (!self->in_doubt)
    return TRUE;
  if (!at_once && self->watched_s < CATCH_UP_S)
    return FALSE;

  double lost = round(self->least_missing / self->cycle) * self->cycle;
  *n_lost = (guint64)lost;
  self->n_accounted += lost;
  self->in_doubt = self->broken = FALSE;
  begin_stretch(self);
  return TRUE;
}

guint64 galvo_timekeeper_take_outage(GalvoTimekeeper *self, double now_s)
{
  if (!self->started)
    return 0;

  /* Padding stays a little behind the clock, since it cannot be taken back. */
  double n_frames = MAX(floor(count_missing(self, now_s - JITTER_S)), 0);
  self->n_accounted += n_frames;
  self->broken = TRUE;
  return (guint64)n_frames;
}
