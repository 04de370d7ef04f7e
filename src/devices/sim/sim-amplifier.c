#include "devices/sim/sim-amplifier.h"

#include "devices/sim/sim-signals.h"

enum {
  MAX_INPUTS = GALVO_SIM_MAX_ELECTRODES
};

static const double bridge_ohms = 60;

struct GalvoSimAmplifier {
  const GalvoSimCircuit *circuit;
  GalvoSimRotor mains;
  GalvoTestSignal test;
  GalvoSimRotor test_wave;
  gboolean on_electrodes;
  float counts_per_uv, wander_pole;

  guint32 random[MAX_INPUTS];
  float offset_uv[MAX_INPUTS], hum_uv[MAX_INPUTS], test_uv[MAX_INPUTS];
  float wander_uv[MAX_INPUTS], wander_drive[MAX_INPUTS];
  float gain[MAX_INPUTS], noise_uv[MAX_INPUTS];
  float smoothed_uv[MAX_INPUTS], band_pole[MAX_INPUTS];
  float held_uv[MAX_INPUTS], coupling_pole[MAX_INPUTS];
  guint bridges[MAX_INPUTS], n_bridges;
};

GalvoSimAmplifier *galvo_sim_amplifier_new(const GalvoSimCircuit *circuit)
{
  GalvoSimAmplifier *self = g_new0(GalvoSimAmplifier, 1);
  double rate_hz = circuit->rate_hz;
  /* The converter's own filter stops what lies above half the rate. */
  double hum_uv = circuit->mains_hz < rate_hz / 2 ? circuit->hum_uv : 0;

  self->circuit = circuit;
  self->mains = galvo_sim_rotor(circuit->mains_hz, rate_hz);
  self->on_electrodes = TRUE;
  self->counts_per_uv = (float)(GALVO_SIM_FULL_SCALE / (circuit->range_mv * 1000));
  self->wander_pole = (float)galvo_sim_pole(0.3, rate_hz);

  for (guint i = 0; i < circuit->n_inputs; i++) {
    const GalvoSimInput *input = &circuit->inputs[i];

    self->random[i] = galvo_sim_seed(circuit->seed, 0x1000 + i);
    self->offset_uv[i] = (float)(input->offset_mv * 1000);
    /* The mains drive a fixed current through stray capacitance, and a poor contact is restless. */
    self->hum_uv[i] = (float)(hum_uv * input->ohms / 5000);
    self->wander_drive[i] = (float)(input->ohms / 15000 * galvo_sim_pole_makeup(self->wander_pole));
    self->gain[i] = (float)input->gain;
    self->noise_uv[i] = (float)input->noise_uv;
    self->band_pole[i] = input->band_hz > 0 ? (float)galvo_sim_pole(input->band_hz, rate_hz) : 1;
    self->smoothed_uv[i] = self->offset_uv[i];
    if (input->time_constant_s > 0) {
      self->coupling_pole[i] = (float)-expm1(-1 / (input->time_constant_s * rate_hz));
      self->held_uv[i] = self->offset_uv[i];
    }
    if (input->bridged_to >= 0)
      self->bridges[self->n_bridges++] = i;
  }
  return self;
}

static gboolean is_bridged(const GalvoSimAmplifier *self, int input)
{
  for (guint i = 0; i < self->n_bridges; i++)
    if ((int)self->bridges[i] == input ||
        self->circuit->inputs[self->bridges[i]].bridged_to == input)
      return TRUE;
  return FALSE;
}

/* The current enters by one electrode and leaves by all others in parallel, so the whole body
 * rises a little and the driven input more. Driven, the ground moves against every input. */
static void route_impedance_current(GalvoSimAmplifier *self)
{
  const GalvoSimCircuit *circuit = self->circuit;
  int driven = self->test.input;
  double return_siemens = 1 / circuit->ground_ohms;

  for (guint i = 0; i < circuit->n_inputs; i++)
    if ((int)i != driven)
      return_siemens += 1 / circuit->inputs[i].ohms;

  for (guint i = 0; i < circuit->n_inputs; i++) {
    double ohms = driven == GALVO_TEST_GROUND_INPUT ? -circuit->ground_ohms : 1 / return_siemens;

    if ((int)i == driven)
      ohms += is_bridged(self, driven) ? bridge_ohms : circuit->inputs[i].ohms;
    self->test_uv[i] = (float)(self->test.current_ua * ohms);
  }
}

