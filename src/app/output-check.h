/* What the window never replaces, whatever the file chooser was told. */
#pragma once

#include "app/window.h"

/* Fails if @path is a file of the recording on screen, or one of the stored records. */
gboolean galvo_window_check_output(GalvoWindow *window, const char *path, GError **error);
