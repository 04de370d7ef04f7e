/* Short forms for building JSON objects with json-glib. */
#pragma once

#include <json-glib/json-glib.h>

/* Each adds one member. NULL and numbers that are not finite become null. */
void galvo_json_add_text(JsonBuilder *builder, const char *name, const char *text);
void galvo_json_add_number(JsonBuilder *builder, const char *name, double value);
void galvo_json_add_integer(JsonBuilder *builder, const char *name, gint64 value);
void galvo_json_add_boolean(JsonBuilder *builder, const char *name, gboolean value);

/* Each opens a member, which the caller ends with json_builder_end_array() or _object(). */
void galvo_json_begin_array(JsonBuilder *builder, const char *name);
void galvo_json_begin_object(JsonBuilder *builder, const char *name);

/* What @builder holds, indented. */
char *galvo_json_to_text(JsonBuilder *builder);

/* Parses text that must hold one object. */
JsonObject *galvo_json_parse_object(const char *text, GError **error);

/* A member's value; NAN or NULL where it is absent or of another type. */
double galvo_json_get_number(JsonObject *object, const char *name);
const char *galvo_json_get_text(JsonObject *object, const char *name);
JsonArray *galvo_json_get_array(JsonObject *object, const char *name);
