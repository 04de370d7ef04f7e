#include "store/trash.h"

#include <glib/gi18n.h>
#include <glib/gstdio.h>

#include "base/error.h"
#include "store/audit.h"
#include "store/folders.h"
#include "store/rows.h"
#include "store/store-private.h"

#define NOT_THERE _("It is deleted already")
#define NOT_DELETED _("It is not among the deleted")

/* @sql selects the sessions that are about to be deleted. */
static gboolean refuse_recording(GalvoStore *store, const char *sql, gint64 id, GError **error)
{
  g_autoptr(GalvoQuery) query = galvo_store_query(store, sql, GALVO_VALUES(GALVO_INTEGER(id)));

  if (galvo_query_next(query))
    return galvo_fail(error, GALVO_ERROR_BUSY,
                      _("A session that is being recorded cannot be deleted; end it first"));
  return galvo_query_check(query, error);
}

gboolean galvo_store_delete_patient(GalvoStore *store, gint64 id, GError **error)
{
  g_autoptr(GalvoTransaction) transaction = galvo_store_begin(store, error);

  return transaction != NULL &&
         refuse_recording(store,
                          "SELECT 1 FROM session WHERE patient_id = ? AND status = 'recording'", id,
                          error) &&
         galvo_store_change(store,
                            "UPDATE patient SET deleted = ? WHERE id = ? AND deleted IS NULL",
                            GALVO_VALUES(GALVO_NOW, GALVO_INTEGER(id)), NOT_THERE, error) &&
         galvo_store_execute(
             store,
             "UPDATE session SET deleted = (SELECT deleted FROM patient WHERE id = ?1) "
             "WHERE patient_id = ?1 AND deleted IS NULL",
             GALVO_VALUES(GALVO_INTEGER(id)), error) &&
         galvo_store_audit(store, id, 0, N_("Patient deleted"), NULL, error) &&
         galvo_transaction_commit(transaction, error);
}

gboolean galvo_store_delete_session(GalvoStore *store, gint64 id, GError **error)
{
  g_autoptr(GalvoTransaction) transaction = galvo_store_begin(store, error);

  return transaction != NULL &&
         refuse_recording(store, "SELECT 1 FROM session WHERE id = ? AND status = 'recording'", id,
                          error) &&
         galvo_store_change(store,
                            "UPDATE session SET deleted = ? WHERE id = ? AND deleted IS NULL",
                            GALVO_VALUES(GALVO_NOW, GALVO_INTEGER(id)), NOT_THERE, error) &&
         galvo_store_audit(store, 0, id, N_("Session deleted"), NULL, error) &&
         galvo_transaction_commit(transaction, error);
}

gboolean galvo_store_undelete_patient(GalvoStore *store, gint64 id, GError **error)
{
  g_autoptr(GalvoTransaction) transaction = galvo_store_begin(store, error);

  return transaction != NULL &&
         galvo_store_execute(store,
                             "UPDATE session SET deleted = NULL WHERE patient_id = ?1 AND "
                             "deleted = (SELECT deleted FROM patient WHERE id = ?1)",
                             GALVO_VALUES(GALVO_INTEGER(id)), error) &&
         galvo_store_change(
             store, "UPDATE patient SET deleted = NULL WHERE id = ? AND deleted IS NOT NULL",
             GALVO_VALUES(GALVO_INTEGER(id)), NOT_DELETED, error) &&
         galvo_store_audit(store, id, 0, N_("Patient brought back"), NULL, error) &&
         galvo_transaction_commit(transaction, error);
}

gboolean galvo_store_undelete_session(GalvoStore *store, gint64 id, GError **error)
{
  g_autoptr(GalvoTransaction) transaction = galvo_store_begin(store, error);
  g_autoptr(GalvoSession) session =
      transaction != NULL ? galvo_store_get_session(store, id, error) : NULL;
  if (session == NULL ||
      !galvo_store_change(store,
                          "UPDATE session SET deleted = NULL WHERE id = ? AND deleted IS NOT NULL",
                          GALVO_VALUES(GALVO_INTEGER(id)), NOT_DELETED, error))
    return FALSE;

  if (session->patient_id != 0) {
    g_autoptr(GalvoPatient) patient = galvo_store_get_patient(store, session->patient_id, error);
    if (patient == NULL ||
        (patient->deleted && !galvo_store_undelete_patient(store, patient->id, error)))
      return FALSE;
  }
  return galvo_store_audit(store, 0, id, N_("Session brought back"), NULL, error) &&
         galvo_transaction_commit(transaction, error);
}

