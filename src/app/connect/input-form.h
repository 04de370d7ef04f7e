/* A field for each input of a source, for the electrode that is plugged into it. */
#pragma once

#include <adwaita.h>

#include "devices/source.h"

#define GALVO_TYPE_INPUT_FORM galvo_input_form_get_type()
G_DECLARE_FINAL_TYPE(GalvoInputForm, galvo_input_form, GALVO, INPUT_FORM, GtkBox)

/* @names are as in session/input-map.h. Keeps a reference to @source. */
GalvoInputForm *galvo_input_form_new(GalvoSource *source, const char *const *names);
GStrv galvo_input_form_get_names(GalvoInputForm *self);
void galvo_input_form_focus(GalvoInputForm *self, guint input);
