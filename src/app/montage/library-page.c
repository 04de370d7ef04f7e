#include "app/montage/library-page.h"

#include <glib/gi18n.h>

#include "app/dialogs.h"
#include "app/montage/preview.h"
#include "base/text.h"

struct _GalvoMontageLibrary {
  GtkBox parent_instance;

  GalvoMontageControl *control;
  GArray *entries; /* of GalvoLibraryEntry */
  char *subject;   /* the montage that an open dialog is about */

  GtkEditable *search;
  GtkListView *list;
  GtkStringList *names;
  GtkSingleSelection *selection;
  GtkLabel *title, *channels;
  GalvoHeadMap *head_map;
  GtkBox *slots;
  GtkButton *delete_button;
};

G_DEFINE_FINAL_TYPE(GalvoMontageLibrary, galvo_montage_library, GTK_TYPE_BOX)

static GalvoStore *get_store(GalvoMontageLibrary *self)
{
  return galvo_montage_control_get_store(self->control);
}

static GalvoWindow *get_window(GalvoMontageLibrary *self)
{
  return galvo_montage_control_get_window(self->control);
}

static const char *get_selected(GalvoMontageLibrary *self)
{
  return gtk_string_list_get_string(self->names,
                                    gtk_single_selection_get_selected(self->selection));
}

static GalvoMontageOrigin find_origin(GalvoMontageLibrary *self, const char *name)
{
  for (guint i = 0; name != NULL && i < self->entries->len; i++)
    if (g_str_equal(g_array_index(self->entries, GalvoLibraryEntry, i).name, name))
      return g_array_index(self->entries, GalvoLibraryEntry, i).origin;
  return GALVO_MONTAGE_BUILT_IN;
}

static void show_slots(GalvoMontageLibrary *self, const char *selected)
{
  GtkWidget *button = gtk_widget_get_first_child(GTK_WIDGET(self->slots));

  for (guint slot = 0; button != NULL; slot++, button = gtk_widget_get_next_sibling(button)) {
    const char *name = galvo_montage_control_get_slot(self->control, slot);
    g_autofree char *text = g_strdup_printf(_("Key %s: %s"), galvo_slot_get_key(slot), name);

    gtk_toggle_button_set_active(GTK_TOGGLE_BUTTON(button), g_strcmp0(name, selected) == 0);
    gtk_widget_set_tooltip_text(button, text);
    galvo_set_accessible_name(button, text);
  }
}

static void show_selected(GalvoMontageLibrary *self)
{
  if (self->control == NULL || self->entries == NULL)
    return;

  GtkWidget *widget = GTK_WIDGET(self);
  const char *name = get_selected(self);
  GalvoMontageOrigin origin = find_origin(self, name);
  gboolean writable = get_store(self) != NULL;
  g_autoptr(GError) error = NULL;
  g_autoptr(GalvoMontage) montage =
      name != NULL ? galvo_store_get_montage(get_store(self), name, &error) : NULL;

  gtk_label_set_text(self->title, name != NULL ? name : _("No montage has such a name"));
  galvo_montage_preview(montage, self->head_map, self->channels);
  if (error != NULL)
    gtk_label_set_text(self->channels, error->message);
  show_slots(self, name);
  gtk_button_set_label(self->delete_button,
                       origin == GALVO_MONTAGE_CHANGED ? _("Restore _Default…") : _("_Delete…"));
  gtk_widget_action_set_enabled(widget, "library.use",
                                montage != NULL &&
                                    galvo_montage_control_get_desk(self->control) != NULL);
  gtk_widget_action_set_enabled(widget, "library.export", montage != NULL);
  gtk_widget_action_set_enabled(widget, "library.slot", montage != NULL && writable);
  gtk_widget_action_set_enabled(widget, "library.import", writable);
  gtk_widget_action_set_enabled(widget, "library.rename", origin == GALVO_MONTAGE_OWN);
  gtk_widget_action_set_enabled(widget, "library.delete", origin != GALVO_MONTAGE_BUILT_IN);
}

