/* A search field above the patients that it finds. Up and Down choose among them while typing.
 *
 * Signals:
 *   selected    another patient, or none
 *   activated   Enter or a double click on the selected one
 *   dismissed   Escape in the search field
 */
#pragma once

#include <adwaita.h>

#include "store/store.h"

#define GALVO_TYPE_PATIENT_LIST galvo_patient_list_get_type()
G_DECLARE_FINAL_TYPE(GalvoPatientList, galvo_patient_list, GALVO, PATIENT_LIST, GtkBox)

void galvo_patient_list_set_store(GalvoPatientList *self, GalvoStore *store);

/* 0 for none. */
gint64 galvo_patient_list_get_selected(GalvoPatientList *self);
const char *galvo_patient_list_get_search(GalvoPatientList *self);

/* Searches again and selects @patient_id, who is listed even if the search does not find them. */
void galvo_patient_list_show(GalvoPatientList *self, gint64 patient_id);

void galvo_patient_list_clear_search(GalvoPatientList *self);
