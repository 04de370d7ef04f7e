/* Toasts, errors and notices. None of them takes the focus or blocks a key. */
#include <glib/gi18n.h>

#include "app/dialogs.h"
#include "app/window-private.h"

static void forget_toast(GalvoWindow *self)
{
  self->toast = NULL;
}

void galvo_window_say(GalvoWindow *self, const char *format, ...)
{
  va_list args;

  va_start(args, format);
  g_autofree char *text = g_strdup_vprintf(format, args);
  va_end(args);

  g_autofree char *valid = g_utf8_make_valid(text, -1);
  g_autofree char *markup = g_markup_escape_text(valid, -1);
  AdwToast *toast = adw_toast_new(markup);

  /* A message that had to wait its turn would be out of date. */
  if (self->toast != NULL)
    adw_toast_dismiss(self->toast);
  self->toast = toast;
  g_signal_connect_object(toast, "dismissed", G_CALLBACK(forget_toast), self, G_CONNECT_SWAPPED);
  adw_toast_set_timeout(toast, 3);
  adw_toast_overlay_add_toast(self->toasts, toast);
}

static void remove_notice(GalvoWindow *self, const char *name)
{
  GtkWidget *bar = g_hash_table_lookup(self->notices, name);

  if (bar != NULL)
    gtk_box_remove(self->places[GALVO_PLACE_NOTICES], bar);
  g_hash_table_remove(self->notices, name);
}

static GtkWidget *show_notice(GalvoWindow *self, const char *name, const char *style,
                              const char *text)
{
  GtkWidget *bar = g_hash_table_lookup(self->notices, name);

  if (bar == NULL) {
    bar = g_object_new(GTK_TYPE_BOX, "spacing", 10, "accessible-role", GTK_ACCESSIBLE_ROLE_ALERT,
                       NULL);
    gtk_box_append(GTK_BOX(bar), gtk_image_new_from_icon_name("dialog-warning-symbolic"));
    gtk_box_append(GTK_BOX(bar),
                   g_object_new(GTK_TYPE_LABEL, "xalign", 0.0F, "hexpand", TRUE, "wrap", TRUE,
                                "wrap-mode", PANGO_WRAP_WORD_CHAR, NULL));
    gtk_box_append(self->places[GALVO_PLACE_NOTICES], bar);
    g_hash_table_insert(self->notices, g_strdup(name), bar);
  }

  GtkLabel *label = GTK_LABEL(gtk_widget_get_next_sibling(gtk_widget_get_first_child(bar)));
  if (!gtk_widget_has_css_class(bar, style))
    gtk_widget_set_css_classes(bar, (const char *[]){"notice", style, NULL});
  if (!g_str_equal(gtk_label_get_text(label), text))
    gtk_label_set_text(label, text);
  return bar;
}

void galvo_window_set_notice(GalvoWindow *self, const char *name, GalvoSeverity severity,
                             const char *text)
{
  if (severity == GALVO_SEVERITY_NONE)
    remove_notice(self, name);
  else
    show_notice(self, name, severity == GALVO_SEVERITY_ALARM ? "alarm" : "caution", text);
}

static void dismiss_error(GalvoWindow *self)
{
  remove_notice(self, "error");
}

void galvo_window_show_error(GalvoWindow *self, const GError *error)
{
  if (g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    return;
  dismiss_error(self);
  if (error == NULL)
    return;

  GtkWidget *button = gtk_button_new_with_label(_("Dismiss"));
  gtk_widget_set_valign(button, GTK_ALIGN_CENTER);
  gtk_widget_set_focus_on_click(button, FALSE);
  g_signal_connect_swapped(button, "clicked", G_CALLBACK(dismiss_error), self);
  gtk_box_append(GTK_BOX(show_notice(self, "error", "failure", error->message)), button);
}
