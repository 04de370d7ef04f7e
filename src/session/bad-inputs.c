#include "session/bad-inputs.h"

#include "base/json.h"
#include "store/sessions.h"

/* A result of this kind holds {"version": 1, "names": [...]}. */
#define KIND "bad-electrodes"

static GStrv end_list(GStrvBuilder *builder)
{
  g_auto(GStrv) names = g_strv_builder_end(builder);

  return names[0] != NULL ? g_steal_pointer(&names) : NULL;
}

GStrv galvo_bad_inputs_toggle(GStrv names, const char *name)
{
  g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
  gboolean found = FALSE;

  for (char **other = names; other != NULL && *other != NULL; other++) {
    if (g_str_equal(*other, name))
      found = TRUE;
    else
      g_strv_builder_add(builder, *other);
  }
  if (!found)
    g_strv_builder_add(builder, name);
  return end_list(builder);
}

GStrv galvo_bad_inputs_load(GalvoStore *store, gint64 session_id)
{
  g_autoptr(GPtrArray) results = galvo_store_list_results(store, session_id, KIND, NULL);

  if (results == NULL || results->len == 0)
    return NULL;

  const GalvoResult *result = results->pdata[0];
  g_autoptr(JsonObject) object = galvo_json_parse_object(result->json, NULL);
  JsonArray *names = object != NULL ? galvo_json_get_array(object, "names") : NULL;
  g_autoptr(GStrvBuilder) builder = g_strv_builder_new();

  for (guint i = 0; names != NULL && i < json_array_get_length(names); i++)
    if (json_node_get_value_type(json_array_get_element(names, i)) == G_TYPE_STRING)
      g_strv_builder_add(builder, json_array_get_string_element(names, i));
  return end_list(builder);
}

gboolean galvo_bad_inputs_save(GalvoStore *store, gint64 session_id, GStrv names, GError **error)
{
  g_autoptr(GPtrArray) results = galvo_store_list_results(store, session_id, KIND, error);
  g_autoptr(JsonBuilder) builder = json_builder_new();

  if (results == NULL)
    return FALSE;
  galvo_json_add_integer(json_builder_begin_object(builder), "version", 1);
  galvo_json_begin_array(builder, "names");
  for (char **name = names; name != NULL && *name != NULL; name++)
    json_builder_add_string_value(builder, *name);

  g_autofree char *json =
      galvo_json_to_text(json_builder_end_object(json_builder_end_array(builder)));
  if (results->len > 0)
    return galvo_store_update_result(store, ((GalvoResult *)results->pdata[0])->id, json, error);
  return galvo_store_add_result(store, session_id, KIND, json, error) != 0;
}
