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

/* "F · 1980-02-29 · ID A-17": what tells namesakes apart. */
char *galvo_patient_show_details(const GalvoPatient *patient);

/* The name, with the details in brackets. */
char *galvo_patient_identify(const GalvoPatient *patient);

/* Reads a birth date as it is typed: 1980-02-29, 19800229, 29.2.1980, or with slashes where day and
 * month cannot be mistaken. Empty text is an unknown date. */
gboolean galvo_birth_date_parse(const char *text, GDate *date, GError **error);

/* Sets @patient->id. A patient needs a name or a code. */
gboolean galvo_store_add_patient(GalvoStore *store, GalvoPatient *patient, GError **error);
GalvoPatient *galvo_store_get_patient(GalvoStore *store, gint64 id, GError **error);
gboolean galvo_store_update_patient(GalvoStore *store, const GalvoPatient *patient, GError **error);

/* Gives the sessions of @other_id to @kept_id, fills what that patient lacks from the other, and
 * deletes the other. */
gboolean galvo_store_merge_patients(GalvoStore *store, gint64 kept_id, gint64 other_id,
                                    GError **error);

/* GalvoPatient pointers: the first @limit whose names, id or birth date hold every word of @words,
 * whatever their letter case and accents. Closer matches come first, and then they are in the order
 * of their names. @total, unless it is NULL, gets the number of all that match. */
GPtrArray *galvo_store_search_patients(GalvoStore *store, const char *words, guint limit,
                                       guint *total, GError **error);

/* GalvoPatient pointers: others who are likely the same person as @patient, who need not be stored
 * yet. */
GPtrArray *galvo_store_find_duplicates(GalvoStore *store, const GalvoPatient *patient,
                                       GError **error);
