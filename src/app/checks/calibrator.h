/* What Calibrate mode and bio-calibration do to a window: the chosen signal, a montage that shows
 * it, and a measurement each time that the signal comes on or changes. It emits "changed". */
#pragma once

#include "app/checks/checks.h"

#define GALVO_TYPE_CALIBRATOR galvo_calibrator_get_type()
G_DECLARE_FINAL_TYPE(GalvoCalibrator, galvo_calibrator, GALVO, CALIBRATOR, GObject)

GalvoCalibrator *galvo_calibrator_new(GalvoChecks *checks);

/* Enters Calibrate mode, or measures again in it. */
void galvo_calibrator_measure(GalvoCalibrator *self);

/* NULL if bio-calibration can be shown now, else the reason. */
const char *galvo_calibrator_why_no_bio(GalvoCalibrator *self);
gboolean galvo_calibrator_shows_bio(GalvoCalibrator *self);
void galvo_calibrator_toggle_bio(GalvoCalibrator *self);
