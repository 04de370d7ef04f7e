/* The trend chart as a widget, with the page marked on it. A click, a drag or the arrow keys move
 * the page. It emits "pointed" when the time under the pointer changes. */
#pragma once

#include <gtk/gtk.h>

#include "app/console.h"
#include "paper/trend-chart.h"
#include "studies/trends/tracker.h"

#define GALVO_TYPE_TREND_VIEW galvo_trend_view_get_type()
G_DECLARE_FINAL_TYPE(GalvoTrendView, galvo_trend_view, GALVO, TREND_VIEW, GtkWidget)

void galvo_trend_view_set_console(GalvoTrendView *self, GalvoConsole *console);

/* Draws what @tracker, which may be NULL, has now. */
void galvo_trend_view_show(GalvoTrendView *self, GalvoTrendTracker *tracker, GalvoTrendRows rows);

/* Under the pointer, else at the live edge, the cursor or the middle of the page. */
double galvo_trend_view_get_time_s(GalvoTrendView *self);
