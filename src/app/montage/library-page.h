/* The page on which montages are found, put on keys, imported and exported. */
#pragma once

#include "app/montage/control.h"

#define GALVO_TYPE_MONTAGE_LIBRARY galvo_montage_library_get_type()
G_DECLARE_FINAL_TYPE(GalvoMontageLibrary, galvo_montage_library, GALVO, MONTAGE_LIBRARY, GtkBox)

GtkWidget *galvo_montage_library_new(GalvoMontageControl *control);

/* Puts the selected montage on a key. */
void galvo_montage_library_fill_slot(GalvoMontageLibrary *self, guint slot);
