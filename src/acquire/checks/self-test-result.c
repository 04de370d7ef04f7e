/* Keeping and wording a self test. */
#include <glib/gi18n.h>
#include <math.h>

#include "acquire/checks/result-json.h"
#include "acquire/checks/self-test.h"

typedef struct {
  const char *key, *title;
} Name;

static const Name part_names[GALVO_N_PARTS] = {
    {"battery", N_("Battery")}, {"zero", N_("Zero input")}, {"reference", N_("Reference level")},
    {"gain", N_("Gain")},       {"notch", N_("Notch")},     {"pass-band", N_("Pass band")},
};

static const Name outcome_names[] = {
    [GALVO_OUTCOME_NOT_TESTED] = {"not-tested", N_("not tested")},
    [GALVO_OUTCOME_PASSED] = {"passed", N_("passed")},
    [GALVO_OUTCOME_FAILED] = {"failed", N_("FAILED")},
};

GalvoSelfTest *galvo_self_test_new(void)
{
  GalvoSelfTest *test = g_new0(GalvoSelfTest, 1);

  test->channels = g_array_new(FALSE, TRUE, sizeof(GalvoTestedChannel));
  return test;
}

void galvo_self_test_free(GalvoSelfTest *test)
{
  for (guint part = 0; part < GALVO_N_PARTS; part++)
    g_free(test->details[part]);
  g_array_unref(test->channels);
  g_free(test);
}

const char *galvo_part_get_title(GalvoPart part)
{
  return _(part_names[part].title);
}

const char *galvo_outcome_get_title(GalvoOutcome outcome)
{
  return _(outcome_names[outcome].title);
}

static guint count_parts(const GalvoSelfTest *test, GalvoOutcome outcome)
{
  guint count = 0;

  for (guint part = 0; part < GALVO_N_PARTS; part++)
    count += test->outcomes[part] == outcome;
  return count;
}

gboolean galvo_self_test_passed(const GalvoSelfTest *test)
{
  return count_parts(test, GALVO_OUTCOME_FAILED) == 0;
}

char *galvo_self_test_describe(const GalvoSelfTest *test)
{
  g_autoptr(GString) failed = g_string_new(NULL);

  if (galvo_self_test_passed(test))
    return g_strdup(count_parts(test, GALVO_OUTCOME_NOT_TESTED) == 0
                        ? _("All systems OK")
                        : _("All systems OK, as far as this amplifier can be tested"));

  for (guint part = 0; part < GALVO_N_PARTS; part++)
    if (test->outcomes[part] == GALVO_OUTCOME_FAILED)
      g_string_append_printf(failed, "%s%s (%s)", failed->len > 0 ? "; " : "",
                             galvo_part_get_title(part), test->details[part]);
  return g_strdup_printf(_("Self test failed: %s"), failed->str);
}

static void add_channel(JsonBuilder *builder, const GalvoTestedChannel *channel)
{
  json_builder_begin_object(builder);
  galvo_json_add_text(builder, "name", channel->name);
  galvo_json_add_number(builder, "scale", round(channel->scale * 1e4) / 1e4);
  galvo_json_add_number(builder, "noise", round(channel->noise_uv * 1e3) / 1e3);
  galvo_json_begin_object(builder, "failed");
  for (guint part = 0; part < GALVO_N_PARTS; part++)
    if (channel->failed[part])
      galvo_json_add_boolean(builder, part_names[part].key, TRUE);
  json_builder_end_object(builder);
  json_builder_end_object(builder);
}

char *galvo_self_test_to_json(const GalvoSelfTest *test)
{
  g_autoptr(JsonBuilder) builder = galvo_result_json_begin(test->simulated);
  g_autofree char *message = galvo_self_test_describe(test);

  galvo_json_add_boolean(builder, "ok", galvo_self_test_passed(test));
  galvo_json_add_text(builder, "message", message);
  galvo_json_begin_array(builder, "parts");
  for (guint part = 0; part < GALVO_N_PARTS; part++) {
    json_builder_begin_object(builder);
    galvo_json_add_text(builder, "name", part_names[part].key);
    galvo_json_add_text(builder, "outcome", outcome_names[test->outcomes[part]].key);
    galvo_json_add_text(builder, "detail", test->details[part]);
    json_builder_end_object(builder);
  }
  json_builder_end_array(builder);
  galvo_json_begin_array(builder, "channels");
  for (guint i = 0; i < test->channels->len; i++)
    add_channel(builder, &g_array_index(test->channels, GalvoTestedChannel, i));
  json_builder_end_array(builder);
  return galvo_result_json_end(builder);
}

static void read_part(GalvoSelfTest *test, GalvoPart part, const GPtrArray *entries)
{
  const char *detail = NULL;

  for (guint i = 0; i < entries->len; i++) {
    JsonObject *entry = entries->pdata[i];

    if (g_strcmp0(galvo_json_get_text(entry, "name"), part_names[part].key) != 0)
      continue;
    detail = galvo_json_get_text(entry, "detail");
    for (guint outcome = 0; outcome < G_N_ELEMENTS(outcome_names); outcome++)
      if (g_strcmp0(galvo_json_get_text(entry, "outcome"), outcome_names[outcome].key) == 0)
        test->outcomes[part] = outcome;
  }
  test->details[part] = g_strdup(detail != NULL ? detail : "");
}

static GalvoTestedChannel read_channel(JsonObject *entry)
{
  JsonNode *failed = json_object_get_member(entry, "failed");
  GalvoTestedChannel channel = {
      .scale = galvo_json_get_number(entry, "scale"),
      .noise_uv = galvo_json_get_number(entry, "noise"),
  };

  galvo_result_json_get_name(entry, "name", channel.name);
  for (guint part = 0; part < GALVO_N_PARTS; part++)
    channel.failed[part] =
        failed != NULL && JSON_NODE_HOLDS_OBJECT(failed) &&
        galvo_result_json_get_flag(json_node_get_object(failed), part_names[part].key);
  return channel;
}

GalvoSelfTest *galvo_self_test_from_json(const char *json, GError **error)
{
  g_autoptr(JsonObject) object = galvo_result_json_parse(json, error);

  if (object == NULL)
    return NULL;

  g_autoptr(GPtrArray) parts = galvo_result_json_list(object, "parts");
  g_autoptr(GPtrArray) channels = galvo_result_json_list(object, "channels");
  GalvoSelfTest *test = galvo_self_test_new();

  test->simulated = galvo_result_json_get_flag(object, "simulated");
  for (guint part = 0; part < GALVO_N_PARTS; part++)
    read_part(test, part, parts);
  for (guint i = 0; i < channels->len; i++) {
    GalvoTestedChannel channel = read_channel(channels->pdata[i]);

    g_array_append_val(test->channels, channel);
  }
  return test;
}
