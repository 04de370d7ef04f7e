/* The audit trail: who changed what about a patient, a session or a report, and when. Entries can
 * be added and never changed. */
#pragma once

#include "store/store.h"

/* Call it inside the transaction of the change. Either id may be 0; with a session and no patient,
 * the session's patient is noted. @action is an English phrase marked with N_(), "Report signed",
 * which is translated when it is shown. @detail may be NULL. */
gboolean galvo_store_audit(GalvoStore *store, gint64 patient_id, gint64 session_id,
                           const char *action, const char *detail, GError **error);

/* Adds the line "FIELD: OLD → NEW" to @detail if the two differ. NULL is "". */
void galvo_audit_note_change(GString *detail, const char *field, const char *old_text,
                             const char *new_text);

typedef struct {
  GDateTime *made; /* may be NULL in a damaged database */
  char *user;      /* the login name */
  gint64 patient_id, session_id;
  char *action; /* translated */
  char *detail;
} GalvoAuditEntry;

/* Of GalvoAuditEntry, newest first and @limit at most: about the patient and the sessions that are
 * now the patient's, or about everything if @patient_id is 0. */
GArray *galvo_store_list_audit(GalvoStore *store, gint64 patient_id, guint limit, GError **error);
