/* The paper: labels, traces and the selection. It sweeps while the console follows a live
 * recording, and shows pages otherwise. */
#pragma once

#include "app/window.h"

#define GALVO_TYPE_TRACE_VIEW galvo_trace_view_get_type()
G_DECLARE_FINAL_TYPE(GalvoTraceView, galvo_trace_view, GALVO, TRACE_VIEW, GtkWidget)

/* The main view, which decides how long a page is. */
GalvoTraceView *galvo_trace_view_new(GalvoWindow *window);

/* A view of the same stretch of time as @main, lined up with it, in a montage of its own. */
GalvoTraceView *galvo_trace_view_new_linked(GalvoTraceView *main);
void galvo_trace_view_set_montage(GalvoTraceView *self, const GalvoMontage *montage);

/* Shows half (@steps = 1) or twice (-1) as many channels at a time. */
void galvo_trace_view_zoom_channels(GalvoTraceView *self, int steps);

/* Moves through the channels by @share of those on show. */
void galvo_trace_view_scroll_channels(GalvoTraceView *self, double share);

/* How long one pixel is. */
double galvo_trace_view_get_pixel_s(GalvoTraceView *self);
