/* In GTK 4.8 a drop-down passes its focus to a button inside it, which has no name for screen
 * readers. This gives that button the drop-down's name, wherever and however one is made. */
#include "app/window.h"

static gboolean on_realize(GSignalInvocationHint *hint, guint n_values, const GValue *values,
                           gpointer unused)
{
  GtkWidget *widget = g_value_get_object(&values[0]);

  if (GTK_IS_DROP_DOWN(widget))
    gtk_accessible_update_relation(GTK_ACCESSIBLE(gtk_widget_get_first_child(widget)),
                                   GTK_ACCESSIBLE_RELATION_LABELLED_BY, widget, NULL, -1);
  return G_SOURCE_CONTINUE;
}

static void attach(GalvoWindow *window)
{
  g_signal_add_emission_hook(g_signal_lookup("realize", GTK_TYPE_WIDGET), 0, on_realize, NULL,
                             NULL);
}

const GalvoFeature galvo_feature_access = {.order = -100, .attach = attach};
