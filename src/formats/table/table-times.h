/* From the time of each row of a table to its rate, gaps and sweeps. */
#pragma once

#include "formats/frame-recording.h"

/* In the time column's own unit. */
typedef struct {
  double step;        /* from one row to the next; 0 if the times do not tell */
  double uncertainty; /* of @step, as a share of it */
  double longest;     /* a longer step is a gap */
  gboolean uneven;
  gboolean restarts; /* the table holds sweeps, one after another */
} GalvoPace;

/* @times is of double. */
GalvoPace galvo_pace_measure(const GArray *times);

/* The roundest rate that agrees with @pace. */
double galvo_pace_get_rate_hz(GalvoPace pace, double unit_s);

/* Adds a frame for each of @times, finishes @recording and annotates the sweeps. */
gboolean galvo_pace_lay_out(GalvoPace pace, const GArray *times, double rate_hz,
                            GalvoFrameRecording *recording, GError **error);
