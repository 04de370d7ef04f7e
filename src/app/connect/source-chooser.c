#include "app/connect/source-chooser.h"

#include <glib/gi18n.h>

#include "app/dialogs.h"
#include "base/error.h"
#include "base/program.h"
#include "devices/driver.h"

enum {
  RESCAN_S = 2
};

/* How the drivers are presented, in the list's order. */
typedef struct {
  const char *scheme;
  const char *way;
  const char *address_title; /* NULL if it has no address */
  gboolean is_path;
  const char *help;
} Kind;

static const Kind kinds[] = {
    {"biosemi", N_("USB"), NULL, FALSE,
     N_("Plug in the USB receiver, switch the amplifier on, and close ActiView.")},
    {"cyton", N_("USB dongle"), N_("_Serial port"), FALSE,
     N_("Set the dongle’s switch to GPIO 6 and the board’s to PC.")},
    {"cap", N_("Serial port, pipe or file"), N_("_Port or file"), TRUE,
     N_("A layout names and places the cap’s electrodes.")},
    {"actiview", N_("Network"), N_("_Host and port"), FALSE,
     N_("The options must give the channels and the rate of ActiView’s TCP server.")},
    {"rda", N_("Network"), N_("_Host and port"), FALSE,
     N_("Enable Remote Data Access in BrainVision Recorder, and start monitoring.")},
    {"replay", N_("File"), N_("_File"), TRUE,
     N_("The file plays at its own pace and is recorded into a new session.")},
    {"sim", N_("No hardware"), NULL, FALSE,
     N_("A model of a patient and an amplifier. What it records is marked as simulated.")},
};

struct _GalvoSourceChooser {
  GtkBox parent_instance;
  GtkListBox *list;
  GtkLabel *help, *address_label, *syntax;
  GtkWidget *address_box, *browse;
  GtkEntry *address, *options;

  GSettings *settings;
  GPtrArray *choices; /* a specification for each row */
  guint n_found;      /* the first rows are devices that are plugged in */
  guint rescan_source;
};

G_DEFINE_FINAL_TYPE(GalvoSourceChooser, galvo_source_chooser, GTK_TYPE_BOX)

static const Kind *find_kind(const char *specification, const char **arguments)
{
  const GalvoDriver *driver = galvo_driver_find(specification, arguments);

  for (gsize i = 0; driver != NULL && i < G_N_ELEMENTS(kinds); i++)
    if (g_str_equal(kinds[i].scheme, driver->scheme))
      return &kinds[i];
  return NULL;
}

static const char *get_choice(GalvoSourceChooser *self)
{
  GtkListBoxRow *row = gtk_list_box_get_selected_row(self->list);

  return row != NULL ? self->choices->pdata[gtk_list_box_row_get_index(row)] : NULL;
}

/* Splits @arguments into the address, which is returned, and the options. */
static char *split(const Kind *kind, const char *arguments, const char **options)
{
  g_autoptr(GalvoSourceOptions) parsed =
      galvo_source_options_parse(kind->scheme, arguments, kind->address_title != NULL, NULL);
  const char *address = parsed != NULL ? galvo_source_options_get_address(parsed) : arguments;

  *options = arguments + strlen(address);
  *options += **options == ',';
  return g_strdup(address);
}

/* The arguments that this kind of source last had. */
static char *recall(GalvoSourceChooser *self, const Kind *kind)
{
  g_auto(GStrv) recent = g_settings_get_strv(self->settings, "recent-sources");
  const char *arguments;

  for (char **specification = recent; *specification != NULL; specification++)
    if (find_kind(*specification, &arguments) == kind)
      return g_strdup(arguments);
  return g_strdup("");
}

static void show_example(GalvoSourceChooser *self, const Kind *kind)
{
  const char *options;
  const GalvoDriver *driver = galvo_driver_find(kind->scheme, &options);
  g_autofree char *address = split(kind, driver->example, &options);
  g_autofree char *syntax = g_strdup_printf("%s:%s", driver->scheme, driver->syntax);

  gtk_entry_set_placeholder_text(self->address, address);
  gtk_entry_set_placeholder_text(self->options, options);
  gtk_label_set_text(self->syntax, syntax);
}

