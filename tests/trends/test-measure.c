#include <math.h>

#include "formats/memory-recording.h"
#include "paper/field-map.h"
#include "studies/measure/spline.h"
#include "support/support.h"

enum {
  RATE_HZ = 200,
  COUNT = 20 * RATE_HZ,
  SPIKE_AT = 15 * RATE_HZ + 7,
};

static const char *const labels[] = {"O1", "O2", "C3", "C4", "Fp1", "Fp2", "T7", "T8", "Cz", "ECG"};

/* Alpha at O1 and a spike at T7; Cz has no signal, and the ECG is on no map. */
static double make_sample(const char *label, int sample)
{
  if (g_str_equal(label, "O1"))
    return 40 * sin(2 * G_PI * 10 * sample / RATE_HZ);
  if (g_str_equal(label, "T7"))
    return sample == SPIKE_AT ? -800 : 0;
  if (g_str_equal(label, "ECG"))
    return 5000;
  return g_str_equal(label, "Cz") ? NAN : 0;
}

static GalvoRecording *make_recording(void)
{
  GalvoMemoryRecording *recording = galvo_memory_recording_new();
  g_autofree double *samples = g_new(double, COUNT);

  for (gsize i = 0; i < G_N_ELEMENTS(labels); i++) {
    for (int sample = 0; sample < COUNT; sample++)
      samples[sample] = make_sample(labels[i], sample);
    galvo_memory_recording_add_signal(recording, labels[i], RATE_HZ, samples, COUNT);
  }
  return GALVO_RECORDING(recording);
}

static GalvoView *make_view(GalvoRecording *recording)
{
  g_autoptr(GalvoMontage) montage =
      galvo_montage_from_argument("T7-C3,O1-O2,Cz", galvo_recording_get_inputs(recording), NULL);

  return galvo_view_new(montage, GALVO_CONTROLS_UNFILTERED);
}

static GalvoMeasurement *measure(guint channel, double onset_s, double duration_s)
{
  g_autoptr(GalvoRecording) recording = make_recording();
  g_autoptr(GalvoView) view = make_view(recording);

  return galvo_measure_channel(recording, view, channel, (GalvoSpan){onset_s, duration_s}, NULL);
}

static void test_channel(void)
{
  g_autoptr(GalvoMeasurement) half_wave = measure(1, 1.024, 0.052);
  g_autoptr(GalvoMeasurement) train = measure(1, 2, 1000);
  g_autoptr(GalvoMeasurement) spike = measure(0, 14, 2);
  g_autoptr(GalvoMeasurement) flat = measure(0, 0, 3);
  g_autoptr(GalvoMeasurement) missing = measure(2, 0, 3);

  g_assert_cmpfloat_with_epsilon(half_wave->duration_s, 0.05, 1e-9);
  g_assert_cmpfloat_with_epsilon(half_wave->end_value - half_wave->start_value, -80, 1e-6);
  g_assert_null(half_wave->spectrum);
  g_assert_cmpfloat_with_epsilon(train->duration_s, 17.995, 1e-9);
  g_assert_cmpfloat_with_epsilon(train->peak_to_peak, 80, 1e-6);
  g_assert_cmpfloat_with_epsilon(train->rms, 40 * M_SQRT1_2, 1e-6);
  g_assert_cmpfloat_with_epsilon(train->peak_hz, 10, 0.001);
  g_assert_cmpfloat_with_epsilon(galvo_spectrum_band_power(train->spectrum, 8, 13), 800, 0.1);
  g_assert_cmpfloat_with_epsilon(spike->extreme_s, (double)SPIKE_AT / RATE_HZ, 1e-9);
  g_assert_true(isnan(flat->peak_hz));
  g_assert_true(isnan(missing->peak_to_peak) && isnan(missing->rms) && missing->spectrum == NULL);
}

static double get_site_value(const GalvoFieldMap *map, const char *name)
{
  return galvo_field_map_get_value(map, galvo_electrode_find(name)->position);
}

static void test_voltage_map(void)
{
  g_autoptr(GalvoRecording) recording = make_recording();
  g_autoptr(GalvoView) view = make_view(recording);

  view->bad_inputs = g_strsplit("O1", ",", -1);

  g_autoptr(GArray) points =
      galvo_measure_voltages(recording, view, (double)SPIKE_AT / RATE_HZ, NULL);
  g_autoptr(GalvoFieldMap) map = galvo_field_map_new(points, GALVO_RAMP_SIGNED);

  g_assert_cmpuint(points->len, ==, 7);
  g_assert_cmpfloat(map->low, ==, -800);
  g_assert_cmpfloat_with_epsilon(get_site_value(map, "T7"), -800 * 6 / 7.0, 5);
  g_assert_cmpfloat_with_epsilon(get_site_value(map, "T8"), 800 / 7.0, 5);
  g_assert_true(isnan(get_site_value(map, "Fz")));
  g_array_set_size(points, GALVO_FIELD_MAP_MIN_POINTS - 1);
  g_assert_null(galvo_field_map_new(points, GALVO_RAMP_SIGNED));
}

static void test_band_power(void)
{
  g_autoptr(GalvoRecording) recording = make_recording();
  g_autoptr(GalvoView) view = make_view(recording);
  g_autoptr(GArray) alpha =
      galvo_measure_band_power(recording, view, (GalvoSpan){1, 10}, GALVO_BAND_ALPHA, NULL, NULL);
  g_autoptr(GArray) none =
      galvo_measure_band_power(recording, view, (GalvoSpan){1, 0}, GALVO_BAND_ALPHA, NULL, NULL);

  g_assert_cmpuint(alpha->len, ==, 8);
  g_assert_cmpfloat_with_epsilon(g_array_index(alpha, GalvoFieldPoint, 0).value, 800 * 49 / 64.0,
                                 0.01);
  g_assert_cmpfloat_with_epsilon(g_array_index(alpha, GalvoFieldPoint, 1).value, 800 / 64.0, 0.01);
  g_assert_cmpuint(none->len, ==, 0);
}

static void test_spline(void)
{
  const GalvoSplineKnot plane[] = {{0, 0, 1}, {1, 0, 3}, {0, 1, -2}, {1, 1, 0}, {1, 1, 0}};
  const GalvoSplineKnot in_a_row[] = {{0, 0, 1}, {0.1, 0.1, 3}, {0.2, 0.2, -2}, {0.5, 0.5, 0}};
  g_autoptr(GalvoSpline) spline = galvo_spline_new(plane, G_N_ELEMENTS(plane));

  g_assert_cmpfloat_with_epsilon(galvo_spline_evaluate(spline, 0.3, 0.8), 1 + 0.6 - 2.4, 1e-6);
  g_assert_null(galvo_spline_new(in_a_row, G_N_ELEMENTS(in_a_row)));
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/measure/channel", test_channel);
  g_test_add_func("/measure/voltage-map", test_voltage_map);
  g_test_add_func("/measure/band-power", test_band_power);
  g_test_add_func("/measure/spline", test_spline);
  return g_test_run();
}
