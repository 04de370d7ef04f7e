/* Plays a record: the paper moves by itself at a chosen speed. */
#pragma once

#include "app/window.h"

/* Its buttons, for the start of the overview strip. */
GtkWidget *galvo_player_new(GalvoWindow *window);
