/* What an average is asked to be. Times in milliseconds count from the stimulus. */
#pragma once

#include "base/json.h"
#include "formats/annotation.h"
#include "montage/montage.h"

typedef enum {
  GALVO_REMOVAL_NONE,
  GALVO_REMOVAL_BLANK,
  GALVO_REMOVAL_TEMPLATE,
  GALVO_REMOVAL_BALANCE,
  GALVO_N_REMOVALS,
} GalvoRemoval;

typedef enum {
  GALVO_BALANCE_FILTER, /* a short filter, learned from weak stimuli */
  GALVO_BALANCE_AUTO,   /* the single control, set by least squares */
  GALVO_BALANCE_HAND,
  GALVO_N_BALANCE_MODES,
} GalvoBalanceMode;

typedef enum {
  GALVO_MARKER_ONSET,
  GALVO_MARKER_PEAK,
  GALVO_MARKER_TROUGH,
  GALVO_MARKER_END,
  GALVO_N_MARKERS,
} GalvoMarker;

typedef struct {
  double from_ms, to_ms;
} GalvoInterval;

enum {
  GALVO_EVENT_NAME_SIZE = 256
};

#define GALVO_EVOKED_MAX_WINDOW_MS 60000.0
#define GALVO_BALANCE_MIN 0.01

/* The event that stands for the artefact itself. */
#define GALVO_EVENT_ARTEFACT "artefact"

/* It holds no pointers, so assignment copies it. */
typedef struct {
  char event[GALVO_EVENT_NAME_SIZE];
  char learn_event[GALVO_EVENT_NAME_SIZE]; /* stimuli too weak to evoke a response; may be "" */
  GalvoSpan span;                          /* where the stimuli to average lie */
  GalvoInterval window;
  gboolean keep_baseline;
  double reject_uv; /* the most that a sweep may span, peak to peak; 0 for no limit */
  double pair_ms;   /* until the second stimulus of a pair; 0 for single ones */
  GalvoRemoval removal;
  GalvoInterval artefact; /* NAN to find it from the shape */
  char third[GALVO_NAME_SIZE];
  GalvoBalanceMode balance_mode;
  double balance;                     /* the control a, when it is set by hand */
  double lff_hz, hff_hz, notch_hz;    /* 0 is off */
  double markers_ms[GALVO_N_MARKERS]; /* NAN to place one automatically */
  double distance_mm;                 /* 0 if it is not known */
  double distal_ms;                   /* the onset from the nearer of two sites; else 0 */
} GalvoEvokedSettings;

GalvoEvokedSettings galvo_evoked_settings_make(void);
void galvo_evoked_settings_free_markers(GalvoEvokedSettings *settings);

/* The untranslated names that are stored and typed, and the translated titles. */
const char *galvo_removal_get_name(GalvoRemoval removal);
const char *galvo_removal_get_title(GalvoRemoval removal);
const char *galvo_balance_mode_get_name(GalvoBalanceMode mode);
const char *galvo_marker_get_title(GalvoMarker marker);

/* Reads "FROM:TO". Anything else is a GALVO_ERROR_USAGE that names @option. */
gboolean galvo_interval_parse(const char *option, const char *text, GalvoInterval *interval,
                              GError **error);

/* Adds members to an open object, and reads them. What is absent or out of range keeps its
 * default. */
void galvo_evoked_settings_write(const GalvoEvokedSettings *settings, JsonBuilder *builder);
GalvoEvokedSettings galvo_evoked_settings_read(JsonObject *object);
