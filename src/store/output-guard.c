#include "store/output-guard.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/output.h"
#include "store/rows.h"
#include "store/store-private.h"

/* This needs no database, so it holds when that is damaged. */
static gboolean is_in_data_dir(const char *data_dir, const char *path)
{
  g_autofree char *recordings = g_build_filename(data_dir, GALVO_RECORDINGS_NAME, NULL);
  g_autofree char *attached = g_build_filename(data_dir, GALVO_ATTACHED_NAME, NULL);
  g_autofree char *name = g_path_get_basename(path);
  g_autofree char *folder = g_path_get_dirname(path);
  g_autofree char *above = g_build_filename(folder, "..", NULL);

  return galvo_path_same_file(above, recordings) || galvo_path_same_file(above, attached) ||
         (galvo_path_same_file(folder, data_dir) && g_str_has_prefix(name, GALVO_DATABASE_NAME));
}

static gboolean is_of_a_session(const char *data_dir, const char *path)
{
  g_autoptr(GalvoStore) store =
      galvo_store_exists(data_dir) ? galvo_store_open(data_dir, NULL) : NULL;
  if (store == NULL)
    return FALSE;

  /* Only files of that name are looked at, since others may lie on disks that are slow or away. */
  g_autofree char *name = g_path_get_basename(path);
  g_autoptr(GalvoQuery) query = galvo_store_query(
      store,
      "SELECT path FROM session_file JOIN session ON session.id = session_id "
      "WHERE (NOT outside OR patient_id IS NOT NULL) AND substr(path, -length(?1)) = ?1",
      GALVO_VALUES(GALVO_TEXT(name)));
  while (galvo_query_next(query)) {
    g_autofree char *known = galvo_store_unpack_path(store, galvo_query_text(query, 0));
    if (galvo_path_same_file(known, path))
      return TRUE;
  }
  return FALSE;
}

gboolean galvo_store_check_output(const char *data_dir, const char *path, GError **error)
{
  if (g_file_test(path, G_FILE_TEST_IS_REGULAR) &&
      (is_in_data_dir(data_dir, path) || is_of_a_session(data_dir, path)))
    return galvo_fail(error, GALVO_ERROR_EXISTS,
                      _("%s: this file is part of Galvo’s records and is never replaced; choose "
                        "another name"),
                      path);
  return TRUE;
}
