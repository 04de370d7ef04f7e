/* The dialog that adds a patient or corrects one. It points out likely duplicates as they are
 * typed. It emits "chosen" with the gint64 id of the patient who was saved, or who was there
 * already. */
#pragma once

#include <adwaita.h>

#include "store/patients.h"

#define GALVO_TYPE_PATIENT_FORM galvo_patient_form_get_type()
G_DECLARE_FINAL_TYPE(GalvoPatientForm, galvo_patient_form, GALVO, PATIENT_FORM, AdwWindow)

/* Shows the form, filled from @patient, who is new if the id is 0. */
GtkWidget *galvo_patient_form_present(GtkWidget *parent, GalvoStore *store,
                                      const GalvoPatient *patient);

/* A new patient with what was typed into a search that did not find them. */
GalvoPatient *galvo_patient_from_search(const char *words);
