#include "derive/view.h"

#include <glib/gi18n.h>
#include <math.h>

#include "base/error.h"
#include "base/json.h"

enum {
  VIEW_VERSION = 1
};

static const struct {
  const char *name;
  glong offset;
} numbers[] = {
    {"sensitivity_uv_per_mm", G_STRUCT_OFFSET(GalvoControls, sensitivity_uv_per_mm)},
    {"lff_hz", G_STRUCT_OFFSET(GalvoControls, lff_hz)},
    {"hff_hz", G_STRUCT_OFFSET(GalvoControls, hff_hz)},
    {"notch_hz", G_STRUCT_OFFSET(GalvoControls, notch_hz)},
    {"speed_mm_per_s", G_STRUCT_OFFSET(GalvoControls, speed_mm_per_s)},
    {"page_s", G_STRUCT_OFFSET(GalvoControls, page_s)},
};

static double get_number(const GalvoControls *controls, gsize index)
{
  return G_STRUCT_MEMBER(const double, controls, numbers[index].offset);
}

GalvoView *galvo_view_new(const GalvoMontage *montage, GalvoControls controls)
{
  GalvoView *view = g_new0(GalvoView, 1);

  view->montage = galvo_montage_copy(montage);
  view->controls = controls;
  return view;
}

GalvoView *galvo_view_copy(const GalvoView *view)
{
  GalvoView *copy = galvo_view_new(view->montage, view->controls);

  copy->bad_inputs = g_strdupv(view->bad_inputs);
  return copy;
}

static const char *const *get_bad_inputs(const GalvoView *view)
{
  static const char *const none[] = {NULL};

  return view->bad_inputs != NULL ? (const char *const *)view->bad_inputs : none;
}

gboolean galvo_view_equal(const GalvoView *a, const GalvoView *b)
{
  for (gsize i = 0; i < G_N_ELEMENTS(numbers); i++)
    if (get_number(&a->controls, i) != get_number(&b->controls, i))
      return FALSE;
  return a->controls.pen_limiter == b->controls.pen_limiter &&
         g_strv_equal(get_bad_inputs(a), get_bad_inputs(b)) &&
         galvo_montage_equal(a->montage, b->montage);
}

void galvo_view_free(GalvoView *view)
{
  if (view == NULL)
    return;
  galvo_montage_free(view->montage);
  g_strfreev(view->bad_inputs);
  g_free(view);
}

char *galvo_view_to_json(const GalvoView *view)
{
  g_autoptr(JsonBuilder) builder = json_builder_new();
  const GalvoMontage *montage = view->montage;
  g_autofree char *text = montage->channels->len > 0 ? galvo_montage_to_text(montage) : NULL;

  json_builder_begin_object(builder);
  galvo_json_add_integer(builder, "version", VIEW_VERSION);
  for (gsize i = 0; i < G_N_ELEMENTS(numbers); i++)
    galvo_json_add_number(builder, numbers[i].name, get_number(&view->controls, i));
  galvo_json_add_boolean(builder, "pen_limiter", view->controls.pen_limiter);
  galvo_json_add_text(builder, "montage_name", montage->name);
  galvo_json_add_text(builder, "montage", text);

  galvo_json_begin_array(builder, "overrides");
  for (guint i = 0; i < montage->channels->len; i++)
    json_builder_add_int_value(builder, galvo_montage_channel(montage, i)->overrides);
  json_builder_end_array(builder);

  galvo_json_begin_array(builder, "bad_inputs");
  for (const char *const *name = get_bad_inputs(view); *name != NULL; name++)
    json_builder_add_string_value(builder, *name);
  json_builder_end_array(builder);
  json_builder_end_object(builder);

  g_autoptr(JsonNode) root = json_builder_get_root(builder);
  return json_to_string(root, FALSE);
}

static gboolean read_controls(JsonObject *object, GalvoControls *controls, GError **error)
{
  JsonNode *limiter = json_object_get_member(object, "pen_limiter");
  gboolean sound = TRUE;

  if (galvo_json_get_number(object, "version") > VIEW_VERSION)
    return galvo_fail(error, GALVO_ERROR_TOO_NEW, _("The stored view needs a later Galvo"));
  for (gsize i = 0; i < G_N_ELEMENTS(numbers); i++) {
    double value = galvo_json_get_number(object, numbers[i].name);
    G_STRUCT_MEMBER(double, controls, numbers[i].offset) = value;
    sound = sound && isfinite(value) && value >= 0;
  }
  controls->pen_limiter =
      limiter != NULL && JSON_NODE_HOLDS_VALUE(limiter) && json_node_get_boolean(limiter);
  if (!sound || controls->sensitivity_uv_per_mm == 0 ||
      (controls->speed_mm_per_s == 0 && controls->page_s == 0))
    return galvo_fail(error, GALVO_ERROR_FORMAT, _("The stored view has impossible controls"));
  return TRUE;
}

static GalvoMontage *read_montage(JsonObject *object, GError **error)
{
  const char *text = galvo_json_get_text(object, "montage");
  JsonArray *overrides = galvo_json_get_array(object, "overrides");

  if (text == NULL)
    return galvo_montage_new(galvo_json_get_text(object, "montage_name"));

  GalvoMontage *montage = galvo_montage_parse(text, _("The stored view"), error);
  if (montage == NULL || overrides == NULL)
    return montage;
  for (guint i = 0; i < MIN(montage->channels->len, json_array_get_length(overrides)); i++) {
    JsonNode *node = json_array_get_element(overrides, i);
    if (json_node_get_value_type(node) == G_TYPE_INT64)
      galvo_montage_channel(montage, i)->overrides = (GalvoOverrides)json_node_get_int(node);
  }
  return montage;
}

static GStrv read_names(JsonArray *array)
{
  if (array == NULL || json_array_get_length(array) == 0)
    return NULL;

  g_autoptr(GStrvBuilder) names = g_strv_builder_new();
  for (guint i = 0; i < json_array_get_length(array); i++) {
    JsonNode *node = json_array_get_element(array, i);
    if (json_node_get_value_type(node) == G_TYPE_STRING)
      g_strv_builder_add(names, json_node_get_string(node));
  }
  return g_strv_builder_end(names);
}

GalvoView *galvo_view_from_json(const char *json, GError **error)
{
  g_autoptr(JsonObject) object = galvo_json_parse_object(json, error);
  GalvoControls controls = {0};

  if (object == NULL || !read_controls(object, &controls, error))
    return NULL;

  g_autoptr(GalvoMontage) montage = read_montage(object, error);
  if (montage == NULL)
    return NULL;

  GalvoView *view = galvo_view_new(montage, controls);
  view->bad_inputs = read_names(galvo_json_get_array(object, "bad_inputs"));
  return view;
}
