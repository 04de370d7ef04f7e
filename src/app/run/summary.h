/* The status line's text: how a recording is going, or what the open file is and what was odd
 * about it. */
#pragma once

#include "app/window.h"

GtkWidget *galvo_summary_new(GalvoConsole *console);
