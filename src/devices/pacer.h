/* The clock of a source that makes its own frames, such as the simulator or a replayed file. */
#pragma once

#include <glib.h>

typedef struct {
  double rate_hz;
  gint64 start_us; /* on the monotonic clock */
  guint64 n_taken;
} GalvoPacer;

/* A pacer whose first frame is due one sample period from now. */
GalvoPacer galvo_pacer_start(double rate_hz);

/* Sleeps until frames are due, a few milliseconds' worth at a time, or for @timeout_ms. Returns how
 * many to deliver now, @capacity at most. A caller that was held up catches up without loss. */
gsize galvo_pacer_take(GalvoPacer *pacer, gsize capacity, guint timeout_ms);
