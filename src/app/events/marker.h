/* One key marks the moment; its text can be typed afterwards, in an entry in the control bar. */
#pragma once

#include "app/window.h"

GtkWidget *galvo_marker_new(GalvoWindow *window);
