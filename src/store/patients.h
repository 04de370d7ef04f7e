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
  gboolean deleted; /* only read; see store/trash.h */
} GalvoPatient;

void galvo_patient_free(GalvoPatient *patient);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoPatient, galvo_patient_free)

/* "Doe, Jane" */
char *galvo_patient_show_name(const GalvoPatient *patient);

/* "1980-02-29", or "" if it is unknown. */
char *galvo_patient_show_birth_date(const GalvoPatient *patient);

/* Sets @patient->id. A patient needs a name or a code. */
gboolean galvo_store_add_patient(GalvoStore *store, GalvoPatient *patient, GError **error);
GalvoPatient *galvo_store_get_patient(GalvoStore *store, gint64 id, GError **error);
gboolean galvo_store_update_patient(GalvoStore *store, const GalvoPatient *patient, GError **error);

/* Gives the sessions of @other_id to @kept_id, fills what that patient lacks from the other, and
 * deletes the other. */
gboolean galvo_store_merge_patients(GalvoStore *store, gint64 kept_id, gint64 other_id,
                                    GError **error);
