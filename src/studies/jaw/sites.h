/* The eight sites of the jaw electromyograph, and the inputs that they are wired to. */
#pragma once

#include "formats/recording.h"

typedef enum {
  GALVO_JAW_TA, /* set A */
  GALVO_JAW_MM,
  GALVO_JAW_TP, /* set B */
  GALVO_JAW_DA,
  GALVO_JAW_N_MUSCLES,
} GalvoJawMuscle;

/* Muscle m has the sites 2m on the left and 2m + 1 on the right. */
typedef enum {
  GALVO_JAW_LTA,
  GALVO_JAW_RTA,
  GALVO_JAW_LMM,
  GALVO_JAW_RMM,
  GALVO_JAW_LTP,
  GALVO_JAW_RTP,
  GALVO_JAW_LDA,
  GALVO_JAW_RDA,
  GALVO_JAW_N_SITES,
} GalvoJawSite;

typedef enum {
  GALVO_JAW_SET_A,
  GALVO_JAW_SET_B,
  GALVO_JAW_BOTH_SETS,
} GalvoJawSets;

static inline GalvoJawSite galvo_jaw_left(GalvoJawMuscle muscle)
{
  return (GalvoJawSite)(2 * muscle);
}

static inline GalvoJawSite galvo_jaw_right(GalvoJawMuscle muscle)
{
  return (GalvoJawSite)(2 * muscle + 1);
}

static inline gboolean galvo_jaw_sets_hold(GalvoJawSets sets, GalvoJawSite site)
{
  return sets == GALVO_JAW_BOTH_SETS || (sets == GALVO_JAW_SET_A) == (site < GALVO_JAW_LTP);
}

const char *galvo_jaw_site_get_name(GalvoJawSite site); /* "LMm" */
const char *galvo_jaw_muscle_get_title(GalvoJawMuscle muscle);
const char *galvo_jaw_muscle_get_placing(GalvoJawMuscle muscle); /* where its electrodes go */

/* A site is signal @plus, less signal @minus where it is a pair. -1 is none. */
typedef struct {
  int plus[GALVO_JAW_N_SITES], minus[GALVO_JAW_N_SITES];
} GalvoJawWiring;

/* From labels that name a site, in any letter case: "LMm" and "EMG LMm", or the pairs "LMm+",
 * "LMm-" and "LMm1", "LMm2". */
GalvoJawWiring galvo_jaw_wiring_guess(GalvoRecording *recording);

/* Lays "LMm=LABEL,RMm=LABEL-LABEL" over @wiring. */
gboolean galvo_jaw_wiring_parse(GalvoJawWiring *wiring, GalvoRecording *recording, const char *text,
                                GError **error);

/* The labels of each site's two inputs in turn, "" for none; and the way back, which fails and
 * leaves @wiring alone unless @recording has them all. */
GStrv galvo_jaw_wiring_to_labels(const GalvoJawWiring *wiring, GalvoRecording *recording);
gboolean galvo_jaw_wiring_from_labels(GalvoJawWiring *wiring, GalvoRecording *recording,
                                      const char *const *labels);

/* @wiring without the sites outside @sets. */
GalvoJawWiring galvo_jaw_wiring_narrow(const GalvoJawWiring *wiring, GalvoJawSets sets);

guint galvo_jaw_wiring_count_sites(const GalvoJawWiring *wiring);
gboolean galvo_jaw_wiring_uses(const GalvoJawWiring *wiring, int input);

/* Fails, naming the site, for an input that is no voltage, a pair that cannot be subtracted, or
 * two sites with the same inputs. */
gboolean galvo_jaw_wiring_check(const GalvoJawWiring *wiring, GalvoRecording *recording,
                                GError **error);
