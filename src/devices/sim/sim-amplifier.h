/* The electrical path from skin to converter: electrodes, mains pick-up, test currents and each
 * input's amplifier. */
#pragma once

#include "devices/sim/sim-patient.h"

/* The count at either end of the range. */
enum {
  GALVO_SIM_FULL_SCALE = 8000000
};

typedef struct {
  double ohms;
  double offset_mv; /* the electrode's half-cell potential */
  int bridged_to;   /* an input, or -1 */
  double gain;
  double noise_uv;        /* RMS */
  double time_constant_s; /* 0 for direct coupling */
  double band_hz;         /* 0 for no limit */
} GalvoSimInput;

/* Everything that the keys can set. */
typedef struct {
  double rate_hz;
  guint32 seed;
  double range_mv;
  double mains_hz;
  double hum_uv; /* the peak on an electrode of 5 kΩ */
  double ground_ohms;
  double reference_gain; /* the reference level over what it should be */
  gboolean battery_low;
  guint n_inputs;
  GalvoSimInput inputs[GALVO_SIM_MAX_ELECTRODES];
} GalvoSimCircuit;

/* A healthy circuit for @patient, changed by the keys that it takes from @options. */
GalvoSimCircuit *galvo_sim_circuit_new(const GalvoSimPatient *patient, GalvoSourceOptions *options,
                                       double rate_hz, guint32 seed, GError **error);

typedef struct GalvoSimAmplifier GalvoSimAmplifier;

/* @circuit must outlive the amplifier, which g_free() frees. */
GalvoSimAmplifier *galvo_sim_amplifier_new(const GalvoSimCircuit *circuit);
void galvo_sim_amplifier_set_test(GalvoSimAmplifier *self, const GalvoTestSignal *test);

/* Turns one frame of the body's potentials, which it overwrites, into counts. */
void galvo_sim_amplifier_convert(GalvoSimAmplifier *self, float *potentials_uv, gint32 *counts);