static void select_row(GalvoMontageLibrary *self, guint position)
{
  if (position >= g_list_model_get_n_items(G_LIST_MODEL(self->names)))
    return;
  gtk_single_selection_set_selected(self->selection, position);
  gtk_widget_activate_action(GTK_WIDGET(self->list), "list.scroll-to-item", "u", position);
}

/* Lists what the search finds, and selects @wanted if it is among that. */
static void fill_list(GalvoMontageLibrary *self, const char *wanted)
{
  g_autofree char *search = g_strstrip(galvo_text_fold(gtk_editable_get_text(self->search)));
  g_autoptr(GPtrArray) found = g_ptr_array_new();
  guint position = 0;

  for (guint i = 0; i < self->entries->len; i++) {
    char *name = g_array_index(self->entries, GalvoLibraryEntry, i).name;
    g_autofree char *key = galvo_text_fold(name);

    if (strstr(key, search) == NULL)
      continue;
    if (g_strcmp0(name, wanted) == 0)
      position = found->len;
    g_ptr_array_add(found, name);
  }
  g_ptr_array_add(found, NULL);
  gtk_string_list_splice(self->names, 0, g_list_model_get_n_items(G_LIST_MODEL(self->names)),
                         (const char *const *)found->pdata);
  select_row(self, position);
  show_selected(self);
}

static void reload(GalvoMontageLibrary *self, const char *wanted)
{
  g_autofree char *name = g_strdup(wanted);
  g_autoptr(GError) error = NULL;

  g_clear_pointer(&self->entries, g_array_unref);
  self->entries = galvo_store_list_montages(get_store(self), &error);
  if (self->entries == NULL) {
    galvo_window_show_error(get_window(self), error);
    self->entries = galvo_store_list_montages(NULL, NULL);
  }
  fill_list(self, name);
}

static void reveal(GalvoMontageLibrary *self, const char *name)
{
  gtk_editable_set_text(self->search, "");
  reload(self, name);
}

static void on_library_changed(GalvoMontageLibrary *self)
{
  if (gtk_widget_get_mapped(GTK_WIDGET(self)))
    reload(self, get_selected(self));
}

static void on_map(GalvoMontageLibrary *self)
{
  const GalvoEditor *editor = galvo_montage_control_get_editor(self->control);

  reveal(self, editor != NULL ? galvo_editor_get_montage(editor)->name : NULL);
}

static void on_search_changed(GalvoMontageLibrary *self)
{
  if (self->entries != NULL)
    fill_list(self, NULL);
}

static gboolean on_search_key(GalvoMontageLibrary *self, guint key)
{
  if (key != GDK_KEY_Up && key != GDK_KEY_Down)
    return GDK_EVENT_PROPAGATE;
  select_row(self, gtk_single_selection_get_selected(self->selection) + (key == GDK_KEY_Down) -
                       (key == GDK_KEY_Up));
  return GDK_EVENT_STOP;
}

static void on_activated(GalvoMontageLibrary *self)
{
  gtk_widget_activate_action(GTK_WIDGET(self), "library.use", NULL);
}

static void on_setup_row(GalvoMontageLibrary *self G_GNUC_UNUSED, GtkListItem *item)
{
  GtkBox *row = g_object_new(GTK_TYPE_BOX, "spacing", 12, NULL);
  GtkWidget *note = gtk_label_new(NULL);

  gtk_widget_add_css_class(note, "dim-label");
  gtk_box_append(row, g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "hexpand", TRUE, "ellipsize",
                                   PANGO_ELLIPSIZE_END, NULL));
  gtk_box_append(row, note);
  gtk_list_item_set_child(item, GTK_WIDGET(row));
}

