/* The annotations that match a search, as a list model. It makes an item only for a row that is on
 * show, so a hundred thousand cost no more than ten. */
#pragma once

#include <gtk/gtk.h>

#include "session/notebook.h"

#define GALVO_TYPE_EVENT_LIST galvo_event_list_get_type()
G_DECLARE_FINAL_TYPE(GalvoEventList, galvo_event_list, GALVO, EVENT_LIST, GObject)

GalvoEventList *galvo_event_list_new(void);

/* Call this after each change to the notebook. @notebook may be NULL. */
void galvo_event_list_fill(GalvoEventList *self, GalvoNotebook *notebook, const char *words);

/* NULL past the end. Valid until the notebook changes. */
const GalvoAnnotation *galvo_event_list_get(GalvoEventList *self, guint position);

/* GTK_INVALID_LIST_POSITION if it is not listed. */
guint galvo_event_list_find(GalvoEventList *self, gint64 id);
