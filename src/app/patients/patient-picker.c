#include "app/patients/patient-picker.h"

#include "app/dialogs.h"
#include "app/patients/patient-form.h"
#include "app/patients/patient-list.h"

struct _GalvoPatientPicker {
  AdwWindow parent_instance;

  GalvoStore *store;
  GalvoPatient *newcomer;
  GalvoPatientList *list;
  GtkWidget *choose_button, *new_button;
};

G_DEFINE_FINAL_TYPE(GalvoPatientPicker, galvo_patient_picker, ADW_TYPE_WINDOW)

static void choose(GalvoPatientPicker *self, gint64 patient_id)
{
  g_autoptr(GalvoPatientPicker) kept = g_object_ref(self);

  gtk_widget_hide(GTK_WIDGET(kept));
  g_signal_emit_by_name(kept, "chosen", patient_id);
  gtk_window_destroy(GTK_WINDOW(kept));
}

static void on_new(GalvoPatientPicker *self)
{
  const char *words = galvo_patient_list_get_search(self->list);
  g_autoptr(GalvoPatient) typed = *words != '\0' ? galvo_patient_from_search(words) : NULL;
  GtkWidget *form = galvo_patient_form_present(GTK_WIDGET(self), self->store,
                                               typed != NULL ? typed : self->newcomer);

  g_signal_connect_object(form, "chosen", G_CALLBACK(choose), self, G_CONNECT_SWAPPED);
}

static void on_choose(GalvoPatientPicker *self)
{
  gint64 patient_id = galvo_patient_list_get_selected(self->list);

  if (patient_id != 0)
    choose(self, patient_id);
  else if (self->newcomer != NULL)
    on_new(self);
}

static void on_selected(GalvoPatientPicker *self)
{
  gtk_widget_set_sensitive(self->choose_button, galvo_patient_list_get_selected(self->list) != 0);
}

static void galvo_patient_picker_finalize(GObject *object)
{
  galvo_patient_free(GALVO_PATIENT_PICKER(object)->newcomer);
  G_OBJECT_CLASS(galvo_patient_picker_parent_class)->finalize(object);
}

static void galvo_patient_picker_class_init(GalvoPatientPickerClass *klass)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

  G_OBJECT_CLASS(klass)->finalize = galvo_patient_picker_finalize;
  g_type_ensure(GALVO_TYPE_PATIENT_LIST);
  g_signal_new("chosen", GALVO_TYPE_PATIENT_PICKER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
               G_TYPE_NONE, 1, G_TYPE_INT64);
  gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
  gtk_widget_class_set_template_from_resource(widget_class,
                                              "/org/galvo/Galvo/ui/patient-picker.ui");
  gtk_widget_class_bind_template_child(widget_class, GalvoPatientPicker, list);
  gtk_widget_class_bind_template_child(widget_class, GalvoPatientPicker, choose_button);
  gtk_widget_class_bind_template_child(widget_class, GalvoPatientPicker, new_button);
  gtk_widget_class_bind_template_callback(widget_class, on_new);
  gtk_widget_class_bind_template_callback(widget_class, on_choose);
  gtk_widget_class_bind_template_callback(widget_class, on_selected);
  gtk_widget_class_bind_template_callback(widget_class, gtk_window_close);
}

static void galvo_patient_picker_init(GalvoPatientPicker *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *galvo_patient_picker_present(GtkWidget *parent, GalvoStore *store, const char *title,
                                        const char *verb, GalvoPatient *newcomer)
{
  GalvoPatientPicker *self = g_object_new(GALVO_TYPE_PATIENT_PICKER, "title", title, NULL);

  self->store = store;
  self->newcomer = newcomer;
  gtk_button_set_label(GTK_BUTTON(self->choose_button), verb);
  gtk_widget_set_visible(self->new_button, newcomer != NULL);
  galvo_patient_list_set_store(self->list, store);
  galvo_patient_list_show(self->list, 0);
  gtk_widget_grab_focus(GTK_WIDGET(self->list));
  galvo_present_dialog(parent, GTK_WINDOW(self));
  return GTK_WIDGET(self);
}
