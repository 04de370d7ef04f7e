/* Saving asks inside the panel, so that the traces and the keys of a run stay within reach. */
#include <glib/gi18n.h>

#include "app/montage/panel-private.h"
#include "base/error.h"

static void warn(GalvoMontagePanel *self, const char *text)
{
  gtk_label_set_text(self->save_warning, text != NULL ? text : "");
  gtk_widget_set_visible(GTK_WIDGET(self->save_warning), text != NULL);
}

static void forget_warning(GalvoMontagePanel *self)
{
  g_clear_pointer(&self->to_replace, g_free);
  warn(self, NULL);
}

static void list_slots(GalvoMontagePanel *self)
{
  g_autoptr(GtkStringList) list =
      gtk_string_list_new((const char *const[]){_("Leave the keys as they are"), NULL});

  for (guint slot = 0; slot < GALVO_SLOT_COUNT; slot++)
    gtk_string_list_take(list,
                         g_strdup_printf(_("On key %s, for %s"), galvo_slot_get_key(slot),
                                         galvo_montage_control_get_slot(self->control, slot)));
  gtk_drop_down_set_model(self->slot, G_LIST_MODEL(list));
}

void galvo_montage_panel_begin_save(GalvoMontagePanel *self)
{
  const GalvoEditor *editor = galvo_montage_panel_get_editor(self);

  if (editor == NULL)
    return;
  list_slots(self);
  gtk_editable_set_text(self->save_name, galvo_editor_get_montage(editor)->name);
  forget_warning(self);
  gtk_widget_show(self->save_form);
  gtk_widget_grab_focus(GTK_WIDGET(self->save_name));
  gtk_widget_hide(self->tools);
}

static void hide_form(GalvoMontagePanel *self)
{
  gtk_widget_hide(self->save_form);
  gtk_widget_show(self->tools);
}

void galvo_montage_panel_end_save(GalvoMontagePanel *self)
{
  gtk_widget_grab_focus(GTK_WIDGET(self));
  hide_form(self);
}

void galvo_montage_panel_save(GalvoMontagePanel *self)
{
  GalvoMontageDesk *desk = galvo_montage_control_get_desk(self->control);
  g_autofree char *name = g_strstrip(g_strdup(gtk_editable_get_text(self->save_name)));
  g_autoptr(GError) error = NULL;

  if (desk == NULL)
    return;

  const char *own_name = galvo_editor_get_montage(galvo_montage_desk_get_editor(desk))->name;
  gboolean replace = g_str_equal(name, own_name) || g_strcmp0(name, self->to_replace) == 0;
  if (!galvo_montage_desk_save(desk, name, replace ? GALVO_REPLACE_EXISTING : GALVO_KEEP_EXISTING,
                               &error)) {
    gboolean taken = g_error_matches(error, GALVO_ERROR, GALVO_ERROR_EXISTS);
    g_autofree char *text = taken
                                ? g_strdup_printf(_("“%s” exists. Save again to replace it."), name)
                                : g_strdup(error->message);

    g_free(self->to_replace);
    self->to_replace = taken ? g_steal_pointer(&name) : NULL;
    warn(self, text);
    return;
  }

  g_autofree char *saved =
      g_strdup(galvo_editor_get_montage(galvo_montage_desk_get_editor(desk))->name);
  guint choice = gtk_drop_down_get_selected(self->slot);
  galvo_montage_panel_end_save(self);
  galvo_montage_control_publish_library(self->control);
  if (choice >= 1 && choice <= GALVO_SLOT_COUNT)
    galvo_montage_control_fill_slot(self->control, choice - 1, saved);
  else
    galvo_window_say(galvo_montage_control_get_window(self->control), _("Saved “%s”"), saved);
}

static gboolean on_form_key(GalvoMontagePanel *self, guint key)
{
  if (key != GDK_KEY_Escape)
    return GDK_EVENT_PROPAGATE;
  galvo_montage_panel_end_save(self);
  return GDK_EVENT_STOP;
}

void galvo_montage_panel_init_saving(GalvoMontagePanel *self)
{
  GtkEventController *keys = gtk_event_controller_key_new();

  g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_form_key), self);
  gtk_widget_add_controller(self->save_form, keys);
  g_signal_connect_swapped(self->save_name, "changed", G_CALLBACK(forget_warning), self);
  g_signal_connect(self, "map", G_CALLBACK(hide_form), NULL);
}
