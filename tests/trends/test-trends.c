#include <math.h>
#include <poppler.h>

#include "base/error.h"
#include "formats/memory-recording.h"
#include "paper/trend-chart.h"
#include "studies/trends/meter.h"
#include "studies/trends/tracker.h"
#include "support/support.h"

enum {
  RATE_HZ = 128,
  COUNT = 65 * RATE_HZ,
};

typedef double (*Wave)(double time_s);

static double alpha(double time_s)
{
  return 9e5 + 20 * sin(2 * G_PI * 10 * time_s);
}

static double strong_alpha(double time_s)
{
  return 40 * sin(2 * G_PI * 10 * time_s);
}

/* Every five seconds: two of burst, and three of quiet. */
static double bursts(double time_s)
{
  return (fmod(time_s, 5) < 2 ? 60 : 2) * sin(2 * G_PI * 8 * time_s);
}

static double interrupted(double time_s)
{
  return time_s >= 19.5 && time_s < 40 ? NAN : alpha(time_s);
}

static void add_wave(GalvoMemoryRecording *recording, const char *label, Wave wave)
{
  g_autofree double *samples = g_new(double, COUNT);

  for (int i = 0; i < COUNT; i++)
    samples[i] = wave((double)i / RATE_HZ);
  galvo_memory_recording_add_signal(recording, label, RATE_HZ, samples, COUNT);
}

static GalvoRecording *make_recording(Wave left, Wave right)
{
  GalvoMemoryRecording *recording = galvo_memory_recording_new();

  add_wave(recording, "O1", left);
  add_wave(recording, "O2", right);
  add_wave(recording, "ECG", bursts);
  return GALVO_RECORDING(recording);
}

static GalvoView *make_view(GalvoRecording *recording)
{
  g_autoptr(GalvoMontage) montage =
      galvo_montage_as_recorded(galvo_recording_get_inputs(recording));

  return galvo_view_new(montage, GALVO_CONTROLS_UNFILTERED);
}

static GalvoTrendEpoch measure(Wave left, Wave right, guint epoch_s, guint index)
{
  g_autoptr(GalvoRecording) recording = make_recording(left, right);
  g_autoptr(GalvoView) view = make_view(recording);
  g_autoptr(GalvoTrendMeter) meter = galvo_trend_meter_new(recording, view, epoch_s, NULL);
  GalvoTrendEpoch epoch;

  g_assert_cmpuint(galvo_trend_meter_get_channels(meter)->n_channels, ==, 2);
  for (guint i = 0; i <= index; i++)
    g_assert_true(galvo_trend_meter_next(meter, &epoch, NULL));
  return epoch;
}

static void test_sines(void)
{
  GalvoTrendEpoch epoch = measure(alpha, strong_alpha, 15, 1);
  const GalvoTrendValues *left = &epoch.groups[GALVO_TREND_LEFT];

  /* Twice the mean of a rectified sine, of which the band-pass takes 2%. */
  g_assert_cmpfloat_with_epsilon(left->aeeg_lower_uv, 0.985 * 20 * 4 / G_PI, 0.2);
  g_assert_cmpfloat_with_epsilon(left->aeeg_upper_uv, left->aeeg_lower_uv, 0.2);
  g_assert_cmpfloat_with_epsilon(left->power_uv2[GALVO_BAND_ALPHA], 200, 0.01);
  g_assert_cmpfloat_with_epsilon(epoch.groups[GALVO_TREND_ALL].power_uv2[GALVO_BAND_ALPHA], 500,
                                 0.01);
  g_assert_cmpfloat(left->suppression_percent, ==, 0);
  g_assert_cmpfloat_with_epsilon(epoch.asymmetry_percent, 60, 0.01);
  g_assert_cmpfloat_with_epsilon(epoch.symmetry_index, 0.6, 0.001);
}

static void test_burst_suppression(void)
{
  GalvoTrendEpoch epoch = measure(bursts, alpha, 15, 2);
  const GalvoTrendValues *left = &epoch.groups[GALVO_TREND_LEFT];

  /* The filters' tail after each burst takes up to 0.2 s of the quiet. */
  g_assert_cmpfloat_with_epsilon(left->suppression_percent, 58, 2);
  g_assert_cmpfloat(left->aeeg_lower_uv, <, 5);
  g_assert_cmpfloat(left->aeeg_upper_uv, >, 70);
}

static void test_gap_is_no_suppression(void)
{
  GalvoTrendEpoch inside = measure(interrupted, interrupted, 5, 5);
  GalvoTrendEpoch after = measure(interrupted, interrupted, 5, 8);
  GalvoTrendEpoch one_side = measure(interrupted, strong_alpha, 5, 5);

  g_assert_true(isnan(inside.groups[GALVO_TREND_ALL].suppression_percent));
  g_assert_true(isnan(inside.groups[GALVO_TREND_ALL].density_uv2_per_hz[0]));
  g_assert_cmpfloat_with_epsilon(after.groups[GALVO_TREND_ALL].aeeg_lower_uv, 25, 1);
  g_assert_true(isnan(one_side.asymmetry_percent));
  g_assert_cmpfloat_with_epsilon(one_side.groups[GALVO_TREND_ALL].power_uv2[GALVO_BAND_ALPHA], 800,
                                 0.01);
}