static void on_bind_row(GalvoMontageLibrary *self, GtkListItem *item)
{
  static const char *const origins[] = {
      [GALVO_MONTAGE_BUILT_IN] = N_("built in"),
      [GALVO_MONTAGE_CHANGED] = N_("changed"),
      [GALVO_MONTAGE_OWN] = N_("yours"),
  };
  GtkWidget *row = gtk_list_item_get_child(item);
  const char *name = gtk_string_object_get_string(gtk_list_item_get_item(item));
  const char *origin = _(origins[find_origin(self, name)]);
  int slot = galvo_montage_control_find_slot(self->control, name);
  g_autofree char *note =
      slot >= 0 ? g_strdup_printf(_("key %s · %s"), galvo_slot_get_key((guint)slot), origin)
                : g_strdup(origin);

  gtk_label_set_text(GTK_LABEL(gtk_widget_get_first_child(row)), name);
  gtk_label_set_text(GTK_LABEL(gtk_widget_get_last_child(row)), note);
}

void galvo_montage_library_fill_slot(GalvoMontageLibrary *self, guint slot)
{
  g_autofree char *name = g_strdup(get_selected(self));

  if (name != NULL)
    galvo_montage_control_fill_slot(self->control, slot, name);
}

static void finish(GalvoMontageLibrary *self, const GError *error, const char *name)
{
  if (error != NULL) {
    galvo_window_show_error(get_window(self), error);
    return;
  }
  galvo_montage_control_publish_library(self->control);
  reveal(self, name);
}

static void import_file(GalvoMontageLibrary *self, const char *path)
{
  g_autoptr(GError) error = NULL;
  g_autofree char *name = galvo_store_import_montage(get_store(self), path, &error);

  if (name != NULL)
    galvo_window_say(get_window(self), _("Imported “%s”"), name);
  finish(self, error, name);
}

static void export_file(GalvoMontageLibrary *self, const char *path)
{
  g_autoptr(GError) error = NULL;

  if (galvo_store_export_montage(get_store(self), self->subject, path, GALVO_REPLACE_EXISTING,
                                 &error))
    galvo_window_say(get_window(self), _("Exported “%s”"), self->subject);
  else
    galvo_window_show_error(get_window(self), error);
}

static void rename_subject(GalvoMontageLibrary *self, const char *new_name)
{
  GalvoMontageDesk *desk = galvo_montage_control_get_desk(self->control);
  g_autoptr(GError) error = NULL;

  if (desk != NULL)
    galvo_montage_desk_rename(desk, self->subject, new_name, &error);
  else
    galvo_store_rename_montage(get_store(self), self->subject, new_name, &error);
  finish(self, error, new_name);
}

static void delete_subject(GalvoMontageLibrary *self)
{
  GalvoMontageDesk *desk = galvo_montage_control_get_desk(self->control);
  g_autoptr(GError) error = NULL;

  if (desk != NULL)
    galvo_montage_desk_delete(desk, self->subject, &error);
  else
    galvo_store_delete_montage(get_store(self), self->subject, &error);
  finish(self, error, self->subject);
}

static void ask_to_delete(GalvoMontageLibrary *self)
{
  gboolean own = find_origin(self, self->subject) == GALVO_MONTAGE_OWN;
  g_autofree char *heading =
      g_strdup_printf(own ? _("Delete “%s”?") : _("Restore the Built-In “%s”?"), self->subject);

  galvo_confirm(GTK_WIDGET(self), heading,
                own ? _("Recordings that were made with it stay as they are.")
                    : _("Your changes to this montage will be lost."),
                own ? _("_Delete") : _("_Restore"), G_CALLBACK(delete_subject), self);
}

