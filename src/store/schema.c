/* Version N of the database is made by the files data/built-in/schema/N/, in the order of their
 * names. A version that was released is never edited: a change is a new folder. */
#include <glib/gi18n.h>

#include "base/error.h"
#include "base/program.h"
#include "store/query.h"
#include "store/store-private.h"

#define APPLICATION_ID 0x47616C76 /* "Galv" */

GStrv galvo_schema_list_steps(void)
{
  g_auto(GStrv) versions = galvo_program_built_in_names("schema");
  guint count = g_strv_length(versions);
  GStrv steps = g_new0(char *, count + 1);

  for (guint i = 0; i < count; i++) {
    g_autofree char *folder = g_strdup_printf("schema/%u", i + 1);
    g_auto(GStrv) names = galvo_program_built_in_names(folder);
    GString *step = g_string_new(NULL);
    for (char **name = names; *name != NULL; name++) {
      g_autofree char *path = g_strconcat(folder, "/", *name, NULL);
      g_autofree char *sql = galvo_program_built_in_text(path);
      g_string_append(step, sql);
    }
    steps[i] = g_string_free(step, FALSE);
  }
  return steps;
}

static gboolean read_version(GalvoStore *store, guint newest, guint *version, GError **error)
{
  const char *path = sqlite3_db_filename(galvo_store_get_database(store), "main");
  g_autoptr(GalvoQuery) query =
      galvo_store_query(store,
                        "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema) "
                        "FROM pragma_application_id, pragma_user_version",
                        NULL);
  if (!galvo_query_require_row(query, path, error))
    return FALSE;

  gint64 found = galvo_query_integer(query, 1);
  gboolean empty = found == 0 && galvo_query_integer(query, 2) == 0;
  if (!empty && (galvo_query_integer(query, 0) != APPLICATION_ID || found < 1))
    return galvo_fail(error, GALVO_ERROR_FORMAT,
                      _("%s: this is not a Galvo database; it was left as it is"), path);
  if (found > newest)
    return galvo_fail(error, GALVO_ERROR_TOO_NEW,
                      _("%s: the database is from a newer Galvo and was left as it is; update "
                        "Galvo to use it"),
                      path);
  *version = (guint)found;
  return TRUE;
}

static gboolean keep_copy(GalvoStore *store, guint version, GError **error)
{
  g_autoptr(GDateTime) now = g_date_time_new_now_local();
  g_autofree char *time = g_date_time_format(now, "%Y%m%d-%H%M%S-%f");
  g_autofree char *name = g_strdup_printf("galvo-version-%u-%s.db", version, time);
  g_autofree char *path = g_build_filename(galvo_store_get_data_dir(store), name, NULL);

  return galvo_store_copy_database(store, path, error);
}

/* Foreign keys are off meanwhile, so that a step can rebuild a table without losing the rows that
 * refer to it. */
static gboolean check_references(GalvoStore *store, GError **error)
{
  g_autoptr(GalvoQuery) query = galvo_store_query(store, "PRAGMA foreign_key_check", NULL);

  return galvo_query_next(query) ? galvo_store_fail(store, SQLITE_CORRUPT, error)
                                 : galvo_query_check(query, error);
}

static gboolean migrate(GalvoStore *store, const char *const *steps, guint newest, GError **error)
{
  g_autoptr(GalvoTransaction) transaction = galvo_store_begin(store, error);
  guint version = 0;

  /* Another Galvo may have done the work while this one waited for the lock. */
  if (transaction == NULL || !read_version(store, newest, &version, error))
    return FALSE;
  for (; version < newest; version++)
    if (!galvo_store_run_script(store, steps[version], error))
      return FALSE;

  g_autofree char *stamp = g_strdup_printf("PRAGMA application_id = %d; PRAGMA user_version = %u",
                                           APPLICATION_ID, newest);
  return check_references(store, error) && galvo_store_run_script(store, stamp, error) &&
         galvo_transaction_commit(transaction, error);
}

/* SQLite does not wait for the lock that this change needs. */
static gboolean use_write_ahead_log(GalvoStore *store, GError **error)
{
  int code = SQLITE_BUSY;

  for (int attempt = 0; code == SQLITE_BUSY && attempt < 200; attempt++) {
    if (attempt > 0)
      g_usleep(25 * G_TIME_SPAN_MILLISECOND);
    code = sqlite3_exec(galvo_store_get_database(store), "PRAGMA journal_mode = WAL", NULL, NULL,
                        NULL);
  }
  return code == SQLITE_OK || galvo_store_fail(store, code, error);
}

gboolean galvo_schema_apply(GalvoStore *store, const char *const *steps, GError **error)
{
  guint newest = g_strv_length((GStrv)steps);
  guint version = 0;

  if (!read_version(store, newest, &version, error))
    return FALSE;
  if (version > 0 && version < newest &&
      !(galvo_store_check(store, error) && keep_copy(store, version, error)))
    return FALSE;
  return use_write_ahead_log(store, error) &&
         (version == newest || migrate(store, steps, newest, error));
}
