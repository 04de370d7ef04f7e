/* A second view under the main one: the same moment in another montage of the library. */
#pragma once

#include "app/traces/trace-view.h"

GtkWidget *galvo_second_view_new(GalvoWindow *window, GalvoTraceView *main);