static void run_action(GtkWidget *widget, const char *action, GVariant *parameter)
{
  GalvoMontageLibrary *self = GALVO_MONTAGE_LIBRARY(widget);

  g_free(self->subject);
  self->subject = g_strdup(get_selected(self));
  if (g_str_equal(action, "library.import")) {
    galvo_choose_file(widget, _("Import a Montage"),
                      (const char *const[]){".montage", ".txt", NULL}, G_CALLBACK(import_file),
                      self);
  } else if (g_str_equal(action, "library.export")) {
    g_autofree char *file = g_strdelimit(g_strconcat(self->subject, ".montage", NULL), "/", '-');
    galvo_choose_save_file(widget, _("Export the Montage"), file + strspn(file, "."),
                           G_CALLBACK(export_file), self);
  } else if (g_str_equal(action, "library.rename")) {
    galvo_ask_text(widget, _("Rename the Montage"), self->subject, _("_Rename"),
                   G_CALLBACK(rename_subject), self);
  } else if (g_str_equal(action, "library.delete")) {
    ask_to_delete(self);
  } else if (g_str_equal(action, "library.slot")) {
    galvo_montage_library_fill_slot(self, g_variant_get_uint32(parameter));
  } else {
    galvo_montage_control_select(self->control, self->subject);
    galvo_window_show_page(get_window(self), "traces");
  }
}

static gboolean grab_focus(GtkWidget *widget)
{
  return gtk_widget_grab_focus(GTK_WIDGET(GALVO_MONTAGE_LIBRARY(widget)->search));
}

static void dispose(GObject *object)
{
  GalvoMontageLibrary *self = GALVO_MONTAGE_LIBRARY(object);

  g_clear_object(&self->control);
  g_clear_pointer(&self->entries, g_array_unref);
  g_clear_pointer(&self->subject, g_free);
  G_OBJECT_CLASS(galvo_montage_library_parent_class)->dispose(object);
}

static void galvo_montage_library_class_init(GalvoMontageLibraryClass *class)
{
  static const char *const actions[] = {"library.use", "library.import", "library.export",
                                        "library.rename", "library.delete"};
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->dispose = dispose;
  widget_class->grab_focus = grab_focus;
  for (gsize i = 0; i < G_N_ELEMENTS(actions); i++)
    gtk_widget_class_install_action(widget_class, actions[i], NULL, run_action);
  gtk_widget_class_install_action(widget_class, "library.slot", "u", run_action);

  g_type_ensure(GALVO_TYPE_HEAD_MAP);
  gtk_widget_class_set_template_from_resource(widget_class,
                                              "/org/galvo/Galvo/ui/montage-library.ui");
#define BIND(child) gtk_widget_class_bind_template_child(widget_class, GalvoMontageLibrary, child)
  BIND(search);
  BIND(list);
  BIND(names);
  BIND(selection);
  BIND(title);
  BIND(channels);
  BIND(head_map);
  BIND(slots);
  BIND(delete_button);
#undef BIND
  gtk_widget_class_bind_template_callback(widget_class, on_map);
  gtk_widget_class_bind_template_callback(widget_class, on_search_changed);
  gtk_widget_class_bind_template_callback(widget_class, on_search_key);
  gtk_widget_class_bind_template_callback(widget_class, on_activated);
  gtk_widget_class_bind_template_callback(widget_class, on_setup_row);
  gtk_widget_class_bind_template_callback(widget_class, on_bind_row);
  gtk_widget_class_bind_template_callback(widget_class, show_selected);
}

static void galvo_montage_library_init(GalvoMontageLibrary *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  for (guint slot = 0; slot < GALVO_SLOT_COUNT; slot++) {
    GtkWidget *button = gtk_toggle_button_new_with_label(galvo_slot_get_key(slot));

    gtk_actionable_set_action_target(GTK_ACTIONABLE(button), "u", slot);
    gtk_actionable_set_action_name(GTK_ACTIONABLE(button), "library.slot");
    gtk_box_append(self->slots, button);
  }
}

GtkWidget *galvo_montage_library_new(GalvoMontageControl *control)
{
  GalvoMontageLibrary *self = g_object_new(GALVO_TYPE_MONTAGE_LIBRARY, NULL);

  self->control = g_object_ref(control);
  g_signal_connect_object(control, "library-changed", G_CALLBACK(on_library_changed), self,
                          G_CONNECT_SWAPPED);
  return GTK_WIDGET(self);
}