static void test_bad_electrodes_are_left_out(void)
{
  g_autoptr(GalvoRecording) recording = make_recording(bursts, alpha);
  g_autoptr(GalvoView) view = make_view(recording);
  g_autoptr(GError) error = NULL;

  view->bad_inputs = g_strsplit("O1", ",", -1);

  g_autoptr(GalvoTrends) trends = galvo_trends_compute(recording, view, NULL, NULL);
  g_autofree char *text = galvo_trends_describe(trends, 31);

  g_assert_cmpuint(trends->epochs->len, ==, 32);
  g_assert_false(trends->has_sides);
  g_assert_true(g_str_has_prefix(text, "All channels: aEEG 25–25 µV"));
  g_strfreev(view->bad_inputs);
  view->bad_inputs = g_strsplit("O1,O2", ",", -1);
  g_assert_null(galvo_trends_compute(recording, view, NULL, &error));
  g_assert_error(error, GALVO_ERROR, GALVO_ERROR_UNSUPPORTED);
}

static void test_size_is_bounded(void)
{
  for (int doubling = 0; doubling < 18; doubling++) {
    double duration_s = 30 << doubling;
    double n_epochs = duration_s / galvo_trends_choose_epoch_s(duration_s);

    g_assert_cmpfloat(n_epochs, >=, 15);
    g_assert_cmpfloat(n_epochs * sizeof(GalvoTrendEpoch), <, 10e6);
  }
}

static void test_coarsening_keeps_bursts(void)
{
  g_autoptr(GalvoRecording) recording = make_recording(bursts, interrupted);
  g_autoptr(GalvoView) view = make_view(recording);
  g_autoptr(GalvoTrends) trends = galvo_trends_compute(recording, view, NULL, NULL);
  g_autoptr(GalvoTrends) coarse = galvo_trends_coarsen(trends, 15);
  const GalvoTrendValues *groups = g_array_index(coarse->epochs, GalvoTrendEpoch, 1).groups;

  g_assert_cmpuint(coarse->epochs->len, ==, 3);
  g_assert_cmpfloat(coarse->epoch_s, ==, 30);
  g_assert_cmpfloat(groups[GALVO_TREND_LEFT].aeeg_upper_uv, >, 70);
  g_assert_cmpfloat_with_epsilon(groups[GALVO_TREND_LEFT].suppression_percent, 58, 2);
  g_assert_cmpfloat_with_epsilon(groups[GALVO_TREND_RIGHT].power_uv2[GALVO_BAND_ALPHA], 200, 0.01);
}

static void test_tracker_works_in_the_background(void)
{
  g_autoptr(GalvoRecording) recording = make_recording(bursts, alpha);
  g_autoptr(GalvoView) view = galvo_trends_make_view(recording, NULL);
  g_autoptr(GalvoTrends) expected = galvo_trends_compute(recording, view, NULL, NULL);
  g_autoptr(GalvoTrendTracker) tracker = galvo_trend_tracker_new(recording, FALSE, NULL);
  const GArray *epochs = galvo_trend_tracker_get_trends(tracker)->epochs;

  g_assert_cmpfloat(galvo_trend_tracker_get_fraction(tracker), ==, 0);
  galvo_trend_tracker_catch_up(tracker);
  g_assert_cmpuint(epochs->len, ==, 0);
  while (galvo_trend_tracker_get_fraction(tracker) < 1)
    g_main_context_iteration(NULL, TRUE);
  g_assert_cmpmem(epochs->data, epochs->len * sizeof(GalvoTrendEpoch), expected->epochs->data,
                  expected->epochs->len * sizeof(GalvoTrendEpoch));
}

static void test_prints(void)
{
  g_autoptr(GalvoRecording) recording = make_recording(bursts, interrupted);
  g_autoptr(GalvoView) view = make_view(recording);
  g_autoptr(GalvoTrends) trends = galvo_trends_compute(recording, view, NULL, NULL);
  g_autoptr(GalvoPrintout) printout = galvo_printout_new(&(GalvoImprint){.title = "Test"}, NULL);
  g_autofree char *path = galvo_test_path("trends.pdf");
  g_autofree char *uri = g_filename_to_uri(path, NULL, NULL);

  galvo_trend_chart_add_to_flow(galvo_flow_begin(printout), trends);
  g_assert_true(galvo_printout_save_pdf(printout, path, GALVO_KEEP_EXISTING, NULL, NULL));

  PopplerDocument *document = poppler_document_new_from_file(uri, NULL, NULL);
  PopplerPage *page = poppler_document_get_page(document, 0);
  g_autofree char *text = poppler_page_get_text(page);

  g_assert_nonnull(strstr(text, "Right spectrum"));
  g_assert_nonnull(strstr(text, "Suppression"));
  g_assert_nonnull(strstr(text, "epochs of 2 s"));
  g_object_unref(page);
  g_object_unref(document);
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/trends/sines", test_sines);
  g_test_add_func("/trends/burst-suppression", test_burst_suppression);
  g_test_add_func("/trends/gap-is-no-suppression", test_gap_is_no_suppression);
  g_test_add_func("/trends/bad-electrodes-are-left-out", test_bad_electrodes_are_left_out);
  g_test_add_func("/trends/size-is-bounded", test_size_is_bounded);
  g_test_add_func("/trends/coarsening-keeps-bursts", test_coarsening_keeps_bursts);
  g_test_add_func("/trends/tracker-works-in-the-background", test_tracker_works_in_the_background);
  g_test_add_func("/trends/prints", test_prints);
  return g_test_run();
}