void galvo_sim_amplifier_set_test(GalvoSimAmplifier *self, const GalvoTestSignal *test)
{
  GalvoTestKind kind = test->kind;

  self->test = *test;
  self->test_wave = galvo_sim_rotor(test->frequency_hz, self->circuit->rate_hz);
  self->on_electrodes = kind == GALVO_TEST_NONE || kind == GALVO_TEST_IMPEDANCE ||
                        kind == GALVO_TEST_IMBALANCE || kind == GALVO_TEST_OPEN_LEAD;

  for (guint i = 0; i < self->circuit->n_inputs; i++) {
    double ohms = self->circuit->inputs[i].ohms;
    double share = 0;

    if (kind == GALVO_TEST_IMBALANCE || (kind == GALVO_TEST_OPEN_LEAD && (int)i == test->input))
      share = ohms / (ohms + test->series_ohms);
    else if (kind == GALVO_TEST_STEP || kind == GALVO_TEST_SINE)
      share = 1;
    else if (kind == GALVO_TEST_REFERENCE)
      share = self->circuit->reference_gain;
    self->test_uv[i] = (float)(share * test->amplitude_uv);
  }
  if (kind == GALVO_TEST_IMPEDANCE)
    route_impedance_current(self);
}

static float next_test_level(GalvoSimAmplifier *self)
{
  double sine = galvo_sim_rotor_next(&self->test_wave);

  if (self->test.kind == GALVO_TEST_REFERENCE)
    return 1;
  if (self->test.kind == GALVO_TEST_STEP)
    return sine < 0 ? 1 : 0;
  return (float)sine;
}

static void pass_electrodes(GalvoSimAmplifier *self, float *restrict uv, float test_level)
{
  guint n = self->circuit->n_inputs;
  float mains = (float)galvo_sim_rotor_next(&self->mains);

  for (guint i = 0; i < n; i++) {
    float push = self->wander_drive[i] * galvo_sim_noise(&self->random[i]);

    self->wander_uv[i] += self->wander_pole * (push - self->wander_uv[i]);
    uv[i] += self->wander_uv[i] + mains * self->hum_uv[i] + test_level * self->test_uv[i] +
             self->offset_uv[i];
  }

  /* Gel makes two electrodes one. Only a test current drops a voltage across it. */
  for (guint i = 0; i < self->n_bridges; i++) {
    guint a = self->bridges[i], b = (guint)self->circuit->inputs[a].bridged_to;
    float across = self->test.kind == GALVO_TEST_IMPEDANCE
                       ? test_level * (self->test_uv[a] - self->test_uv[b]) / 2
                       : 0;
    float mean = (uv[a] + uv[b]) / 2;

    uv[a] = mean + across;
    uv[b] = mean - across;
  }
}

void galvo_sim_amplifier_convert(GalvoSimAmplifier *self, float *restrict potentials_uv,
                                 gint32 *restrict counts)
{
  guint n = self->circuit->n_inputs;
  float test_level = next_test_level(self);

  if (self->on_electrodes)
    pass_electrodes(self, potentials_uv, test_level);
  else
    for (guint i = 0; i < n; i++)
      potentials_uv[i] = test_level * self->test_uv[i];

  for (guint i = 0; i < n; i++) {
    float uv = potentials_uv[i] + self->noise_uv[i] * galvo_sim_noise(&self->random[i]);

    self->smoothed_uv[i] += self->band_pole[i] * (uv - self->smoothed_uv[i]);
    uv = self->smoothed_uv[i] - self->held_uv[i];
    self->held_uv[i] += self->coupling_pole[i] * uv;

    float count = uv * self->gain[i] * self->counts_per_uv;
    count = count < GALVO_SIM_FULL_SCALE ? count : GALVO_SIM_FULL_SCALE;
    potentials_uv[i] = count > -GALVO_SIM_FULL_SCALE ? count : -GALVO_SIM_FULL_SCALE;
  }
  for (guint i = 0; i < n; i++)
    counts[i] = (gint32)potentials_uv[i];
}
