/* The side panel that shows a reading: figures, spectrum and map. */
#pragma once

#include <gtk/gtk.h>

#include "app/measure/reading.h"

#define GALVO_TYPE_MEASURE_PANEL galvo_measure_panel_get_type()
G_DECLARE_FINAL_TYPE(GalvoMeasurePanel, galvo_measure_panel, GALVO, MEASURE_PANEL, GtkBox)

/* Takes @reading, which is worked out. With NULL, the panel shows only @trouble. */
void galvo_measure_panel_show(GalvoMeasurePanel *self, GalvoReading *reading, const char *trouble);
