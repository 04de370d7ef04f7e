/* SQL for the files of src/store. Users' text is only ever bound, never put into a statement.
 *
 *   g_autoptr(GalvoQuery) query = galvo_store_query(store, "SELECT name FROM t WHERE id = ?",
 *                                                   GALVO_VALUES(GALVO_INTEGER(id)));
 *   while (galvo_query_next(query))
 *     use(galvo_query_text(query, 0));
 *   return galvo_query_check(query, error);
 */
#pragma once

#include "store/store.h"

typedef struct {
  enum {
    GALVO_VALUE_END,
    GALVO_VALUE_INTEGER,
    GALVO_VALUE_ID,
    GALVO_VALUE_REAL,
    GALVO_VALUE_TEXT,
    GALVO_VALUE_OPTIONAL_TEXT,
    GALVO_VALUE_TIME,
    GALVO_VALUE_NOW
  } kind;
  union {
    gint64 integer;
    double real;
    const char *text;
    GDateTime *time;
  };
} GalvoValue;

/* clang-format off */
#define GALVO_INTEGER(value) {GALVO_VALUE_INTEGER, .integer = (value)}
#define GALVO_ID(value) {GALVO_VALUE_ID, .integer = (value)} /* 0 is NULL */
#define GALVO_REAL(value) {GALVO_VALUE_REAL, .real = (value)} /* NAN is NULL */
#define GALVO_TEXT(value) {GALVO_VALUE_TEXT, .text = (value)} /* NULL is "" */
#define GALVO_OPTIONAL_TEXT(value) {GALVO_VALUE_OPTIONAL_TEXT, .text = (value)}
#define GALVO_TIME(value) {GALVO_VALUE_TIME, .time = (value)} /* may be NULL */
#define GALVO_NOW {GALVO_VALUE_NOW} /* in UTC */
#define GALVO_VALUES(...) ((const GalvoValue[]){__VA_ARGS__, {GALVO_VALUE_END}})
/* clang-format on */

typedef struct GalvoQuery GalvoQuery;

/* Never NULL: a failure shows in galvo_query_check(). @values, which are copied, may be NULL. */
GalvoQuery *galvo_store_query(GalvoStore *store, const char *sql, const GalvoValue *values);
void galvo_query_free(GalvoQuery *query);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoQuery, galvo_query_free)

/* Moves to the next row; FALSE at the end and after a failure. */
gboolean galvo_query_next(GalvoQuery *query);

/* Whether all went well so far. */
gboolean galvo_query_check(GalvoQuery *query, GError **error);

/* Moves to a row that must be there, else fails with GALVO_ERROR_NOT_FOUND and @missing. */
gboolean galvo_query_require_row(GalvoQuery *query, const char *missing, GError **error);

/* Columns of the present row. SQL's NULL reads as 0, NAN or NULL. */
gint64 galvo_query_integer(GalvoQuery *query, int column);
double galvo_query_real(GalvoQuery *query, int column);
const char *galvo_query_text(GalvoQuery *query, int column);
char *galvo_query_dup_text(GalvoQuery *query, int column);  /* never NULL */
GDateTime *galvo_query_time(GalvoQuery *query, int column); /* with the offset it was stored with */
GDateTime *galvo_query_local_time(GalvoQuery *query, int column);

/* One statement that gives no rows. */
gboolean galvo_store_execute(GalvoStore *store, const char *sql, const GalvoValue *values,
                             GError **error);

/* The same for an INSERT. Returns the new row's id, or 0. */
gint64 galvo_store_insert(GalvoStore *store, const char *sql, const GalvoValue *values,
                          GError **error);

/* The same for an UPDATE or DELETE, which fails with GALVO_ERROR_NOT_FOUND and @missing unless it
 * meets a row. */
gboolean galvo_store_change(GalvoStore *store, const char *sql, const GalvoValue *values,
                            const char *missing, GError **error);

/* Transactions nest. One that is freed without a commit is rolled back. */
typedef struct GalvoTransaction GalvoTransaction;

GalvoTransaction *galvo_store_begin(GalvoStore *store, GError **error);
gboolean galvo_transaction_commit(GalvoTransaction *transaction, GError **error);
void galvo_transaction_free(GalvoTransaction *transaction);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoTransaction, galvo_transaction_free)
