/* The whole record in one strip: events, gaps and the page on show. A click or drag goes there. */
#pragma once

#include "app/window.h"

#define GALVO_TYPE_OVERVIEW galvo_overview_get_type()
G_DECLARE_FINAL_TYPE(GalvoOverview, galvo_overview, GALVO, OVERVIEW, GtkWidget)

GtkWidget *galvo_overview_new(GalvoConsole *console);
