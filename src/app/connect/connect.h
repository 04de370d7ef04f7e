/* The dialog that connects an amplifier. */
#pragma once

#include "app/window.h"

/* What it connects starts a session of @study for @patient_id, which may be 0. */
void galvo_connect_present(GalvoWindow *window, gint64 patient_id, GalvoStudy study);
