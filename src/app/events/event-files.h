/* The actions that import and export annotations. */
#pragma once

#include "app/window.h"

void galvo_add_event_file_actions(GalvoWindow *window);
