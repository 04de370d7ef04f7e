/* Checks a source's deliveries against the computer's clock. A packet counter cannot show a loss
 * longer than its cycle, and nothing counts across a reconnection; the clock settles both. It also
 * measures the source's true rate.
 *
 * Frames that come late may only have waited in a buffer. So a late delivery opens a doubt, during
 * which the caller holds deliveries back: either the source catches up, or what is still missing
 * was lost. */
#pragma once

#include <glib.h>

typedef struct {
  double nominal_hz;
  gboolean started;
  gboolean broken;    /* a break of unknown length lies before the next frames */
  double anchor_s;    /* when the source was last known to be on time */
  double n_accounted; /* frames received or padded since then */

  gboolean in_doubt;
  double cycle, least_missing;
  double watched_s, watched_from; /* since the source last gained, and what was missing then */

  /* A least-squares line through frames against time, pooled over the unbroken stretches. */
  double n_points, n_frames, mean_s, mean_frames, sum_squares, sum_products, measured_s;
} GalvoTimekeeper;

typedef struct {
  double now_s;
  guint64 n_frames;      /* those that the counter shows lost included */
  guint64 counter_cycle; /* see GalvoFrames */
} GalvoArrival;

/* Seconds on a clock that never jumps and runs on while the computer sleeps. */
double galvo_timekeeper_now_s(void);

void galvo_timekeeper_note_arrival(GalvoTimekeeper *self, GalvoArrival arrival);

/* Notes time that was spent listening to the source. */
void galvo_timekeeper_note_wait(GalvoTimekeeper *self, double waited_s);

/* Whether the deliveries so far can be passed on; @n_lost is then the loss that the counter missed.
 * With @at_once, an open doubt is decided on what is known. */
gboolean galvo_timekeeper_settle(GalvoTimekeeper *self, gboolean at_once, guint64 *n_lost);

/* For a source that is disconnected: how many more frames to pad by @now_s. */
guint64 galvo_timekeeper_take_outage(GalvoTimekeeper *self, double now_s);

/* NAN until there are ten seconds to go by, or if the source keeps no steady pace. */
double galvo_timekeeper_get_rate_hz(const GalvoTimekeeper *self);