GPtrArray *galvo_store_list_deleted_patients(GalvoStore *store, GError **error)
{
  return galvo_store_select_patients(
      store, GALVO_SELECT_PATIENTS "WHERE deleted IS NOT NULL ORDER BY deleted DESC", NULL, error);
}

GPtrArray *galvo_store_list_deleted_sessions(GalvoStore *store, GError **error)
{
  return galvo_store_select_sessions(store,
                                     GALVO_SELECT_SESSIONS
                                     "WHERE deleted IS NOT NULL AND deleted IS NOT (SELECT deleted "
                                     "FROM patient WHERE id = patient_id) ORDER BY deleted DESC",
                                     NULL, error);
}

/* Adds what is Galvo's to remove to @doomed, and removes the session's rows. */
static gboolean erase_rows(GalvoStore *store, const GalvoSession *session, GPtrArray *doomed,
                           GError **error)
{
  if (!session->deleted)
    return galvo_fail(error, GALVO_ERROR_NOT_FOUND, "%s", NOT_DELETED);

  g_autoptr(GArray) files = galvo_store_list_session_files(store, session->id, error);
  if (files == NULL)
    return FALSE;
  for (guint i = 0; i < files->len; i++) {
    const char *path = g_array_index(files, GalvoSessionFile, i).path;
    g_autofree char *stored = galvo_store_pack_path(store, path);
    g_autofree char *copy =
        g_strdup_printf(GALVO_ATTACHED_NAME "/%" G_GINT64_FORMAT "/", session->id);
    if (session->outside && g_str_has_prefix(stored, copy))
      g_ptr_array_add(doomed, galvo_store_unpack_path(store, copy));
    else if (!session->outside && !g_path_is_absolute(stored))
      g_ptr_array_add(doomed, g_strdup(path));
  }
  return galvo_store_audit(store, 0, session->id, N_("Session erased for good"), NULL, error) &&
         galvo_store_drop_session(store, session->id, error);
}

/* Files go only once their rows are gone for certain. */
static gboolean finish_erasing(GalvoTransaction *transaction, const GPtrArray *doomed,
                               GError **error)
{
  if (!galvo_transaction_commit(transaction, error))
    return FALSE;
  for (guint i = 0; i < doomed->len; i++) {
    g_autofree char *folder = g_path_get_dirname(doomed->pdata[i]);
    if (!galvo_remove_tree(doomed->pdata[i], error))
      return FALSE;
    g_rmdir(folder);
  }
  return TRUE;
}

gboolean galvo_store_erase_session(GalvoStore *store, gint64 id, GError **error)
{
  g_autoptr(GPtrArray) doomed = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GalvoTransaction) transaction = galvo_store_begin(store, error);
  g_autoptr(GalvoSession) session =
      transaction != NULL ? galvo_store_get_session(store, id, error) : NULL;

  return session != NULL && erase_rows(store, session, doomed, error) &&
         finish_erasing(transaction, doomed, error);
}

gboolean galvo_store_erase_patient(GalvoStore *store, gint64 id, GError **error)
{
  g_autoptr(GPtrArray) doomed = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GalvoTransaction) transaction = galvo_store_begin(store, error);
  if (transaction == NULL)
    return FALSE;

  g_autoptr(GPtrArray) sessions = galvo_store_select_sessions(
      store, GALVO_SELECT_SESSIONS "WHERE patient_id = ?", GALVO_VALUES(GALVO_INTEGER(id)), error);
  if (sessions == NULL)
    return FALSE;
  for (guint i = 0; i < sessions->len; i++)
    if (!erase_rows(store, sessions->pdata[i], doomed, error))
      return FALSE;
  return galvo_store_change(store, "DELETE FROM patient WHERE id = ? AND deleted IS NOT NULL",
                            GALVO_VALUES(GALVO_INTEGER(id)), NOT_DELETED, error) &&
         galvo_store_audit(store, id, 0, N_("Patient erased for good"), NULL, error) &&
         finish_erasing(transaction, doomed, error);
}
