/* The envelope that the stored results of all checks share: a version and the simulated mark. */
#pragma once

#include "base/json.h"
#include "montage/montage.h"

JsonBuilder *galvo_result_json_begin(gboolean simulated);
char *galvo_result_json_end(JsonBuilder *builder);

JsonObject *galvo_result_json_parse(const char *json, GError **error);

/* The JsonObject elements of an array; none if it is absent. */
GPtrArray *galvo_result_json_list(JsonObject *object, const char *member);
gboolean galvo_result_json_get_flag(JsonObject *object, const char *member);
void galvo_result_json_get_name(JsonObject *object, const char *member, char name[GALVO_NAME_SIZE]);
