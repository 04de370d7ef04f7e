#include <math.h>

#include "devices/sim/sim-artefact.h"

/* The bench of the thesis: 1 and 1.5 kΩ, 65 pF of cable, 10 kHz, edges of 3 µs. */
static GalvoArtefactModel make_bench(void)
{
  GalvoArtefactModel model = galvo_artefact_model_make(50000);

  model.electrode_ohms[0] = 1000;
  model.electrode_ohms[1] = 1500;
  model.cable_pf = 65;
  model.band_hz = 10000;
  model.rise_us = 3;
  model.inherent_rejection = 1.3e6;
  return model;
}

static void test_closed_form(void)
{
  GalvoArtefactModel model = make_bench();
  double rise_s = 3e-6, band_s = 1 / (2 * G_PI * 10000), imbalance_s = 500 * 65e-12;
  double peak = imbalance_s / band_s * pow(rise_s / band_s, rise_s / (band_s - rise_s));

  g_assert_cmpfloat_with_epsilon(galvo_artefact_model_get_step_rejection(&model) * peak, 1, 0.01);
}

/* The cable alone gives 700. The thesis states neither its valves' own capacitance nor how well
 * its screens follow ("several thousand times"), so 110 pF and 2000 are chosen here. */
static void test_thesis(void)
{
  GalvoArtefactModel model = make_bench();

  model.cable_pf += 110;
  g_assert_cmpfloat_with_epsilon(galvo_artefact_model_get_step_rejection(&model), 260, 13);
  model.screen_gain = 2000;
  g_assert_cmpfloat_with_epsilon(galvo_artefact_model_get_step_rejection(&model), 4e5, 1e5);

  /* With its inputs joined, only the amplifier's own rejection is left. */
  model.electrode_ohms[1] = model.electrode_ohms[0];
  g_assert_cmpfloat_with_epsilon(galvo_artefact_model_get_step_rejection(&model), 1.3e6, 1e4);
}

/* All the charge of the stray capacitance lands on the skin's, and leaks off through 1 kΩ. */
static void test_escape_through_skin(void)
{
  GalvoArtefactModel model = make_bench();

  model.stray_pf = 100;
  model.earth_ohms = 1000;
  model.earth_nf = 300;

  GalvoWave common = galvo_artefact_model_get_common(&model, GALVO_PART_COMMON_ESCAPE);
  double expected = model.stimulator_ohms * 100e-12 / 300e-9 * exp(-1);
  g_assert_cmpfloat_with_epsilon(galvo_wave_at(&common, 319e-6) / expected, 1, 0.01);
}

int main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/artefact-model/closed-form", test_closed_form);
  g_test_add_func("/artefact-model/thesis", test_thesis);
  g_test_add_func("/artefact-model/escape-through-skin", test_escape_through_skin);
  return g_test_run();
}
