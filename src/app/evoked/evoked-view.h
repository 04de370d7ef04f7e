/* One chart of an evoked response. On the average, markers move by mouse and keys, and the signal
 * "marker-moved" gives the GalvoMarker and its new time in ms, or NAN to place it automatically. */
#pragma once

#include <adwaita.h>

#include "paper/evoked/charts.h"

#define GALVO_TYPE_EVOKED_VIEW galvo_evoked_view_get_type()
G_DECLARE_FINAL_TYPE(GalvoEvokedView, galvo_evoked_view, GALVO, EVOKED_VIEW, GtkDrawingArea)

GalvoEvokedView *galvo_evoked_view_new(GalvoEvokedChart chart);

/* Keeps a reference to @evoked. Both are NULL to show nothing. */
void galvo_evoked_view_show(GalvoEvokedView *self, GalvoEvoked *evoked,
                            const GalvoEvokedMeasures *measures);
