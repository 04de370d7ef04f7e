#include "acquire/checks/result-json.h"

#include <glib/gi18n.h>

#include "base/error.h"

enum {
  VERSION = 1
};

JsonBuilder *galvo_result_json_begin(gboolean simulated)
{
  JsonBuilder *builder = json_builder_new();

  json_builder_begin_object(builder);
  galvo_json_add_integer(builder, "version", VERSION);
  galvo_json_add_boolean(builder, "simulated", simulated);
  return builder;
}

char *galvo_result_json_end(JsonBuilder *builder)
{
  json_builder_end_object(builder);
  return galvo_json_to_text(builder);
}

JsonObject *galvo_result_json_parse(const char *json, GError **error)
{
  g_autoptr(JsonObject) object = galvo_json_parse_object(json, error);

  if (object != NULL && galvo_json_get_number(object, "version") > VERSION) {
    galvo_fail(error, GALVO_ERROR_TOO_NEW, _("This result was stored by a later version of Galvo"));
    return NULL;
  }
  return g_steal_pointer(&object);
}

GPtrArray *galvo_result_json_list(JsonObject *object, const char *member)
{
  JsonArray *array = galvo_json_get_array(object, member);
  GPtrArray *objects = g_ptr_array_new();

  for (guint i = 0; array != NULL && i < json_array_get_length(array); i++)
    if (JSON_NODE_HOLDS_OBJECT(json_array_get_element(array, i)))
      g_ptr_array_add(objects, json_array_get_object_element(array, i));
  return objects;
}

gboolean galvo_result_json_get_flag(JsonObject *object, const char *member)
{
  JsonNode *node = json_object_get_member(object, member);

  return node != NULL && JSON_NODE_HOLDS_VALUE(node) && json_node_get_boolean(node);
}

void galvo_result_json_get_name(JsonObject *object, const char *member, char name[GALVO_NAME_SIZE])
{
  const char *text = galvo_json_get_text(object, member);

  g_strlcpy(name, text != NULL ? text : "", GALVO_NAME_SIZE);
}
