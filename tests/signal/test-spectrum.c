#include <math.h>

#include "signal/spectrum.h"
#include "support/support.h"

enum {
  RATE_HZ = 250,
  COUNT = 2600
};

static void add_sine(double *samples, double amplitude, double frequency_hz, double phase_rad)
{
  for (int i = 0; i < COUNT; i++)
    samples[i] += amplitude * cos(2 * G_PI * frequency_hz * i / RATE_HZ + phase_rad);
}

static void test_sines(void)
{
  double samples[COUNT] = {0};

  add_sine(samples, 9e5, 0, 0);
  add_sine(samples, 40, 10.2, 1);
  add_sine(samples, 10, 21, 0);
  samples[900] = NAN;

  g_autoptr(GalvoSpectrum) spectrum = galvo_spectrum_welch(samples, COUNT, RATE_HZ, 500);

  g_assert_cmpuint(spectrum->n_segments, ==, 7);
  g_assert_cmpfloat_with_epsilon(galvo_spectrum_band_power(spectrum, 8, 13), 800, 0.1);
  g_assert_cmpfloat_with_epsilon(galvo_spectrum_band_power(spectrum, 13, 30), 50, 0.1);
  g_assert_cmpfloat_with_epsilon(galvo_spectrum_peak_hz(spectrum, 1, 30), 10.2, 0.02);
  g_assert_cmpfloat_with_epsilon(galvo_spectrum_median_hz(spectrum, 15, 1000), 21, 0.01);
}

static void test_flat_spectrum(void)
{
  g_autoptr(GalvoSpectrum) spectrum = galvo_spectrum_new(2, 51);

  g_assert_true(isnan(galvo_spectrum_median_hz(spectrum, 0, 100)));
  g_assert_true(isnan(galvo_spectrum_peak_hz(spectrum, 0, 100)));
  for (gsize bin = 0; bin < spectrum->n_bins; bin++)
    spectrum->density[bin] = 3;
  g_assert_cmpfloat_with_epsilon(galvo_spectrum_band_power(spectrum, 10.5, 20.25), 29.25, 1e-9);
  g_assert_cmpfloat_with_epsilon(galvo_spectrum_edge_hz(spectrum, 10, 30, 0.95), 29, 1e-9);
  g_assert_cmpfloat(galvo_spectrum_band_power(spectrum, 200, 300), ==, 0);
}

static void test_nothing_to_use(void)
{
  const double samples[] = {1, NAN, 3};

  for (gsize count = 0; count <= G_N_ELEMENTS(samples); count++) {
    g_autoptr(GalvoSpectrum) spectrum = galvo_spectrum_welch(samples, count, RATE_HZ, 500);

    g_assert_true(isnan(galvo_spectrum_band_power(spectrum, 1, 30)));
    g_assert_true(isnan(galvo_tone_measure(samples, count, RATE_HZ, 10).amplitude));
  }
}

static void test_tone_under_hum_and_drift(void)
{
  double samples[COUNT];

  for (int i = 0; i < COUNT; i++)
    samples[i] = 9e5 + 3.0 * i;
  add_sine(samples, 12, 31.37, -0.7);
  add_sine(samples, 5000, 50, 0);

  GalvoTone tone = galvo_tone_measure(samples, COUNT, RATE_HZ, 31.37);

  g_assert_cmpfloat_with_epsilon(tone.amplitude, 12, 0.01);
  g_assert_cmpfloat_with_epsilon(tone.phase_rad, -0.7, 0.001);
}

static gpointer plan_many(gpointer unused)
{
  double samples[COUNT] = {0};

  add_sine(samples, 2, 60, 0);
  for (gsize segment = 100; segment < 130; segment++) {
    g_autoptr(GalvoSpectrum) spectrum = galvo_spectrum_welch(samples, COUNT, RATE_HZ, segment);

    g_assert_cmpfloat_with_epsilon(galvo_spectrum_band_power(spectrum, 40, 80), 2, 0.01);
  }
  return NULL;
}

static void test_threads(void)
{
  GThread *other = g_thread_new("spectra", plan_many, NULL);

  plan_many(NULL);
  g_thread_join(other);
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/spectrum/sines", test_sines);
  g_test_add_func("/spectrum/flat", test_flat_spectrum);
  g_test_add_func("/spectrum/nothing-to-use", test_nothing_to_use);
  g_test_add_func("/spectrum/tone-under-hum-and-drift", test_tone_under_hum_and_drift);
  g_test_add_func("/spectrum/threads", test_threads);
  return g_test_run();
}
