/* Keeping and wording a calibration. */
#include <glib/gi18n.h>
#include <math.h>

#include "acquire/checks/calibration.h"
#include "acquire/checks/measures.h"
#include "acquire/checks/result-json.h"
#include "base/number.h"

void galvo_calibration_free(GalvoCalibration *calibration)
{
  g_array_unref(calibration->channels);
  g_free(calibration);
}

static GPtrArray *list_strays(const GalvoCalibration *calibration)
{
  GPtrArray *names = g_ptr_array_new();

  for (guint i = 0; i < calibration->channels->len; i++) {
    GalvoCalibratedChannel *channel =
        &g_array_index(calibration->channels, GalvoCalibratedChannel, i);

    if ((channel->gain_strays || channel->time_constant_strays) &&
        !g_ptr_array_find_with_equal_func(names, channel->name, g_str_equal, NULL))
      g_ptr_array_add(names, channel->name);
  }
  return names;
}

guint galvo_calibration_count_strays(const GalvoCalibration *calibration)
{
  g_autoptr(GPtrArray) names = list_strays(calibration);

  return names->len;
}

char *galvo_calibration_describe(const GalvoCalibration *calibration)
{
  g_autoptr(GPtrArray) strays = list_strays(calibration);
  g_autofree char *names = galvo_names_join(strays, 10);
  g_autofree char *amplitude = galvo_number_show(calibration->signal.amplitude_uv, 1);
  g_autofree char *signal = g_strdup_printf(
      calibration->signal.kind == GALVO_TEST_STEP ? _("%s µV step") : _("%s µV sine"), amplitude);

  if (strays->len == 0)
    return g_strdup_printf(_("%s: every channel is within tolerance."), signal);
  return g_strdup_printf(ngettext("%s: %s strays.", "%s: %s stray.", strays->len), signal, names);
}

char *galvo_calibration_to_json(const GalvoCalibration *calibration)
{
  g_autoptr(JsonBuilder) builder = galvo_result_json_begin(calibration->simulated);

  galvo_json_add_text(builder, "signal",
                      calibration->signal.kind == GALVO_TEST_STEP ? "step" : "sine");
  galvo_json_add_number(builder, "amplitude", calibration->signal.amplitude_uv);
  galvo_json_add_number(builder, "frequency", calibration->signal.frequency_hz);
  galvo_json_begin_array(builder, "channels");
  for (guint i = 0; i < calibration->channels->len; i++) {
    const GalvoCalibratedChannel *channel =
        &g_array_index(calibration->channels, GalvoCalibratedChannel, i);

    /* Decay rates, since JSON has no infinity for a time constant. */
    json_builder_begin_object(builder);
    galvo_json_add_integer(builder, "number", channel->number);
    galvo_json_add_text(builder, "name", channel->name);
    galvo_json_add_number(builder, "gain", channel->gain);
    galvo_json_add_number(builder, "decay", 1 / channel->time_constant_s);
    galvo_json_add_number(builder, "set_decay", 1 / channel->set_time_constant_s);
    galvo_json_add_boolean(builder, "gain_strays", channel->gain_strays);
    galvo_json_add_boolean(builder, "decay_strays", channel->time_constant_strays);
    json_builder_end_object(builder);
  }
  json_builder_end_array(builder);
  return galvo_result_json_end(builder);
}

GalvoCalibration *galvo_calibration_from_json(const char *json, GError **error)
{
  g_autoptr(JsonObject) object = galvo_result_json_parse(json, error);

  if (object == NULL)
    return NULL;

  g_autoptr(GPtrArray) channels = galvo_result_json_list(object, "channels");
  gboolean is_step = g_strcmp0(galvo_json_get_text(object, "signal"), "step") == 0;
  GalvoCalibration *calibration = g_new0(GalvoCalibration, 1);

  calibration->simulated = galvo_result_json_get_flag(object, "simulated");
  calibration->signal.kind = is_step ? GALVO_TEST_STEP : GALVO_TEST_SINE;
  calibration->signal.amplitude_uv = galvo_json_get_number(object, "amplitude");
  calibration->signal.frequency_hz = galvo_json_get_number(object, "frequency");
  calibration->channels = g_array_new(FALSE, TRUE, sizeof(GalvoCalibratedChannel));
  for (guint i = 0; i < channels->len; i++) {
    JsonObject *entry = channels->pdata[i];
    GalvoCalibratedChannel channel = {
        .number = (guint)fmin(fmax(galvo_json_get_number(entry, "number"), 0), G_MAXUINT16),
        .gain = galvo_json_get_number(entry, "gain"),
        .time_constant_s = 1 / galvo_json_get_number(entry, "decay"),
        .set_time_constant_s = 1 / galvo_json_get_number(entry, "set_decay"),
        .gain_strays = galvo_result_json_get_flag(entry, "gain_strays"),
        .time_constant_strays = galvo_result_json_get_flag(entry, "decay_strays"),
    };

    galvo_result_json_get_name(entry, "name", channel.name);
    g_array_append_val(calibration->channels, channel);
  }
  return calibration;
}
