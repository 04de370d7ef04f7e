/* The reader's own departures from the plain view: bad electrodes, hidden channels, the record as
 * it was seen, and looking back during a recording. Each shows as a lamp that also ends it. */
#pragma once

#include "app/window.h"

GtkWidget *galvo_reading_state_new(GalvoWindow *window);

/* A lit button that is hidden until its state is on. */
GtkWidget *galvo_lamp_button_new(const char *label, const char *tooltip, const char *action);
