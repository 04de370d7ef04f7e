#include "app/connect/input-form.h"

#include <glib/gi18n.h>

#include "app/dialogs.h"
#include "session/input-map.h"

enum {
  N_COLUMNS = 4
};

struct _GalvoInputForm {
  GtkBox parent_instance;
  GtkDropDown *wiring;
  GtkGrid *grid;
  GalvoSource *source;
  GPtrArray *entries; /* for each input; NULL for a trigger */
  GPtrArray *presets; /* the names for each of the menu's items after the first */
};

G_DEFINE_FINAL_TYPE(GalvoInputForm, galvo_input_form, GTK_TYPE_BOX)

/* NULL empties every field. */
static void fill(GalvoInputForm *self, const char *const *names)
{
  for (guint i = 0; i < self->entries->len; i++)
    if (self->entries->pdata[i] != NULL)
      gtk_editable_set_text(self->entries->pdata[i], names != NULL ? names[i] : "");
}

static void on_wiring_chosen(GalvoInputForm *self)
{
  guint item = gtk_drop_down_get_selected(self->wiring);

  if (item >= 1 && item <= self->presets->len)
    fill(self, self->presets->pdata[item - 1]);
}

static void add_wirings(GalvoInputForm *self)
{
  g_autoptr(GtkStringList) titles = gtk_string_list_new(NULL);

  gtk_string_list_append(titles, _("As typed below"));
  for (const GalvoWiring *wiring = galvo_input_map_list_wirings(); wiring->title != NULL;
       wiring++) {
    GStrv names = galvo_input_map_from_wiring(self->source, wiring);

    if (names != NULL) {
      gtk_string_list_append(titles, _(wiring->title));
      g_ptr_array_add(self->presets, names);
    }
  }
  gtk_string_list_append(titles, _("The inputs’ own labels"));
  g_ptr_array_add(self->presets, NULL);
  gtk_drop_down_set_model(self->wiring, G_LIST_MODEL(titles));
  galvo_set_accessible_name(GTK_WIDGET(self->wiring), _("Wiring"));
  g_signal_connect_swapped(self->wiring, "notify::selected", G_CALLBACK(on_wiring_chosen), self);
}

static GtkWidget *add_field(GalvoInputForm *self, const char *input, int place)
{
  GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", input, "xalign", 1.0, "ellipsize",
                                  PANGO_ELLIPSIZE_END, "max-width-chars", 8, NULL);
  GtkWidget *entry = g_object_new(GTK_TYPE_ENTRY, "width-chars", 5, "max-width-chars", 5, "hexpand",
                                  TRUE, "activates-default", TRUE, NULL);
  g_autofree char *name = g_strdup_printf(_("Electrode on input %s"), input);

  galvo_set_accessible_name(entry, name);
  gtk_grid_attach(self->grid, label, place % N_COLUMNS * 2, place / N_COLUMNS, 1, 1);
  gtk_grid_attach(self->grid, entry, place % N_COLUMNS * 2 + 1, place / N_COLUMNS, 1, 1);
  return entry;
}

static void galvo_input_form_finalize(GObject *object)
{
  GalvoInputForm *self = GALVO_INPUT_FORM(object);

  g_object_unref(self->source);
  g_ptr_array_unref(self->entries);
  g_ptr_array_unref(self->presets);
  G_OBJECT_CLASS(galvo_input_form_parent_class)->finalize(object);
}

static void galvo_input_form_class_init(GalvoInputFormClass *class)
{
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->finalize = galvo_input_form_finalize;
  gtk_widget_class_set_template_from_resource(widget, "/org/galvo/Galvo/ui/input-form.ui");
  gtk_widget_class_bind_template_child(widget, GalvoInputForm, wiring);
  gtk_widget_class_bind_template_child(widget, GalvoInputForm, grid);
}

static void galvo_input_form_init(GalvoInputForm *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  self->entries = g_ptr_array_new();
  self->presets = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
}

GalvoInputForm *galvo_input_form_new(GalvoSource *source, const char *const *names)
{
  GalvoInputForm *self = g_object_new(GALVO_TYPE_INPUT_FORM, NULL);
  const GArray *inputs = galvo_source_get_info(source)->inputs;
  int place = 0;

  self->source = g_object_ref(source);
  for (guint i = 0; i < inputs->len; i++) {
    const GalvoSignal *input = &g_array_index(inputs, GalvoSignal, i);

    g_ptr_array_add(self->entries,
                    input->is_trigger ? NULL : add_field(self, input->label, place++));
  }
  add_wirings(self);
  fill(self, names);
  return self;
}

GStrv galvo_input_form_get_names(GalvoInputForm *self)
{
  GStrv names = g_new0(char *, self->entries->len + 1);

  for (guint i = 0; i < self->entries->len; i++) {
    GtkEditable *entry = self->entries->pdata[i];

    names[i] = g_strstrip(g_strdup(entry != NULL ? gtk_editable_get_text(entry) : ""));
  }
  return names;
}

void galvo_input_form_focus(GalvoInputForm *self, guint input)
{
  if (input < self->entries->len && self->entries->pdata[input] != NULL)
    gtk_widget_grab_focus(self->entries->pdata[input]);
}
