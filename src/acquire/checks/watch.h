/* The passive watch: the contact of each electrode, judged from its signal alone. It works on any
 * recording, live or stored, and any thread may use it. */
#pragma once

#include "base/progress.h"
#include "formats/recording.h"

#define GALVO_WATCH_WINDOW_S 2.0

/* From best to worst. */
typedef enum {
  GALVO_CONTACT_UNKNOWN, /* not an electrode, or no samples */
  GALVO_CONTACT_GOOD,
  GALVO_CONTACT_FAIR,
  GALVO_CONTACT_BRIDGED,
  GALVO_CONTACT_MAINS,
  GALVO_CONTACT_OFFSET,
  GALVO_CONTACT_FLAT,
  GALVO_CONTACT_RAILED,
  GALVO_N_CONTACT_STATES,
} GalvoContactState;

typedef struct {
  GalvoContactState found; /* in this window */
  GalvoContactState state; /* a fault comes and goes only when two windows in a row agree */
  double mains_uv; /* the peak, less what all electrodes share; NAN if the rate is too low */
  double offset_mv;
  int bridged_to; /* an input, or -1 */
} GalvoContact;

typedef struct {
  GalvoInputs *inputs;
  GalvoContact *contacts; /* one for each input */
  double mains_hz;        /* 50 or 60, whichever is stronger; NAN if the rate is too low */
  double common_mains_uv;
  double offset_limit_mv;
} GalvoContacts;

GalvoContacts *galvo_contacts_copy(const GalvoContacts *contacts);
void galvo_contacts_free(GalvoContacts *contacts);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoContacts, galvo_contacts_free)

/* Judges the window from @start_s. @previous, the window before, may be NULL. @offset_limit_mv is
 * the source's, or 0. */
GalvoContacts *galvo_contacts_measure(GalvoRecording *recording, double start_s,
                                      double offset_limit_mv, const GalvoContacts *previous,
                                      GError **error);

guint galvo_contacts_count_watched(const GalvoContacts *contacts);
gboolean galvo_contact_is_poor(GalvoContactState state);

/* For files: "mains". */
const char *galvo_contact_get_key(GalvoContactState state);
const char *galvo_contact_get_title(GalvoContactState state);

/* The inputs whose contact is poor, as guint, worst first. Those in @ignored (names; may be NULL)
 * are left out. */
GArray *galvo_contacts_list_poor(const GalvoContacts *contacts, const char *const *ignored);

/* "mains hum of 310 µV", and what to do about it (NULL if nothing). */
char *galvo_contacts_describe_input(const GalvoContacts *contacts, guint input);
const char *galvo_contact_get_advice(GalvoContactState state);

/* "Poor electrode connection: F3" with what to do; NULL if there is none. */
char *galvo_contacts_describe(const GalvoContacts *contacts, const char *const *ignored);

/* For how long one input was in each state. */
typedef struct {
  double seconds[GALVO_N_CONTACT_STATES];
  double first_poor_s; /* NAN if it never was */
  double highest_mains_uv;
  int bridged_to;
} GalvoContactSummary;

/* Watches @span from end to end. Gives a GalvoContactSummary for each input. */
GArray *galvo_watch_survey(GalvoRecording *recording, GalvoSpan span, GalvoProgress *progress,
                           GError **error);
