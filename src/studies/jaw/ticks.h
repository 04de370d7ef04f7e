/* What is read from a row of ticks: the threshold, bursts, chewing cycles and the table. */
#pragma once

#include <glib.h>

enum {
  GALVO_JAW_N_ENTRIES = 10,
  GALVO_JAW_REST_TICKS = 256
};

typedef struct {
  const double *uv; /* NAN where samples are missing */
  gsize count;
} GalvoJawTicks;

/* The ticks from @first up to @end. */
typedef struct {
  gsize first, end;
} GalvoJawRange;

double galvo_jaw_ticks_mean(GalvoJawTicks ticks, GalvoJawRange range);

/* The level that only a contraction passes, wherever in the row the rest lies. NAN if there is no
 * unbroken stretch to judge it by. */
double galvo_jaw_ticks_find_threshold(GalvoJawTicks ticks);

/* Each gives an array of GalvoJawRange in time order. */
GArray *galvo_jaw_ticks_find_bursts(GalvoJawTicks ticks, double threshold_uv);
GArray *galvo_jaw_ticks_find_cycles(GalvoJawTicks ticks, double rest_uv, GalvoJawRange within);

/* @range from its first to its last tick that has @share of its typical level. */
GalvoJawRange galvo_jaw_ticks_trim(GalvoJawTicks ticks, GalvoJawRange range, double share);

/* Each appends doubles: the entries, and the times at which they begin. The second adds entries 2
 * to 10 of a contraction, as far as the ticks reach. */
void galvo_jaw_ticks_list_rest(GalvoJawTicks ticks, GArray *entries_uv, GArray *times_s);
void galvo_jaw_ticks_list_changes(GalvoJawTicks ticks, gsize onset, double step_uv,
                                  GArray *entries_uv, GArray *times_s);
