/* Deleting only hides a patient or a session, so that it can be undone at any time. Erasing what
 * was deleted is for good. */
#pragma once

#include "store/patients.h"
#include "store/sessions.h"

/* Both refuse, with GALVO_ERROR_BUSY, a session that is being recorded. A patient's sessions go
 * with the patient, and come back together. */
gboolean galvo_store_delete_patient(GalvoStore *store, gint64 id, GError **error);
gboolean galvo_store_delete_session(GalvoStore *store, gint64 id, GError **error);

gboolean galvo_store_undelete_patient(GalvoStore *store, gint64 id, GError **error);
/* Brings its patient back too. */
gboolean galvo_store_undelete_session(GalvoStore *store, gint64 id, GError **error);

/* Pointers, lately deleted first. Sessions that went with their patient are not listed. */
GPtrArray *galvo_store_list_deleted_patients(GalvoStore *store, GError **error);
GPtrArray *galvo_store_list_deleted_sessions(GalvoStore *store, GError **error);

/* Each removes the rows and Galvo's own recordings in the data folder, never an outside file. The
 * audit trail stays. */
gboolean galvo_store_erase_patient(GalvoStore *store, gint64 id, GError **error);
gboolean galvo_store_erase_session(GalvoStore *store, gint64 id, GError **error);
