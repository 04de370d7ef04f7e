/* The patient list, beside the chosen patient's sessions. */
#pragma once

#include "app/window.h"

#define GALVO_TYPE_PATIENTS_PAGE galvo_patients_page_get_type()
G_DECLARE_FINAL_TYPE(GalvoPatientsPage, galvo_patients_page, GALVO, PATIENTS_PAGE, GtkBox)

GalvoPatientsPage *galvo_patients_page_new(GalvoWindow *window);

/* Turns to the page, with the open session's patient chosen and the search ready for typing. */
void galvo_patients_page_present(GalvoPatientsPage *self);
