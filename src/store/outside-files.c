#include "store/outside-files.h"

#include <math.h>

#include "store/rows.h"

#define SELECT_FILES                                                                               \
  "SELECT session_id, path, fingerprint, rate_hz, unit, onset_s FROM session_file "                \
  "JOIN session ON session.id = session_id "

static void clear_file(GalvoKnownFile *file)
{
  g_free(file->path);
  g_free(file->fingerprint);
  g_free(file->unit);
}

static GArray *select_files(GalvoStore *store, const char *sql, const GalvoValue *values,
                            GError **error)
{
  g_autoptr(GArray) files = g_array_new(FALSE, FALSE, sizeof(GalvoKnownFile));
  g_autoptr(GalvoQuery) query = galvo_store_query(store, sql, values);

  g_array_set_clear_func(files, (GDestroyNotify)clear_file);
  while (galvo_query_next(query)) {
    GalvoKnownFile file = {
        .session_id = galvo_query_integer(query, 0),
        .path = galvo_store_unpack_path(store, galvo_query_text(query, 1)),
        .onset_s = galvo_query_real(query, 5),
        .fingerprint = g_strdup(galvo_query_text(query, 2)),
        .rate_hz = fmax(galvo_query_real(query, 3), 0),
        .unit = g_strdup(galvo_query_text(query, 4)),
    };
    g_array_append_val(files, file);
  }
  return galvo_query_check(query, error) ? g_steal_pointer(&files) : NULL;
}

GArray *galvo_store_find_files(GalvoStore *store, const char *path, const char *fingerprint,
                               GError **error)
{
  g_autofree char *stored = galvo_store_pack_path(store, path);

  return select_files(store,
                      SELECT_FILES "WHERE (path = ?1 OR fingerprint = ?2) AND "
                                   "(deleted IS NULL OR NOT outside) "
                                   "ORDER BY outside, path = ?1 DESC, opened DESC",
                      GALVO_VALUES(GALVO_TEXT(stored), GALVO_OPTIONAL_TEXT(fingerprint)), error);
}

GArray *galvo_store_list_known_files(GalvoStore *store, gint64 session_id, GError **error)
{
  return select_files(store, SELECT_FILES "WHERE session_id = ? ORDER BY onset_s, session_file.id",
                      GALVO_VALUES(GALVO_INTEGER(session_id)), error);
}

gboolean galvo_store_set_outside_file(GalvoStore *store, const GalvoKnownFile *file, GError **error)
{
  g_autofree char *stored = galvo_store_pack_path(store, file->path);

  return galvo_store_execute(
      store,
      "REPLACE INTO session_file (id, session_id, path, onset_s, fingerprint, rate_hz, unit) "
      "VALUES ((SELECT id FROM session_file WHERE session_id = ?1), ?1, ?2, 0, ?3, ?4, ?5)",
      GALVO_VALUES(GALVO_INTEGER(file->session_id), GALVO_TEXT(stored),
                   GALVO_TEXT(file->fingerprint), GALVO_REAL(file->rate_hz),
                   GALVO_OPTIONAL_TEXT(file->unit)),
      error);
}
