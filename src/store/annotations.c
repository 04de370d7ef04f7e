#include "store/annotations.h"

#include "store/query.h"

static void clear_stored(GalvoStoredAnnotation *stored)
{
  galvo_annotation_clear(&stored->present);
  galvo_annotation_clear(&stored->original);
}

static GalvoAnnotation read_annotation(GalvoQuery *query, int column, double origin_s)
{
  return (GalvoAnnotation){galvo_query_real(query, column) + origin_s,
                           galvo_query_real(query, column + 1),
                           galvo_query_dup_text(query, column + 2)};
}

GArray *galvo_store_list_annotations(GalvoStore *store, gint64 session_id, double origin_s,
                                     GError **error)
{
  g_autoptr(GArray) list = g_array_new(FALSE, FALSE, sizeof(GalvoStoredAnnotation));
  g_autoptr(GalvoQuery) query = galvo_store_query(
      store,
      "SELECT id, deleted, onset_s, duration_s, text, channels, original_onset_s, "
      "original_duration_s, original_text FROM annotation WHERE session_id = ? ORDER BY id",
      GALVO_VALUES(GALVO_INTEGER(session_id)));

  g_array_set_clear_func(list, (GDestroyNotify)clear_stored);
  while (galvo_query_next(query)) {
    GalvoStoredAnnotation stored = {.row_id = galvo_query_integer(query, 0)};
    if (galvo_query_integer(query, 1) == 0) {
      stored.present = read_annotation(query, 2, origin_s);
      if (galvo_query_text(query, 5) != NULL)
        stored.present.channels = g_strsplit(galvo_query_text(query, 5), "\n", -1);
    }
    if (galvo_query_text(query, 8) != NULL)
      stored.original = read_annotation(query, 6, origin_s);
    g_array_append_val(list, stored);
  }
  return galvo_query_check(query, error) ? g_steal_pointer(&list) : NULL;
}

static gboolean save(GalvoStore *store, gint64 session_id, double origin_s,
                     const GalvoStoredAnnotation *stored, gint64 *row_id, GError **error)
{
  const GalvoAnnotation *present = &stored->present;
  const GalvoAnnotation *original = &stored->original;

  *row_id = 0;
  if (present->text == NULL && original->text == NULL)
    return galvo_store_execute(store, "DELETE FROM annotation WHERE id = ?",
                               GALVO_VALUES(GALVO_ID(stored->row_id)), error);

  g_autofree char *channels =
      present->channels != NULL ? g_strjoinv("\n", present->channels) : NULL;
  *row_id = galvo_store_insert(
      store,
      "REPLACE INTO annotation (id, session_id, onset_s, duration_s, text, channels, deleted, "
      "original_onset_s, original_duration_s, original_text) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
      GALVO_VALUES(GALVO_ID(stored->row_id), GALVO_INTEGER(session_id),
                   GALVO_REAL(present->onset_s - origin_s), GALVO_REAL(present->duration_s),
                   GALVO_TEXT(present->text), GALVO_OPTIONAL_TEXT(channels),
                   GALVO_INTEGER(present->text == NULL), GALVO_REAL(original->onset_s - origin_s),
                   GALVO_REAL(original->duration_s), GALVO_OPTIONAL_TEXT(original->text)),
      error);
  return *row_id != 0;
}

gboolean galvo_store_save_annotations(GalvoStore *store, gint64 session_id, double origin_s,
                                      GalvoStoredAnnotation *annotations, gsize count,
                                      GError **error)
{
  if (count == 0)
    return TRUE;

  g_autofree gint64 *row_ids = g_new(gint64, count);
  g_autoptr(GalvoTransaction) transaction = galvo_store_begin(store, error);
  if (transaction == NULL)
    return FALSE;
  for (gsize i = 0; i < count; i++)
    if (!save(store, session_id, origin_s, &annotations[i], &row_ids[i], error))
      return FALSE;
  if (!galvo_transaction_commit(transaction, error))
    return FALSE;
  for (gsize i = 0; i < count; i++)
    annotations[i].row_id = row_ids[i];
  return TRUE;
}
