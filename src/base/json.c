#include "base/json.h"

#include <glib/gi18n.h>
#include <math.h>

#include "base/error.h"

void galvo_json_add_text(JsonBuilder *builder, const char *name, const char *text)
{
  json_builder_set_member_name(builder, name);
  if (text != NULL)
    json_builder_add_string_value(builder, text);
  else
    json_builder_add_null_value(builder);
}

void galvo_json_add_number(JsonBuilder *builder, const char *name, double value)
{
  json_builder_set_member_name(builder, name);
  if (isfinite(value))
    json_builder_add_double_value(builder, value);
  else
    json_builder_add_null_value(builder);
}

void galvo_json_add_integer(JsonBuilder *builder, const char *name, gint64 value)
{
  json_builder_add_int_value(json_builder_set_member_name(builder, name), value);
}

void galvo_json_add_boolean(JsonBuilder *builder, const char *name, gboolean value)
{
  json_builder_add_boolean_value(json_builder_set_member_name(builder, name), value);
}

void galvo_json_begin_array(JsonBuilder *builder, const char *name)
{
  json_builder_begin_array(json_builder_set_member_name(builder, name));
}

void galvo_json_begin_object(JsonBuilder *builder, const char *name)
{
  json_builder_begin_object(json_builder_set_member_name(builder, name));
}

char *galvo_json_to_text(JsonBuilder *builder)
{
  g_autoptr(JsonNode) root = json_builder_get_root(builder);

  return json_to_string(root, TRUE);
}

JsonObject *galvo_json_parse_object(const char *text, GError **error)
{
  g_autoptr(JsonNode) root = json_from_string(text, NULL);

  if (root == NULL || !JSON_NODE_HOLDS_OBJECT(root)) {
    galvo_fail(error, GALVO_ERROR_FORMAT, _("The stored text is not a JSON object"));
    return NULL;
  }
  return json_node_dup_object(root);
}

static JsonNode *member_of_type(JsonObject *object, const char *name, GType type)
{
  JsonNode *node = json_object_get_member(object, name);

  return node != NULL && json_node_get_value_type(node) == type ? node : NULL;
}

double galvo_json_get_number(JsonObject *object, const char *name)
{
  JsonNode *node = member_of_type(object, name, G_TYPE_DOUBLE);

  if (node == NULL)
    node = member_of_type(object, name, G_TYPE_INT64);
  return node != NULL ? json_node_get_double(node) : NAN;
}

const char *galvo_json_get_text(JsonObject *object, const char *name)
{
  JsonNode *node = member_of_type(object, name, G_TYPE_STRING);

  return node != NULL ? json_node_get_string(node) : NULL;
}

JsonArray *galvo_json_get_array(JsonObject *object, const char *name)
{
  JsonNode *node = member_of_type(object, name, JSON_TYPE_ARRAY);

  return node != NULL ? json_node_get_array(node) : NULL;
}
