/* The keys that describe electrodes, surroundings and faults. */
#include <glib/gi18n.h>
#include <string.h>

#include "base/error.h"
#include "devices/sim/sim-amplifier.h"
#include "devices/sim/sim-signals.h"

static const double loose_ohms = 3e5;
static const double max_ohms = 1e9;

/* Keys of the form PREFIX.NAME, which set one number of one input. */
static const struct {
  const char *prefix;
  gsize member;
  double min, max;
} input_keys[] = {
    {"z.", G_STRUCT_OFFSET(GalvoSimInput, ohms), 1, 1e9},
    {"offset.", G_STRUCT_OFFSET(GalvoSimInput, offset_mv), -2000, 2000},
    {"gain.", G_STRUCT_OFFSET(GalvoSimInput, gain), -10, 10},
    {"noise.", G_STRUCT_OFFSET(GalvoSimInput, noise_uv), 0, 10000},
    {"tau.", G_STRUCT_OFFSET(GalvoSimInput, time_constant_s), 0.001, 100},
    {"band.", G_STRUCT_OFFSET(GalvoSimInput, band_hz), 1, 25000},
};

static int find_input(const GalvoSimPatient *patient, const char *name, GError **error)
{
  const GalvoElectrode *electrode = galvo_electrode_find(name);

  for (guint i = 0; i < patient->n_inputs; i++)
    if (g_ascii_strcasecmp(patient->labels[i], name) == 0 ||
        (electrode != NULL && strcmp(patient->labels[i], electrode->name) == 0))
      return (int)i;
  galvo_fail(error, GALVO_ERROR_USAGE, _("sim: there is no electrode “%s”"), name);
  return -1;
}

static gboolean take_input_key(GalvoSimCircuit *circuit, const GalvoSimPatient *patient,
                               GalvoSourceOptions *options, const char *key, GError **error)
{
  if (g_ascii_strcasecmp(key, "z.GND") == 0 || g_ascii_strcasecmp(key, "z.ground") == 0)
    return galvo_source_options_take_number(options, key, 1, max_ohms, &circuit->ground_ohms,
                                            error);

  for (guint i = 0; i < G_N_ELEMENTS(input_keys); i++) {
    gsize length = strlen(input_keys[i].prefix);

    if (g_ascii_strncasecmp(key, input_keys[i].prefix, length) != 0)
      continue;

    int input = find_input(patient, key + length, error);
    return input >= 0 &&
           galvo_source_options_take_number(
               options, key, input_keys[i].min, input_keys[i].max,
               G_STRUCT_MEMBER_P(&circuit->inputs[input], input_keys[i].member), error);
  }
  return TRUE;
}

/* The inputs of a value such as "F3+T4", as int. */
static GArray *take_inputs(const GalvoSimPatient *patient, GalvoSourceOptions *options,
                           const char *key, GError **error)
{
  const char *text = galvo_source_options_take_text(options, key);
  g_auto(GStrv) names = g_strsplit(text != NULL ? text : "", "+", -1);
  g_autoptr(GArray) inputs = g_array_new(FALSE, FALSE, sizeof(int));

  for (guint i = 0; names[i] != NULL; i++) {
    int input = find_input(patient, g_strstrip(names[i]), error);

    if (input < 0)
      return NULL;
    g_array_append_val(inputs, input);
  }
  return g_steal_pointer(&inputs);
}

static gboolean take_faults(GalvoSimCircuit *circuit, const GalvoSimPatient *patient,
                            GalvoSourceOptions *options, GError **error)
{
  g_autoptr(GArray) loose = take_inputs(patient, options, "loose", error);
  g_autoptr(GArray) bridged = loose != NULL ? take_inputs(patient, options, "bridge", error) : NULL;
  const char *battery = galvo_source_options_take_text(options, "battery");

  if (bridged == NULL)
    return FALSE;
  if (bridged->len % 2 != 0)
    return galvo_fail(error, GALVO_ERROR_USAGE,
                      _("sim: bridge takes pairs of electrodes, such as F3+Fz"));
  circuit->battery_low = battery != NULL && g_ascii_strcasecmp(battery, "low") == 0;
  if (battery != NULL && !circuit->battery_low && g_ascii_strcasecmp(battery, "good") != 0)
    return galvo_fail(error, GALVO_ERROR_USAGE, _("sim: battery must be “good” or “low”"));

  for (guint i = 0; i < loose->len; i++)
    circuit->inputs[g_array_index(loose, int, i)].ohms = loose_ohms;
  for (guint i = 0; i < bridged->len; i += 2)
    circuit->inputs[g_array_index(bridged, int, i)].bridged_to = g_array_index(bridged, int, i + 1);
  return TRUE;
}

GalvoSimCircuit *galvo_sim_circuit_new(const GalvoSimPatient *patient, GalvoSourceOptions *options,
                                       double rate_hz, guint32 seed, GError **error)
{
  g_autofree GalvoSimCircuit *circuit = g_new0(GalvoSimCircuit, 1);
  const char *const *keys = galvo_source_options_get_keys(options);
  guint32 random = galvo_sim_seed(seed, 0);
  double offset_mv = 5, ohms = 0;

  circuit->rate_hz = rate_hz;
  circuit->seed = seed;
  circuit->range_mv = 32;
  circuit->mains_hz = 50;
  circuit->hum_uv = 2;
  circuit->reference_gain = 1;
  circuit->n_inputs = patient->n_inputs;
  if (!galvo_source_options_take_number(options, "range", 1, 4000, &circuit->range_mv, error) ||
      !galvo_source_options_take_number(options, "mains", 45, 65, &circuit->mains_hz, error) ||
      !galvo_source_options_take_number(options, "hum", 0, 10000, &circuit->hum_uv, error) ||
      !galvo_source_options_take_number(options, "offset", 0, 2000, &offset_mv, error) ||
      !galvo_source_options_take_number(options, "z", 1, max_ohms, &ohms, error) ||
      !galvo_source_options_take_number(options, "reference", 0, 2, &circuit->reference_gain,
                                        error))
    return NULL;

  circuit->ground_ohms = ohms > 0 ? ohms : galvo_sim_between(&random, 1500, 3000);
  for (guint i = 0; i < circuit->n_inputs; i++) {
    GalvoSimInput *input = &circuit->inputs[i];

    *input = (GalvoSimInput){.bridged_to = -1, .gain = 1, .noise_uv = 0.3};
    input->ohms = ohms > 0 ? ohms : galvo_sim_between(&random, 1500, 4600);
    input->offset_mv = galvo_sim_between(&random, -offset_mv, offset_mv);
  }

  if (!take_faults(circuit, patient, options, error))
    return NULL;
  for (guint i = 0; keys[i] != NULL; i++)
    if (!take_input_key(circuit, patient, options, keys[i], error))
      return NULL;
  return g_steal_pointer(&circuit);
}
