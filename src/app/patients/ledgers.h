/* Two windows that look back: the audit trail, and what was deleted. */
#pragma once

#include "app/window.h"

/* Of one patient, or of everything if @patient_id is 0. */
void galvo_show_audit_trail(GtkWidget *origin, gint64 patient_id);

void galvo_show_deleted(GtkWidget *origin);
