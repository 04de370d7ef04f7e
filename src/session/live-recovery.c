#include "session/live-recovery.h"

#include <glib/gstdio.h>

#include "formats/edf-writer.h"
#include "session/joined-recording.h"
#include "session/live-session.h"
#include "store/query.h"

static gboolean holds_anything(GalvoStore *store, gint64 session_id, gboolean *holds,
                               GError **error)
{
  g_autoptr(GalvoQuery) query =
      galvo_store_query(store,
                        "SELECT 1 FROM session_file WHERE session_id = ?1 "
                        "UNION SELECT 1 FROM result WHERE session_id = ?1",
                        GALVO_VALUES(GALVO_ID(session_id)));

  *holds = galvo_query_next(query);
  return galvo_query_check(query, error);
}

gboolean galvo_session_close(GalvoStore *store, gint64 session_id, double duration_s,
                             gboolean *kept, GError **error)
{
  if (!holds_anything(store, session_id, kept, error))
    return FALSE;
  if (!*kept)
    return galvo_store_drop_session(store, session_id, error);

  g_autoptr(GalvoSession) session = galvo_store_get_session(store, session_id, error);
  if (session == NULL)
    return FALSE;
  session->duration_s = duration_s;
  if (session->status == GALVO_SESSION_RECORDING)
    session->status = GALVO_SESSION_RECORDED;
  return galvo_store_update_session(store, session, error);
}

/* A run that was cut off before its first record left a hidden draft and no file. A file that is
 * missing without such a draft may have been moved, and is not forgotten. */
static gboolean remove_draft(const char *path)
{
  g_autofree char *folder = g_path_get_dirname(path);
  g_autoptr(GDir) listing = g_dir_open(folder, 0, NULL);
  gboolean found = FALSE;
  const char *name;

  while (listing != NULL && (name = g_dir_read_name(listing)) != NULL) {
    g_autofree char *draft = g_build_filename(folder, name, NULL);

    if (g_str_has_prefix(name, ".galvo-") && g_unlink(draft) == 0)
      found = TRUE;
  }
  if (found)
    g_rmdir(folder); /* which succeeds only if it is empty */
  return found;
}

/* The session's files, without one that never came to be. */
static GArray *list_real_files(GalvoStore *store, gint64 session_id, GError **error)
{
  g_autoptr(GArray) files = galvo_store_list_session_files(store, session_id, error);

  if (files != NULL && files->len > 0) {
    const char *path = g_array_index(files, GalvoSessionFile, files->len - 1).path;

    if (!g_file_test(path, G_FILE_TEST_EXISTS) && remove_draft(path)) {
      if (!galvo_store_remove_session_file(store, session_id, path, error))
        return NULL;
      g_array_set_size(files, files->len - 1);
    }
  }
  return g_steal_pointer(&files);
}

gboolean galvo_session_recover(GalvoStore *store, gint64 session_id, GError **error)
{
  g_autoptr(GArray) files = list_real_files(store, session_id, error);
  double duration_s = 0;
  gboolean kept;

  if (files == NULL)
    return FALSE;
  if (files->len > 0) {
    const char *last = g_array_index(files, GalvoSessionFile, files->len - 1).path;

    /* A run that is past repair must not hold back the others. Opening says what is wrong. */
    galvo_edf_repair(last, NULL);

    g_autoptr(GalvoRecording) recording = galvo_joined_recording_open(files, error);
    if (recording == NULL)
      return FALSE;
    duration_s = galvo_recording_get_duration_s(recording);
  }
  return galvo_session_close(store, session_id, duration_s, &kept, error);
}

GPtrArray *galvo_session_list_recoverable(GalvoStore *store, GError **error)
{
  g_autoptr(GPtrArray) sessions = galvo_store_list_interrupted_sessions(store, error);

  for (guint i = sessions != NULL ? sessions->len : 0; i-- > 0;) {
    const GalvoSession *session = sessions->pdata[i];
    g_autoptr(GArray) files = list_real_files(store, session->id, error);
    gboolean kept;

    if (files == NULL)
      return NULL;
    if (files->len > 0)
      continue;
    if (!galvo_session_close(store, session->id, 0, &kept, error))
      return NULL;
    g_ptr_array_remove_index(sessions, i);
  }
  return g_steal_pointer(&sessions);
}
