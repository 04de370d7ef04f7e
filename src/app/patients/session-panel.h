/* The side panel with the open session's patient and details, which are stored as they are typed.
 */
#pragma once

#include "app/window.h"

#define GALVO_TYPE_SESSION_PANEL galvo_session_panel_get_type()
G_DECLARE_FINAL_TYPE(GalvoSessionPanel, galvo_session_panel, GALVO, SESSION_PANEL, GtkBox)

GtkWidget *galvo_session_panel_new(GalvoWindow *window);
