/* Asks for the sampling rate or the unit that a text table does not say, and opens it again. */
#pragma once

#include "app/window.h"

/* @reason is the reader's GALVO_ERROR_NEEDS_RATE or GALVO_ERROR_NEEDS_UNIT. */
void galvo_ask_table_hints(GalvoWindow *window, const char *path, const GalvoOpenHints *hints,
                           const GError *reason);
