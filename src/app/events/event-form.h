/* The fields of one annotation. Enter in any of them stores the change. */
#pragma once

#include "app/window.h"

#define GALVO_TYPE_EVENT_FORM galvo_event_form_get_type()
G_DECLARE_FINAL_TYPE(GalvoEventForm, galvo_event_form, GALVO, EVENT_FORM, GtkGrid)

GalvoEventForm *galvo_event_form_new(GalvoWindow *window);

/* NULL empties and disables the form. */
void galvo_event_form_show(GalvoEventForm *self, const GalvoAnnotation *annotation);
