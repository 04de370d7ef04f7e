#include "session/stored-switches.h"

#include "base/json.h"

/* Each result of this kind holds {"version": 1, "onset": seconds, "duration": seconds}. */
#define KIND "input-switch"
#define LATEST_S 1e9

gboolean galvo_stored_switches_add(GalvoStore *store, gint64 session_id, GalvoSpan span,
                                   GError **error)
{
  g_autoptr(JsonBuilder) builder = json_builder_new();

  galvo_json_add_integer(json_builder_begin_object(builder), "version", 1);
  galvo_json_add_number(builder, "onset", span.onset_s);
  galvo_json_add_number(builder, "duration", span.duration_s);

  g_autofree char *json = galvo_json_to_text(json_builder_end_object(builder));
  return galvo_store_add_result(store, session_id, KIND, json, error) != 0;
}

static gboolean is_time(double seconds)
{
  return seconds >= 0 && seconds < LATEST_S;
}

GArray *galvo_stored_switches_load(GalvoStore *store, gint64 session_id)
{
  g_autoptr(GPtrArray) results = galvo_store_list_results(store, session_id, KIND, NULL);
  g_autoptr(GArray) switches = g_array_new(FALSE, FALSE, sizeof(GalvoSpan));

  for (guint i = 0; results != NULL && i < results->len; i++) {
    const GalvoResult *result = results->pdata[i];
    g_autoptr(JsonObject) object = galvo_json_parse_object(result->json, NULL);

    if (object == NULL)
      continue;

    GalvoSpan span = {galvo_json_get_number(object, "onset"),
                      galvo_json_get_number(object, "duration")};
    if (is_time(span.onset_s) && is_time(span.duration_s))
      g_array_append_val(switches, span);
  }
  return switches->len > 0 ? g_steal_pointer(&switches) : NULL;
}
