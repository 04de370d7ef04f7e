/* The manual's own window: the contents that README.md lists, a search, and one page. */
#pragma once

#include <adwaita.h>

#define GALVO_TYPE_MANUAL_WINDOW galvo_manual_window_get_type()
G_DECLARE_FINAL_TYPE(GalvoManualWindow, galvo_manual_window, GALVO, MANUAL_WINDOW, AdwWindow)

/* Fails if @folder holds no manual. */
GalvoManualWindow *galvo_manual_window_new(const char *folder, GError **error);
