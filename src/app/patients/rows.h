/* The rows that lists of patients and sessions are made of. Their texts are never markup. */
#pragma once

#include <adwaita.h>

#include "store/patients.h"
#include "store/sessions.h"

/* A row of two lines, for the thing that @id names. */
GtkWidget *galvo_row_new(gint64 id, const char *title, const char *subtitle);
gint64 galvo_row_get_id(GtkListBoxRow *row);
void galvo_row_add_suffix(GtkWidget *row, GtkWidget *suffix);

GtkWidget *galvo_patient_row_new(const GalvoPatient *patient);

/* With its status. Unless @with_patient is set, the list is known to be one patient's. */
GtkWidget *galvo_session_row_new(GalvoStore *store, const GalvoSession *session,
                                 gboolean with_patient);

void galvo_remove_all_rows(GtkListBox *list);
