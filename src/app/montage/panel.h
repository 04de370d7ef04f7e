/* The montage editor beside the traces: channel display, keypad entry and head map. */
#pragma once

#include "app/montage/control.h"

#define GALVO_TYPE_MONTAGE_PANEL galvo_montage_panel_get_type()
G_DECLARE_FINAL_TYPE(GalvoMontagePanel, galvo_montage_panel, GALVO, MONTAGE_PANEL, GtkBox)

GtkWidget *galvo_montage_panel_new(GalvoMontageControl *control);

/* Asks for the name under which to save. The panel must be showing. */
void galvo_montage_panel_begin_save(GalvoMontagePanel *self);
