/* The course of a routine EEG: what has been done, what comes next, and the marks that say so.
 * Galvo drives no lamp and hears no breathing, so a step begins and ends only when the technologist
 * says so. Times are on the live recording's axis. */
#pragma once

#include "session/live-session.h"

typedef enum {
  GALVO_STEP_CALIBRATION,
  GALVO_STEP_EYES,
  GALVO_STEP_HYPERVENTILATION,
  GALVO_STEP_PHOTIC,
  GALVO_STEP_LENGTH,
  GALVO_N_STEPS,
} GalvoRoutineStep;

typedef enum {
  GALVO_STEP_WAITING,
  GALVO_STEP_UNDER_WAY,
  GALVO_STEP_DONE,
} GalvoStepState;

typedef enum {
  GALVO_ROUTINE_EYES_OPEN,
  GALVO_ROUTINE_EYES_CLOSED,
  GALVO_ROUTINE_HYPERVENTILATE, /* begins it, or ends it */
  GALVO_ROUTINE_FLASH,          /* a train at the next frequency */
  GALVO_ROUTINE_END_PHOTIC,
} GalvoRoutineKey;

/* Start with zeros. */
typedef struct {
  double now_s, stored_s;
  gboolean running, calibrating, calibrated;

  guint n_opened, n_closed;
  gboolean eyes_closed;
  double eyes_at_s;

  GalvoStepState breathing;
  double breathing_from_s, breathing_to_s;
  guint n_breathing_marks, n_recovery_marks;

  GalvoStepState photic;
  guint next_flash; /* into galvo_routine_list_flash_rates() */
  guint flash_hz;
  double flash_at_s;
} GalvoRoutine;

/* The rising series and then the falling one, in Hz. Ends with 0. */
const guint *galvo_routine_list_flash_rates(void);

/* Each appends the GalvoAnnotation values that are due to @marks. */
void galvo_routine_advance(GalvoRoutine *routine, double now_s, const GalvoLiveStatus *status,
                           GArray *marks);
/* Fails outside a run, where a mark would have no recording under it. */
gboolean galvo_routine_press(GalvoRoutine *routine, GalvoRoutineKey key, GArray *marks,
                             GError **error);

GalvoStepState galvo_routine_get_state(const GalvoRoutine *routine, GalvoRoutineStep step);

/* A few words on how far @step is, and from 0 to 1 how far its timer is. */
char *galvo_routine_describe(const GalvoRoutine *routine, GalvoRoutineStep step, double *fraction);

/* What the technologist should do now. */
char *galvo_routine_advise(const GalvoRoutine *routine);
