/* Trends: a few figures for each epoch of a recording, so that hours can be read at a glance. */
#pragma once

#include "base/progress.h"
#include "derive/view.h"
#include "formats/recording.h"
#include "signal/spectrum.h"

/* The spectral array: bin i lies at GALVO_TREND_LOW_HZ + i * GALVO_TREND_BIN_HZ. */
#define GALVO_TREND_LOW_HZ 1.0
#define GALVO_TREND_HIGH_HZ 30.0
#define GALVO_TREND_BIN_HZ 0.5

enum {
  GALVO_TREND_N_BINS = 59
};

/* Of one channel, or the mean of several. NAN where there was nothing to measure. */
typedef struct {
  float aeeg_lower_uv, aeeg_upper_uv;
  float suppression_percent;
  float power_uv2[GALVO_N_BANDS];
  float density_uv2_per_hz[GALVO_TREND_N_BINS];
} GalvoTrendValues;

double galvo_trend_values_get_ratio(const GalvoTrendValues *values, GalvoBand over,
                                    GalvoBand under);

typedef enum {
  GALVO_TREND_ALL,
  GALVO_TREND_LEFT,
  GALVO_TREND_RIGHT,
  GALVO_TREND_N_GROUPS,
} GalvoTrendGroup;

typedef struct {
  GalvoTrendValues groups[GALVO_TREND_N_GROUPS];
  float asymmetry_percent; /* positive when the right has more power */
  float symmetry_index;    /* 0 for like sides, 1 at most */
} GalvoTrendEpoch;

typedef struct {
  char *montage_name;
  GDateTime *start; /* may be NULL */
  double epoch_s;
  gboolean has_sides; /* whether there are channels on the left and on the right */
  gboolean has_pairs; /* whether some of those mirror each other */
  GArray *epochs;     /* of GalvoTrendEpoch; epoch i starts at i * epoch_s */
} GalvoTrends;

GalvoTrends *galvo_trends_copy(const GalvoTrends *trends);
void galvo_trends_free(GalvoTrends *trends);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoTrends, galvo_trends_free)

/* The epoch, in whole seconds, that suits a record of this length and bounds its trends' size. */
guint galvo_trends_choose_epoch_s(double duration_s);

/* What the window and reports measure, whichever montage is on screen: the recording's default
 * montage, unfiltered. @bad_inputs may be NULL. */
GalvoView *galvo_trends_make_view(GalvoRecording *recording, const char *const *bad_inputs);

/* The whole of @recording as it is now. */
GalvoTrends *galvo_trends_compute(GalvoRecording *recording, const GalvoView *view,
                                  GalvoProgress *progress, GError **error);

/* The figures of the epoch at @time_s, as one line of text. */
char *galvo_trends_describe(const GalvoTrends *trends, double time_s);

/* A copy in which each @factor epochs are one: the aEEG's outermost margins, and else the mean. */
GalvoTrends *galvo_trends_coarsen(const GalvoTrends *trends, guint factor);
