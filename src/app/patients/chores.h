/* Work on patients and sessions that takes a dialog or two. Each shows its own errors. @origin is
 * any widget in the window. */
#pragma once

#include "app/window.h"

/* Opens the session for review, and offers to locate a file that has moved. */
void galvo_open_stored_session(GtkWidget *origin, gint64 session_id);

void galvo_ask_to_assign(GtkWidget *origin, gint64 session_id);
void galvo_ask_to_attach(GtkWidget *origin, gint64 patient_id);
void galvo_ask_to_edit_patient(GtkWidget *origin, gint64 patient_id);

/* Asks which patient to merge into @kept_id, unless @other_id says. */
void galvo_ask_to_merge(GtkWidget *origin, gint64 kept_id, gint64 other_id);
