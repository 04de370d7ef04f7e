/* What a dialog was opened about. Dialogs do not block, so by the time of the answer the window may
 * show another patient; the errand still names the one that was asked about. */
#pragma once

#include "app/window.h"

#define GALVO_TYPE_ERRAND galvo_errand_get_type()
G_DECLARE_FINAL_TYPE(GalvoErrand, galvo_errand, GALVO, ERRAND, GObject)

struct _GalvoErrand {
  GObject parent_instance;

  GalvoWindow *window;
  GalvoStore *store;
  GtkWidget *origin; /* the widget that asked, which the errand keeps alive */
  gint64 patient_id, session_id;
  gint64 other_id; /* a second patient */
};

/* @origin is the window, or a widget in it or in one of its dialogs. */
GalvoErrand *galvo_errand_new(GtkWidget *origin, gint64 patient_id, gint64 session_id);

/* Shows @error if there is one, and has the window read its patients and sessions again. Returns
 * whether all went well. */
gboolean galvo_errand_finish(GalvoErrand *self, const GError *error);

/* Connects @signal of @dialog to `void handler(GalvoErrand *, ...)`. */
void galvo_errand_await(GalvoErrand *self, GtkWidget *dialog, const char *signal,
                        GCallback handler);
