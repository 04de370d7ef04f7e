#include "app/patients/errand.h"

G_DEFINE_FINAL_TYPE(GalvoErrand, galvo_errand, G_TYPE_OBJECT)

static void galvo_errand_finalize(GObject *object)
{
  g_object_unref(GALVO_ERRAND(object)->origin);
  G_OBJECT_CLASS(galvo_errand_parent_class)->finalize(object);
}

static void galvo_errand_class_init(GalvoErrandClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = galvo_errand_finalize;
}

static void galvo_errand_init(GalvoErrand *self) {}

GalvoErrand *galvo_errand_new(GtkWidget *origin, gint64 patient_id, gint64 session_id)
{
  GalvoErrand *self = g_object_new(GALVO_TYPE_ERRAND, NULL);
  GtkWindow *window = GTK_WINDOW(gtk_widget_get_root(origin));

  while (!GALVO_IS_WINDOW(window))
    window = gtk_window_get_transient_for(window);
  self->window = GALVO_WINDOW(window);
  self->store = galvo_console_get_store(galvo_window_get_console(self->window));
  self->origin = g_object_ref(origin);
  self->patient_id = patient_id;
  self->session_id = session_id;
  return self;
}

gboolean galvo_errand_finish(GalvoErrand *self, const GError *error)
{
  if (error != NULL)
    galvo_window_show_error(self->window, error);
  galvo_console_reload_session(galvo_window_get_console(self->window));
  return error == NULL;
}

void galvo_errand_await(GalvoErrand *self, GtkWidget *dialog, const char *signal, GCallback handler)
{
  g_signal_connect_data(dialog, signal, handler, g_object_ref(self),
                        (GClosureNotify)G_CALLBACK(g_object_unref), G_CONNECT_SWAPPED);
}
