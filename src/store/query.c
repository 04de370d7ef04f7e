#include "store/query.h"

#include <math.h>

#include "base/error.h"
#include "store/store-private.h"

struct GalvoQuery {
  GalvoStore *store;
  sqlite3_stmt *statement;
  gboolean ended;
  GError *error;
};

struct GalvoTransaction {
  GalvoStore *store;
  gboolean outermost;
  gboolean committed;
};

static int bind_time(sqlite3_stmt *statement, int place, GDateTime *time)
{
  if (time == NULL)
    return sqlite3_bind_null(statement, place);

  /* SQLite's date functions need the offset's minutes, which GLib's ISO 8601 may leave out. */
  char *text = g_date_time_format(time, "%C%y-%m-%dT%H:%M:%S.%f%:z");
  return sqlite3_bind_text(statement, place, text, -1, g_free);
}

static int bind(sqlite3_stmt *statement, int place, const GalvoValue *value)
{
  switch (value->kind) {
  case GALVO_VALUE_INTEGER:
    return sqlite3_bind_int64(statement, place, value->integer);
  case GALVO_VALUE_ID:
    return value->integer != 0 ? sqlite3_bind_int64(statement, place, value->integer)
                               : sqlite3_bind_null(statement, place);
  case GALVO_VALUE_REAL:
    return sqlite3_bind_double(statement, place, value->real);
  case GALVO_VALUE_TEXT:
    return sqlite3_bind_text(statement, place, value->text != NULL ? value->text : "", -1,
                             SQLITE_TRANSIENT);
  case GALVO_VALUE_OPTIONAL_TEXT:
    return sqlite3_bind_text(statement, place, value->text, -1, SQLITE_TRANSIENT);
  case GALVO_VALUE_TIME:
    return bind_time(statement, place, value->time);
  case GALVO_VALUE_NOW: {
    g_autoptr(GDateTime) now = g_date_time_new_now_utc();
    return bind_time(statement, place, now);
  }
  default:
    g_assert_not_reached();
  }
}

GalvoQuery *galvo_store_query(GalvoStore *store, const char *sql, const GalvoValue *values)
{
  GalvoQuery *query = g_new0(GalvoQuery, 1);
  int code = galvo_store_take_statement(store, sql, &query->statement);

  query->store = store;
  for (int i = 0; code == SQLITE_OK && values != NULL && values[i].kind != GALVO_VALUE_END; i++)
    code = bind(query->statement, i + 1, &values[i]);
  if (code != SQLITE_OK) {
    query->ended = TRUE;
    galvo_store_fail(store, code, &query->error);
  }
  return query;
}

void galvo_query_free(GalvoQuery *query)
{
  if (query->statement != NULL)
    galvo_store_return_statement(query->store, query->statement);
  g_clear_error(&query->error);
  g_free(query);
}

gboolean galvo_query_next(GalvoQuery *query)
{
  if (query->ended)
    return FALSE;

  int code = sqlite3_step(query->statement);
  query->ended = code != SQLITE_ROW;
  if (code != SQLITE_ROW && code != SQLITE_DONE)
    galvo_store_fail(query->store, code, &query->error);
  return !query->ended;
}

gboolean galvo_query_check(GalvoQuery *query, GError **error)
{
  if (query->error != NULL)
    g_propagate_error(error, g_error_copy(query->error));
  return query->error == NULL;
}

gboolean galvo_query_require_row(GalvoQuery *query, const char *missing, GError **error)
{
  return galvo_query_next(query) || (galvo_query_check(query, error) &&
                                     galvo_fail(error, GALVO_ERROR_NOT_FOUND, "%s", missing));
}

gint64 galvo_query_integer(GalvoQuery *query, int column)
{
  return sqlite3_column_int64(query->statement, column);
}

double galvo_query_real(GalvoQuery *query, int column)
{
  if (sqlite3_column_type(query->statement, column) == SQLITE_NULL)
    return NAN;
  return sqlite3_column_double(query->statement, column);
}

const char *galvo_query_text(GalvoQuery *query, int column)
{
  return (const char *)sqlite3_column_text(query->statement, column);
}

char *galvo_query_dup_text(GalvoQuery *query, int column)
{
  const char *text = galvo_query_text(query, column);

  return g_utf8_make_valid(text != NULL ? text : "", -1);
}

GDateTime *galvo_query_time(GalvoQuery *query, int column)
{
  const char *text = galvo_query_text(query, column);

  return text != NULL ? g_date_time_new_from_iso8601(text, NULL) : NULL;
}

GDateTime *galvo_query_local_time(GalvoQuery *query, int column)
{
  g_autoptr(GDateTime) time = galvo_query_time(query, column);

  return time != NULL ? g_date_time_to_local(time) : NULL;
}

gboolean galvo_store_execute(GalvoStore *store, const char *sql, const GalvoValue *values,
                             GError **error)
{
  g_autoptr(GalvoQuery) query = galvo_store_query(store, sql, values);

  while (galvo_query_next(query))
    continue;
  return galvo_query_check(query, error);
}

gint64 galvo_store_insert(GalvoStore *store, const char *sql, const GalvoValue *values,
                          GError **error)
{
  if (!galvo_store_execute(store, sql, values, error))
    return 0;
  return sqlite3_last_insert_rowid(galvo_store_get_database(store));
}

gboolean galvo_store_change(GalvoStore *store, const char *sql, const GalvoValue *values,
                            const char *missing, GError **error)
{
  return galvo_store_execute(store, sql, values, error) &&
         (sqlite3_changes(galvo_store_get_database(store)) > 0 ||
          galvo_fail(error, GALVO_ERROR_NOT_FOUND, "%s", missing));
}

GalvoTransaction *galvo_store_begin(GalvoStore *store, GError **error)
{
  gboolean outermost = sqlite3_get_autocommit(galvo_store_get_database(store));

  /* Taking the write lock at once waits for other writers; taking it after a read could not. */
  if (!galvo_store_run_script(store, outermost ? "BEGIN IMMEDIATE" : "SAVEPOINT nested", error))
    return NULL;

  GalvoTransaction *transaction = g_new(GalvoTransaction, 1);
  *transaction = (GalvoTransaction){store, outermost, FALSE};
  return transaction;
}

gboolean galvo_transaction_commit(GalvoTransaction *transaction, GError **error)
{
  transaction->committed = galvo_store_run_script(
      transaction->store, transaction->outermost ? "COMMIT" : "RELEASE nested", error);
  return transaction->committed;
}

void galvo_transaction_free(GalvoTransaction *transaction)
{
  /* This fails, harmlessly, where SQLite has rolled back by itself, as on a full disk. */
  if (!transaction->committed)
    galvo_store_run_script(
        transaction->store,
        transaction->outermost ? "ROLLBACK" : "ROLLBACK TO nested; RELEASE nested", NULL);
  g_free(transaction);
}
