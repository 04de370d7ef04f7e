/* A training under way in the window: the trainer, the patient's display, the tone, and the marks
 * and results that go into the session. It emits "changed" each time that a result is stored, and
 * when it starts or stops. */
#pragma once

#include "app/window.h"

#define GALVO_TYPE_TRAINING_RUN galvo_training_run_get_type()
G_DECLARE_FINAL_TYPE(GalvoTrainingRun, galvo_training_run, GALVO, TRAINING_RUN, GObject)

GalvoTrainingRun *galvo_training_run_new(GalvoWindow *window);

/* As @settings, of the group "training", say. The session goes into Run. */
gboolean galvo_training_run_start(GalvoTrainingRun *self, GSettings *settings, GError **error);

/* Keeps what has been trained so far. */
void galvo_training_run_stop(GalvoTrainingRun *self);
gboolean galvo_training_run_is_on(GalvoTrainingRun *self);

/* The value of the key "band" that makes "low-hz" and "high-hz" count. */
enum {
  GALVO_TRAINING_CHOSEN_BAND = 2
};
