/* Calibration, bio-calibration and the self test, with what they found for each channel. */
#pragma once

#include "app/checks/calibrator.h"

#define GALVO_TYPE_AMPLIFIER_PANEL galvo_amplifier_panel_get_type()
G_DECLARE_FINAL_TYPE(GalvoAmplifierPanel, galvo_amplifier_panel, GALVO, AMPLIFIER_PANEL, GtkBox)

GtkWidget *galvo_amplifier_panel_new(GalvoChecks *checks, GalvoCalibrator *calibrator);
