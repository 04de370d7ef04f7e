/* The dialog that asks which patient. It emits "chosen" with the patient's gint64 id. */
#pragma once

#include <adwaita.h>

#include "store/patients.h"

#define GALVO_TYPE_PATIENT_PICKER galvo_patient_picker_get_type()
G_DECLARE_FINAL_TYPE(GalvoPatientPicker, galvo_patient_picker, GALVO, PATIENT_PICKER, AdwWindow)

/* It offers to add a patient, starting from @newcomer, which it takes, unless that is NULL. */
GtkWidget *galvo_patient_picker_present(GtkWidget *parent, GalvoStore *store, const char *title,
                                        const char *verb, GalvoPatient *newcomer);
