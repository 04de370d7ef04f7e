#include "app/patients/patient-list.h"

#include <glib/gi18n.h>

#include "app/patients/rows.h"

#define MOST_ROWS 50

struct _GalvoPatientList {
  GtkBox parent_instance;

  GalvoStore *store;
  gboolean filling;
  GtkEditable *search;
  GtkScrolledWindow *scroller;
  GtkListBox *list;
  GtkLabel *count;
};

G_DEFINE_FINAL_TYPE(GalvoPatientList, galvo_patient_list, GTK_TYPE_BOX)

void galvo_patient_list_set_store(GalvoPatientList *self, GalvoStore *store)
{
  self->store = store;
}

gint64 galvo_patient_list_get_selected(GalvoPatientList *self)
{
  GtkListBoxRow *row = gtk_list_box_get_selected_row(self->list);

  return row != NULL ? galvo_row_get_id(row) : 0;
}

const char *galvo_patient_list_get_search(GalvoPatientList *self)
{
  return gtk_editable_get_text(self->search);
}

static char *describe_count(GalvoPatientList *self, guint total)
{
  if (total == 0)
    return g_strdup(*galvo_patient_list_get_search(self) != '\0' ? _("No patient matches")
                                                                 : _("No patients yet"));
  if (total > MOST_ROWS)
    return g_strdup_printf(_("The first %d of %u; type to narrow them down"), MOST_ROWS, total);
  return g_strdup_printf(ngettext("%u patient", "%u patients", total), total);
}

static void add_row(GalvoPatientList *self, const GalvoPatient *patient, int place, gboolean select)
{
  GtkWidget *row = galvo_patient_row_new(patient);

  gtk_list_box_insert(self->list, row, place);
  if (select)
    gtk_list_box_select_row(self->list, GTK_LIST_BOX_ROW(row));
}

/* Selects @wanted_id, or else the best match if @or_first is set. */
static void fill(GalvoPatientList *self, gint64 wanted_id, gboolean or_first)
{
  g_autoptr(GError) error = NULL;
  guint total = 0;
  g_autoptr(GPtrArray) patients = galvo_store_search_patients(
      self->store, galvo_patient_list_get_search(self), MOST_ROWS, &total, &error);
  g_autofree char *count = describe_count(self, total);

  if (gtk_widget_get_focus_child(GTK_WIDGET(self->list)) != NULL)
    gtk_widget_grab_focus(GTK_WIDGET(self->search));
  self->filling = TRUE;
  galvo_remove_all_rows(self->list);
  for (guint i = 0; patients != NULL && i < patients->len; i++) {
    const GalvoPatient *patient = patients->pdata[i];
    add_row(self, patient, -1, patient->id == wanted_id || (or_first && i == 0));
  }
  if (wanted_id != galvo_patient_list_get_selected(self) && wanted_id != 0) {
    g_autoptr(GalvoPatient) wanted = galvo_store_get_patient(self->store, wanted_id, NULL);
    if (wanted != NULL && !wanted->deleted)
      add_row(self, wanted, 0, TRUE);
  }
  self->filling = FALSE;
  gtk_label_set_text(self->count, error != NULL ? error->message : count);
  g_signal_emit_by_name(self, "selected");
}

void galvo_patient_list_show(GalvoPatientList *self, gint64 patient_id)
{
  fill(self, patient_id, FALSE);
}

void galvo_patient_list_clear_search(GalvoPatientList *self)
{
  self->filling = TRUE;
  gtk_editable_set_text(self->search, "");
  self->filling = FALSE;
}

static void on_search_changed(GalvoPatientList *self)
{
  if (self->filling)
    return;
  fill(self, 0, *galvo_patient_list_get_search(self) != '\0');
  gtk_adjustment_set_value(gtk_scrolled_window_get_vadjustment(self->scroller), 0);
}

static void on_row_selected(GalvoPatientList *self)
{
  if (!self->filling)
    g_signal_emit_by_name(self, "selected");
}