static void on_row_selected(GalvoSourceChooser *self, GtkListBoxRow *row)
{
  if (row == NULL || self->choices == NULL)
    return;

  const char *found;
  const char *options;
  const Kind *kind = find_kind(get_choice(self), &found);
  g_autofree char *last = recall(self, kind);
  g_autofree char *address = split(kind, last, &options);

  gtk_label_set_text(self->help, _(kind->help));
  gtk_widget_set_visible(GTK_WIDGET(self->address_label), kind->address_title != NULL);
  gtk_widget_set_visible(self->address_box, kind->address_title != NULL);
  gtk_widget_set_visible(self->browse, kind->is_path);
  if (kind->address_title != NULL)
    gtk_label_set_text_with_mnemonic(self->address_label, _(kind->address_title));
  gtk_editable_set_text(GTK_EDITABLE(self->address), *found != '\0' ? found : address);
  gtk_editable_set_text(GTK_EDITABLE(self->options), options);
  show_example(self, kind);
}

static void insert_row(GalvoSourceChooser *self, guint index, const char *specification,
                       const char *title, const char *detail)
{
  GtkBox *box = g_object_new(GTK_TYPE_BOX, "spacing", 12, NULL);
  GtkWidget *row = g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", box, "activatable", FALSE, NULL);
  GtkWidget *side = g_object_new(GTK_TYPE_LABEL, "label", detail, "ellipsize",
                                 PANGO_ELLIPSIZE_MIDDLE, "hexpand", TRUE, "xalign", 1.0, NULL);
  g_autofree char *name = g_strdup_printf("%s, %s", title, detail);

  gtk_widget_add_css_class(side, "dim-label");
  gtk_box_append(box, gtk_label_new(title));
  gtk_box_append(box, side);
  galvo_set_accessible_name(row, name);
  g_ptr_array_insert(self->choices, (int)index, g_strdup(specification));
  gtk_list_box_insert(self->list, row, (int)index);
}

static void select_row(GalvoSourceChooser *self, guint index)
{
  gtk_list_box_select_row(self->list, gtk_list_box_get_row_at_index(self->list, (int)index));
}

static gboolean is_listed(GalvoSourceChooser *self, const GArray *found)
{
  for (guint i = 0; i < MIN(found->len, self->n_found); i++)
    if (!g_str_equal(self->choices->pdata[i],
                     g_array_index(found, GalvoFoundDevice, i).specification))
      return FALSE;
  return found->len == self->n_found;
}

static gboolean rescan(GalvoSourceChooser *self)
{
  g_autoptr(GArray) found = galvo_driver_scan_all();

  if (is_listed(self, found))
    return G_SOURCE_CONTINUE;
  for (; self->n_found > 0; self->n_found--) {
    gtk_list_box_remove(self->list, GTK_WIDGET(gtk_list_box_get_row_at_index(self->list, 0)));
    g_ptr_array_remove_index(self->choices, 0);
  }
  for (; self->n_found < found->len; self->n_found++) {
    const GalvoFoundDevice *device = &g_array_index(found, GalvoFoundDevice, self->n_found);
    const char *port;

    galvo_driver_find(device->specification, &port);

    g_autofree char *detail =
        *port != '\0' ? g_strdup_printf(_("Plugged in at %s"), port) : g_strdup(_("Plugged in"));
    insert_row(self, self->n_found, device->specification, device->title, detail);
  }
  if (get_choice(self) == NULL)
    select_row(self, 0);
  return G_SOURCE_CONTINUE;
}

/* The kind that was used last, as it is plugged in now if it is; else the first row. */
static void select_last_used(GalvoSourceChooser *self)
{
  g_auto(GStrv) recent = g_settings_get_strv(self->settings, "recent-sources");
  const char *arguments;
  const Kind *last = recent[0] != NULL ? find_kind(recent[0], &arguments) : NULL;
  guint index = 0;

  while (last != NULL && find_kind(self->choices->pdata[index], &arguments) != last)
    index++;
  for (guint i = 0; last != NULL && i < self->n_found; i++)
    if (g_str_has_prefix(recent[0], self->choices->pdata[i]))
      index = i;
  select_row(self, index);
}

static void on_file_chosen(GalvoSourceChooser *self, const char *path)
{
  if (self->choices != NULL)
    gtk_editable_set_text(GTK_EDITABLE(self->address), path);
}

static void browse(GalvoSourceChooser *self)
{
  galvo_choose_file(GTK_WIDGET(self), _("Choose a File"), NULL, G_CALLBACK(on_file_chosen), self);
}

static void galvo_source_chooser_dispose(GObject *object)
{
  GalvoSourceChooser *self = GALVO_SOURCE_CHOOSER(object);

  g_clear_handle_id(&self->rescan_source, g_source_remove);
  g_clear_pointer(&self->choices, g_ptr_array_unref);
  g_clear_object(&self->settings);
  G_OBJECT_CLASS(galvo_source_chooser_parent_class)->dispose(object);
}

