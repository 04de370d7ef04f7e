#include "app/patients/ledgers.h"

#include <glib/gi18n.h>

#include "app/dialogs.h"
#include "app/patients/errand.h"
#include "app/patients/rows.h"
#include "store/audit.h"
#include "store/trash.h"

#define MOST_ENTRIES 300

static GtkListBox *present_ledger(GtkWidget *origin, const char *title, const char *note,
                                  const char *if_empty)
{
  g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource("/org/galvo/Galvo/ui/ledger.ui");
  GtkWindow *window = GTK_WINDOW(gtk_builder_get_object(builder, "window"));
  GtkListBox *list = GTK_LIST_BOX(gtk_builder_get_object(builder, "list"));

  gtk_window_set_title(window, title);
  gtk_label_set_text(GTK_LABEL(gtk_builder_get_object(builder, "note")), note);
  gtk_label_set_text(GTK_LABEL(gtk_builder_get_object(builder, "empty")), if_empty);
  galvo_set_accessible_name(GTK_WIDGET(list), title);
  galvo_present_dialog(origin, window);
  return list;
}

static GtkWidget *new_entry_row(GalvoStore *store, const GalvoAuditEntry *entry,
                                gboolean with_patient)
{
  g_autoptr(GString) title = g_string_new(entry->action);
  g_autoptr(GalvoPatient) patient =
      with_patient ? galvo_store_get_patient(store, entry->patient_id, NULL) : NULL;
  g_autofree char *name = patient != NULL ? galvo_patient_show_name(patient) : NULL;
  g_autofree char *time =
      entry->made != NULL ? g_date_time_format(entry->made, "%F %T") : g_strdup("");
  g_autofree char *session =
      entry->session_id != 0 ? g_strdup_printf(_("session %ld"), (long)entry->session_id) : NULL;
  g_autofree char *stamp = g_strjoin(" · ", time, entry->user, session, NULL);

  if (name != NULL)
    g_string_append_printf(title, " · %s", name);

  GtkWidget *row = galvo_row_new(0, title->str, stamp);
  GtkWidget *lines = gtk_widget_get_first_child(gtk_list_box_row_get_child(GTK_LIST_BOX_ROW(row)));
  gtk_list_box_row_set_activatable(GTK_LIST_BOX_ROW(row), FALSE);
  if (*entry->detail != '\0')
    gtk_box_append(GTK_BOX(lines),
                   g_object_new(GTK_TYPE_LABEL, "label", entry->detail, "xalign", 0.0F, "wrap",
                                TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, NULL));
  return row;
}

void galvo_show_audit_trail(GtkWidget *origin, gint64 patient_id)
{
  g_autoptr(GalvoErrand) errand = galvo_errand_new(origin, patient_id, 0);
  g_autoptr(GError) error = NULL;
  g_autoptr(GArray) trail = galvo_store_list_audit(errand->store, patient_id, MOST_ENTRIES, &error);
  if (trail == NULL) {
    galvo_errand_finish(errand, error);
    return;
  }

  GtkListBox *list = present_ledger(
      origin, _("Audit Trail"),
      trail->len < MOST_ENTRIES ? _("Every change, newest first. Entries cannot be altered.")
                                : _("The newest changes. “galvo-cli audit” lists them all."),
      _("Nothing has been changed yet"));
  for (guint i = 0; i < trail->len; i++)
    gtk_list_box_append(
        list,
        new_entry_row(errand->store, &g_array_index(trail, GalvoAuditEntry, i), patient_id == 0));
}

static void fill_deleted(GtkListBox *list);

static void undelete(GalvoErrand *errand)
{
  g_autoptr(GalvoErrand) kept = g_object_ref(errand); /* its button is about to go */
  g_autoptr(GError) error = NULL;

  if (kept->session_id != 0)
    galvo_store_undelete_session(kept->store, kept->session_id, &error);
  else
    galvo_store_undelete_patient(kept->store, kept->patient_id, &error);
  galvo_errand_finish(kept, error);
  fill_deleted(GTK_LIST_BOX(kept->origin));
}

static void erase(GalvoErrand *errand)
{
  g_autoptr(GError) error = NULL;
  GalvoConsole *console = galvo_window_get_console(errand->window);
  const GalvoSession *open = galvo_console_get_session(console);

  if (open != NULL && open->deleted)
    galvo_console_close(console);
  if (errand->session_id != 0)
    galvo_store_erase_session(errand->store, errand->session_id, &error);
  else
    galvo_store_erase_patient(errand->store, errand->patient_id, &error);
  galvo_errand_finish(errand, error);
  fill_deleted(GTK_LIST_BOX(errand->origin));
}

static void ask_to_erase(GalvoErrand *errand)
{
  galvo_confirm(
      errand->origin, _("Erase for Good?"),
      _("Recordings that Galvo made, annotations and reports are erased, signed ones too. "
        "This cannot be undone. Outside files, backups and the audit trail stay."),
      _("_Erase"), G_CALLBACK(erase), errand);
}

static void add_deleted(GtkListBox *list, GtkWidget *row, gint64 patient_id, gint64 session_id)
{
  g_autoptr(GalvoErrand) errand = galvo_errand_new(GTK_WIDGET(list), patient_id, session_id);
  GtkWidget *back = gtk_button_new_with_label(_("Bring Back"));
  GtkWidget *gone = gtk_button_new_with_label(_("Erase…"));

  galvo_errand_await(errand, back, "clicked", G_CALLBACK(undelete));
  galvo_errand_await(errand, gone, "clicked", G_CALLBACK(ask_to_erase));
  galvo_row_add_suffix(row, back);
  galvo_row_add_suffix(row, gone);
  gtk_list_box_row_set_activatable(GTK_LIST_BOX_ROW(row), FALSE);
  gtk_list_box_append(list, row);
}

static void fill_deleted(GtkListBox *list)
{
  g_autoptr(GalvoErrand) errand = galvo_errand_new(GTK_WIDGET(list), 0, 0);
  g_autoptr(GError) error = NULL;
  g_autoptr(GPtrArray) patients = galvo_store_list_deleted_patients(errand->store, &error);
  g_autoptr(GPtrArray) sessions =
      patients != NULL ? galvo_store_list_deleted_sessions(errand->store, &error) : NULL;

  gtk_root_set_focus(gtk_widget_get_root(GTK_WIDGET(list)), NULL);
  galvo_remove_all_rows(list);
  if (sessions == NULL) {
    galvo_errand_finish(errand, error);
    return;
  }
  for (guint i = 0; i < MIN(patients->len, MOST_ENTRIES); i++) {
    const GalvoPatient *patient = patients->pdata[i];
    add_deleted(list, galvo_patient_row_new(patient), patient->id, 0);
  }
  for (guint i = 0; i < MIN(sessions->len, MOST_ENTRIES); i++) {
    const GalvoSession *session = sessions->pdata[i];
    add_deleted(list, galvo_session_row_new(errand->store, session, TRUE), 0, session->id);
  }
}

void galvo_show_deleted(GtkWidget *origin)
{
  GtkListBox *list = present_ledger(origin, _("Deleted Patients and Sessions"),
                                    _("What is deleted stays here until you erase it."),
                                    _("Nothing has been deleted"));

  /* The rows' errands hold the list. */
  g_signal_connect(list, "unrealize", G_CALLBACK(galvo_remove_all_rows), NULL);
  fill_deleted(list);
}