static void on_activated(GalvoPatientList *self)
{
  g_signal_emit_by_name(self, "activated");
}

static void on_stopped(GalvoPatientList *self)
{
  g_signal_emit_by_name(self, "dismissed");
}

static gboolean on_search_key(GalvoPatientList *self, guint key)
{
  if (key != GDK_KEY_Down && key != GDK_KEY_Up)
    return GDK_EVENT_PROPAGATE;

  GtkListBoxRow *selected = gtk_list_box_get_selected_row(self->list);
  int place =
      selected == NULL ? 0 : gtk_list_box_row_get_index(selected) + (key == GDK_KEY_Down ? 1 : -1);
  GtkListBoxRow *row = gtk_list_box_get_row_at_index(self->list, MAX(place, 0));
  graphene_rect_t bounds;
  if (row == NULL)
    return GDK_EVENT_STOP;

  gtk_list_box_select_row(self->list, row);
  if (gtk_widget_compute_bounds(GTK_WIDGET(row), GTK_WIDGET(self->list), &bounds))
    gtk_adjustment_clamp_page(gtk_scrolled_window_get_vadjustment(self->scroller), bounds.origin.y,
                              bounds.origin.y + bounds.size.height);
  return GDK_EVENT_STOP;
}

/* The list is one stop for Tab, however long it is. */
static gboolean on_list_key(GalvoPatientList *self, guint key)
{
  if (key == GDK_KEY_ISO_Left_Tab)
    return gtk_widget_grab_focus(GTK_WIDGET(self->search));
  if (key != GDK_KEY_Tab)
    return GDK_EVENT_PROPAGATE;
  gtk_widget_set_can_focus(GTK_WIDGET(self->scroller), FALSE);
  gtk_widget_child_focus(GTK_WIDGET(gtk_widget_get_root(GTK_WIDGET(self))), GTK_DIR_TAB_FORWARD);
  gtk_widget_set_can_focus(GTK_WIDGET(self->scroller), TRUE);
  return GDK_EVENT_STOP;
}

static gboolean galvo_patient_list_grab_focus(GtkWidget *widget)
{
  GalvoPatientList *self = GALVO_PATIENT_LIST(widget);

  gtk_editable_select_region(self->search, 0, -1);
  return gtk_widget_grab_focus(GTK_WIDGET(self->search));
}

static void galvo_patient_list_dispose(GObject *object)
{
  GALVO_PATIENT_LIST(object)->filling = TRUE;
  G_OBJECT_CLASS(galvo_patient_list_parent_class)->dispose(object);
}

static void galvo_patient_list_class_init(GalvoPatientListClass *klass)
{
  static const char *const signals[] = {"selected", "activated", "dismissed"};
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

  G_OBJECT_CLASS(klass)->dispose = galvo_patient_list_dispose;
  widget_class->grab_focus = galvo_patient_list_grab_focus;
  for (gsize i = 0; i < G_N_ELEMENTS(signals); i++)
    g_signal_new(signals[i], GALVO_TYPE_PATIENT_LIST, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                 G_TYPE_NONE, 0);
  gtk_widget_class_set_template_from_resource(widget_class, "/org/galvo/Galvo/ui/patient-list.ui");
  gtk_widget_class_bind_template_child(widget_class, GalvoPatientList, search);
  gtk_widget_class_bind_template_child(widget_class, GalvoPatientList, scroller);
  gtk_widget_class_bind_template_child(widget_class, GalvoPatientList, list);
  gtk_widget_class_bind_template_child(widget_class, GalvoPatientList, count);
  gtk_widget_class_bind_template_callback(widget_class, on_search_changed);
  gtk_widget_class_bind_template_callback(widget_class, on_search_key);
  gtk_widget_class_bind_template_callback(widget_class, on_list_key);
  gtk_widget_class_bind_template_callback(widget_class, on_row_selected);
  gtk_widget_class_bind_template_callback(widget_class, on_activated);
  gtk_widget_class_bind_template_callback(widget_class, on_stopped);
}

static void galvo_patient_list_init(GalvoPatientList *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}
