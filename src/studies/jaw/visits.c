#include "studies/jaw/visits.h"

#define KIND "jaw"

gboolean galvo_jaw_store(GalvoStore *store, gint64 session_id, GalvoJawResult *result,
                         GError **error)
{
  g_autoptr(JsonBuilder) builder = json_builder_new();

  json_builder_begin_object(builder);
  galvo_jaw_result_build_json(result, TRUE, builder);
  json_builder_end_object(builder);

  g_autoptr(JsonNode) root = json_builder_get_root(builder);
  g_autofree char *json = json_to_string(root, FALSE);
  result->session_id = session_id;
  result->id = galvo_store_add_result(store, session_id, KIND, json, error);
  return result->id != 0;
}

static gboolean add_tests(GPtrArray *tests, GalvoStore *store, const GalvoSession *session,
                          GError **error)
{
  g_autoptr(GPtrArray) rows = galvo_store_list_results(store, session->id, KIND, error);

  for (guint i = 0; rows != NULL && i < rows->len; i++) {
    const GalvoResult *row = rows->pdata[i];
    GalvoJawResult *result = galvo_jaw_result_from_json(row->json, error);

    if (result == NULL)
      return FALSE;
    result->id = row->id;
    result->session_id = session->id;
    if (session->start != NULL)
      result->made = g_date_time_add_seconds(session->start, result->span.onset_s);
    g_ptr_array_add(tests, result);
  }
  return rows != NULL;
}

GPtrArray *galvo_jaw_list_tests(GalvoStore *store, const GalvoSession *session, GError **error)
{
  g_autoptr(GPtrArray) tests = galvo_jaw_result_array_new();

  return add_tests(tests, store, session, error) ? g_steal_pointer(&tests) : NULL;
}

/* A file without a date goes by when it was entered. */
static gboolean is_before(const GalvoSession *session, const GalvoSession *other)
{
  int order = session->start != NULL && other->start != NULL
                  ? g_date_time_compare(session->start, other->start)
                  : 0;

  return session->id != other->id && (order != 0 ? order < 0 : session->id < other->id);
}

GPtrArray *galvo_jaw_list_earlier(GalvoStore *store, const GalvoSession *session, GError **error)
{
  g_autoptr(GPtrArray) tests = galvo_jaw_result_array_new();

  if (session->patient_id == 0)
    return g_steal_pointer(&tests);

  g_autoptr(GPtrArray) sessions = galvo_store_list_sessions(store, session->patient_id, error);
  if (sessions == NULL)
    return NULL;
  for (guint i = sessions->len; i-- > 0;)
    if (is_before(sessions->pdata[i], session) &&
        !add_tests(tests, store, sessions->pdata[i], error))
      return NULL;
  return g_steal_pointer(&tests);
}

GalvoJawResult *galvo_jaw_find_last(const GPtrArray *results, GalvoJawTest test, gint64 session_id)
{
  for (guint i = results->len; i-- > 0;) {
    GalvoJawResult *result = results->pdata[i];

    if (result->test == test && (session_id == 0 || result->session_id == session_id))
      return result;
  }
  return NULL;
}
