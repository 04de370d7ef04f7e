#include "app/patients/rows.h"

#include <glib/gi18n.h>

#include "app/dialogs.h"
#include "session/filing.h"

static GtkWidget *new_line(const char *text, const char *style)
{
  return g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0F, "ellipsize",
                      PANGO_ELLIPSIZE_END, "css-classes", (const char *[]){style, NULL}, NULL);
}

GtkWidget *galvo_row_new(gint64 id, const char *title, const char *subtitle)
{
  GtkBox *lines = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "hexpand",
                               TRUE, "valign", GTK_ALIGN_CENTER, NULL);
  GtkBox *box = g_object_new(GTK_TYPE_BOX, "spacing", 6, "css-classes",
                             (const char *[]){"record-row", NULL}, NULL);
  GtkWidget *row = g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", box, NULL);
  g_autofree char *spoken = g_strjoin(", ", title, *subtitle != '\0' ? subtitle : NULL, NULL);

  gtk_box_append(lines, new_line(title, "record-title"));
  if (*subtitle != '\0')
    gtk_box_append(lines, new_line(subtitle, "record-details"));
  gtk_box_append(box, GTK_WIDGET(lines));
  galvo_set_accessible_name(row, spoken);
  g_object_set_data_full(G_OBJECT(row), "id", g_memdup2(&id, sizeof id), g_free);
  return row;
}

gint64 galvo_row_get_id(GtkListBoxRow *row)
{
  return *(const gint64 *)g_object_get_data(G_OBJECT(row), "id");
}

void galvo_row_add_suffix(GtkWidget *row, GtkWidget *suffix)
{
  gtk_widget_set_valign(suffix, GTK_ALIGN_CENTER);
  gtk_box_append(GTK_BOX(gtk_list_box_row_get_child(GTK_LIST_BOX_ROW(row))), suffix);
}

GtkWidget *galvo_patient_row_new(const GalvoPatient *patient)
{
  g_autofree char *name = galvo_patient_show_name(patient);
  g_autofree char *details = galvo_patient_show_details(patient);

  return galvo_row_new(patient->id, name, details);
}

static char *show_title(GalvoStore *store, const GalvoSession *session, gboolean with_patient)
{
  g_autofree char *title = galvo_session_show_title(store, session);
  g_autoptr(GalvoPatient) patient = with_patient && session->patient_id != 0
                                        ? galvo_store_get_patient(store, session->patient_id, NULL)
                                        : NULL;
  g_autofree char *name = patient != NULL                     ? galvo_patient_show_name(patient)
                          : with_patient && !session->outside ? g_strdup(_("No patient"))
                                                              : NULL;

  return name != NULL ? g_strjoin(" · ", name, title, NULL) : g_steal_pointer(&title);
}

GtkWidget *galvo_session_row_new(GalvoStore *store, const GalvoSession *session,
                                 gboolean with_patient)
{
  g_autofree char *title = show_title(store, session, with_patient);
  g_autofree char *details = galvo_session_show_details(session);
  g_autofree char *subtitle =
      g_strjoin(" · ", details, *session->reason != '\0' ? session->reason : NULL, NULL);
  GtkWidget *row = galvo_row_new(session->id, title, subtitle);
  const char *status = galvo_session_status_get_title(session->status);
  const char *styles[] = {"session-status", galvo_session_status_get_name(session->status), NULL};

  galvo_row_add_suffix(row,
                       g_object_new(GTK_TYPE_LABEL, "label", status, "css-classes", styles, NULL));
  gtk_accessible_update_property(GTK_ACCESSIBLE(row), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, status,
                                 -1);
  return row;
}

void galvo_remove_all_rows(GtkListBox *list)
{
  for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(list, 0)) != NULL;)
    gtk_list_box_remove(list, GTK_WIDGET(row));
}
