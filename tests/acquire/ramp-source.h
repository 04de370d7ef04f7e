/* A source whose every count tells its true frame number, so that a test can see whether the time
 * axis held. Its faults are switched from the test's thread. */
#pragma once

#include "devices/source.h"

#define GALVO_TYPE_RAMP_SOURCE galvo_ramp_source_get_type()
G_DECLARE_FINAL_TYPE(GalvoRampSource, galvo_ramp_source, GALVO, RAMP_SOURCE, GalvoSource)

typedef struct {
  guint n_inputs;
  double rate_hz;
  /* It runs by the clock, whether or not it is connected. Otherwise it gives as many frames as
   * galvo_ramp_source_allow() has allowed. */
  gboolean clocked;
  gboolean unpaced;
  gint64 n_frames;             /* where not 0, it ends after these */
  guint64 counter_cycle;       /* of its packet counter */
  gint64 event_interval;       /* where not 0, each such frame has the event "Tick" */
  gint64 drop_first, drop_end; /* see galvo_ramp_source_drop() */
} GalvoRampPlan;

typedef enum {
  GALVO_RAMP_WORKING,
  GALVO_RAMP_SILENT,    /* its frames go missing without a word */
  GALVO_RAMP_UNPLUGGED, /* reading and starting fail */
} GalvoRampState;

/* One count is one microvolt. */
GalvoRampSource *galvo_ramp_source_new(GalvoRampPlan plan);
gint32 galvo_ramp_count(gint64 frame, guint input);

void galvo_ramp_source_allow(GalvoRampSource *self, gint64 n_frames_in_all);
/* Frames @first to @end - 1 are lost on the wire. */
void galvo_ramp_source_drop(GalvoRampSource *self, gint64 first, gint64 end);
void galvo_ramp_source_set_state(GalvoRampSource *self, GalvoRampState state);
GalvoTestKind galvo_ramp_source_get_test(GalvoRampSource *self);

/* Waits for @condition, and fails the test if it takes a minute. */
#define GALVO_AWAIT(condition)                                                                     \
  for (gint64 deadline = g_get_monotonic_time() + G_TIME_SPAN_MINUTE; !(condition);                \
       g_usleep(1000))                                                                             \
  g_assert_cmpint(g_get_monotonic_time(), <, deadline)
