/* The list of sources, with what is plugged in at its top, and the form for the chosen one. */
#pragma once

#include <adwaita.h>

#define GALVO_TYPE_SOURCE_CHOOSER galvo_source_chooser_get_type()
G_DECLARE_FINAL_TYPE(GalvoSourceChooser, galvo_source_chooser, GALVO, SOURCE_CHOOSER, GtkBox)

/* For galvo_source_open(). Fails, and moves the focus there, while an address is missing. */
char *galvo_source_chooser_get_specification(GalvoSourceChooser *self, GError **error);

/* Makes @specification the next dialog's first choice. */
void galvo_source_chooser_remember(GalvoSourceChooser *self, const char *specification);

void galvo_source_chooser_focus(GalvoSourceChooser *self);
