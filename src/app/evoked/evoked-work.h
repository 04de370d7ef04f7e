/* One average for a worker to make, with copies of all that it needs from the console. */
#pragma once

#include "app/console.h"
#include "studies/evoked/evoked.h"

typedef struct {
  GalvoEvoked *evoked; /* without removal, if that is what failed; NULL if all did */
  char *problem;       /* or NULL */
  gint64 took_us;
} GalvoEvokedOutcome;

void galvo_evoked_outcome_free(GalvoEvokedOutcome *outcome);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoEvokedOutcome, galvo_evoked_outcome_free)

/* @task returns a GalvoEvokedOutcome, or NULL if it was cancelled. */
void galvo_evoked_work_start(GTask *task, GalvoConsole *console,
                             const GalvoEvokedSettings *settings, const GalvoChannel *channel);
