/* Patients. Every change is written to the audit trail. */
#pragma once

#include "store/store.h"

/* Texts are never NULL when read; NULL is stored as "". */
typedef struct {
  gint64 id;
  char *family_name, *given_name;
  char *code;       /* the clinic's own patient id */
  char *sex;        /* "F", "M" or "" */
  GDate birth_date; /* invalid if unknown */
} GalvoPatient;

void galvo_patient_free(GalvoPatient *patient);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoPatient, galvo_patient_free)

/* "Doe, Jane" */
char *galvo_patient_show_name(const GalvoPatient *patient);

/* Sets @patient->id. */
gboolean galvo_store_add_patient(GalvoStore *store, GalvoPatient *patient, GError **error);
GalvoPatient *galvo_store_get_patient(GalvoStore *store, gint64 id, GError **error);