static void galvo_source_chooser_class_init(GalvoSourceChooserClass *class)
{
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->dispose = galvo_source_chooser_dispose;
  gtk_widget_class_set_template_from_resource(widget, "/org/galvo/Galvo/ui/source-chooser.ui");
  gtk_widget_class_bind_template_child(widget, GalvoSourceChooser, list);
  gtk_widget_class_bind_template_child(widget, GalvoSourceChooser, help);
  gtk_widget_class_bind_template_child(widget, GalvoSourceChooser, address_label);
  gtk_widget_class_bind_template_child(widget, GalvoSourceChooser, syntax);
  gtk_widget_class_bind_template_child(widget, GalvoSourceChooser, address_box);
  gtk_widget_class_bind_template_child(widget, GalvoSourceChooser, browse);
  gtk_widget_class_bind_template_child(widget, GalvoSourceChooser, address);
  gtk_widget_class_bind_template_child(widget, GalvoSourceChooser, options);
}

/* A list's row takes Enter for itself, though here it should connect. Tab would choose the next
 * row, so that no source's fields could be reached but the last one's. */
static gboolean on_list_key(GalvoSourceChooser *self, guint key)
{
  if (key == GDK_KEY_Tab) {
    GtkWidget *address = GTK_WIDGET(self->address);

    gtk_widget_grab_focus(gtk_widget_is_visible(address) ? address : GTK_WIDGET(self->options));
    return GDK_EVENT_STOP;
  }
  if (key != GDK_KEY_Return && key != GDK_KEY_KP_Enter)
    return GDK_EVENT_PROPAGATE;
  gtk_widget_activate_default(GTK_WIDGET(self));
  return GDK_EVENT_STOP;
}

static void galvo_source_chooser_init(GalvoSourceChooser *self)
{
  GtkEventController *keys = gtk_event_controller_key_new();

  gtk_widget_init_template(GTK_WIDGET(self));
  self->settings = galvo_program_settings("connect");
  self->choices = g_ptr_array_new_with_free_func(g_free);
  gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
  g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_list_key), self);
  gtk_widget_add_controller(GTK_WIDGET(self->list), keys);
  g_signal_connect_swapped(self->list, "row-selected", G_CALLBACK(on_row_selected), self);
  g_signal_connect_swapped(self->browse, "clicked", G_CALLBACK(browse), self);

  for (guint i = 0; i < G_N_ELEMENTS(kinds); i++) {
    const char *none;

    insert_row(self, i, kinds[i].scheme, _(galvo_driver_find(kinds[i].scheme, &none)->title),
               _(kinds[i].way));
  }
  rescan(self);
  select_last_used(self);
  self->rescan_source = g_timeout_add_seconds(RESCAN_S, G_SOURCE_FUNC(rescan), self);
}

char *galvo_source_chooser_get_specification(GalvoSourceChooser *self, GError **error)
{
  const char *found;

  if (get_choice(self) == NULL) {
    galvo_fail(error, GALVO_ERROR_USAGE, _("Choose a source from the list."));
    return NULL;
  }

  const Kind *kind = find_kind(get_choice(self), &found);
  g_autofree char *address =
      g_strstrip(g_strdup(gtk_editable_get_text(GTK_EDITABLE(self->address))));
  g_autofree char *options =
      g_strstrip(g_strdup(gtk_editable_get_text(GTK_EDITABLE(self->options))));
  if (kind->address_title != NULL && *address == '\0') {
    gtk_widget_grab_focus(GTK_WIDGET(self->address));
    galvo_fail(error, GALVO_ERROR_USAGE, _("Fill in “%s” first."),
               gtk_label_get_text(self->address_label));
    return NULL;
  }
  return g_strconcat(kind->scheme, ":", address, *address != '\0' && *options != '\0' ? "," : "",
                     options, NULL);
}

void galvo_source_chooser_remember(GalvoSourceChooser *self, const char *specification)
{
  g_auto(GStrv) earlier = g_settings_get_strv(self->settings, "recent-sources");
  g_autoptr(GPtrArray) recent = g_ptr_array_new_null_terminated(1, NULL, TRUE);
  const char *arguments;

  g_ptr_array_add(recent, (char *)specification);
  for (char **other = earlier; *other != NULL; other++)
    if (find_kind(*other, &arguments) != find_kind(specification, &arguments))
      g_ptr_array_add(recent, *other);
  g_settings_set_strv(self->settings, "recent-sources", (const char *const *)recent->pdata);
}

void galvo_source_chooser_focus(GalvoSourceChooser *self)
{
  GtkListBoxRow *row = gtk_list_box_get_selected_row(self->list);

  gtk_widget_grab_focus(row != NULL ? GTK_WIDGET(row) : GTK_WIDGET(self->options));
}
