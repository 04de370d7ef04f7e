/* The sites' signals over a span of time: filtered, and rectified into ticks. Tests and the live
 * view both see the muscles through this. */
#pragma once

#include <math.h>

#include "studies/jaw/hum.h"
#include "studies/jaw/sites.h"

#define GALVO_JAW_TICK_S 0.02
#define GALVO_JAW_LOWEST_RATE_HZ 200.0
#define GALVO_JAW_LONGEST_S 1200.0
#define GALVO_JAW_FIND_MAINS NAN

typedef enum {
  GALVO_JAW_UNASSIGNED,
  GALVO_JAW_MEASURED,
  GALVO_JAW_NO_SAMPLES,
  GALVO_JAW_FLAT,
  GALVO_JAW_RAILED,
  GALVO_JAW_TOO_SLOW,
  GALVO_JAW_N_STATES,
} GalvoJawState;

/* An unassigned or too slow site has no arrays. Missing samples and their ticks are NAN. */
typedef struct {
  GalvoJawState state;
  double rate_hz;
  double hum_uv; /* peak, before the notch */
  gint64 first_sample;
  gsize n_samples;
  double *samples_uv;
  double *ticks_uv;
  GalvoFilterBank *filter;
} GalvoJawTrace;

typedef struct {
  GalvoRecording *recording;
  GalvoJawWiring wiring;
  double start_s;
  gsize n_ticks;
  double notch_hz; /* 0 for none */
  double found_hz; /* the mains that shows in the signals: 50, 60 or 0 */
  GalvoJawTrace sites[GALVO_JAW_N_SITES];
} GalvoJawTraces;

/* @notch_hz may be 0 or GALVO_JAW_FIND_MAINS. */
GalvoJawTraces *galvo_jaw_traces_read(GalvoRecording *recording, const GalvoJawWiring *wiring,
                                      GalvoSpan span, double notch_hz, GError **error);
void galvo_jaw_traces_free(GalvoJawTraces *traces);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoJawTraces, galvo_jaw_traces_free)

/* Moves the span @n_ticks later, at most by its length, filtering only what is new. The sites'
 * states and the notch stay as they were. */
gboolean galvo_jaw_traces_slide(GalvoJawTraces *traces, gsize n_ticks, GError **error);

/* Where in the site's samples a time lies that counts from the span's start. */
gsize galvo_jaw_traces_locate(const GalvoJawTraces *traces, GalvoJawSite site, double time_s);

/* The mean rectified value between two such times; NAN if a sample is missing. */
double galvo_jaw_traces_rectify(const GalvoJawTraces *traces, GalvoJawSite site, double from_s,
                                double to_s);

/* What a bar shows: the mean of the last five ticks, or NAN. */
double galvo_jaw_traces_get_level_uv(const GalvoJawTraces *traces, GalvoJawSite site);
