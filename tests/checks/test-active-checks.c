/* Each check finds the fault that the simulator is given, and passes a healthy amplifier. */
#include <math.h>

#include "acquire/checks/calibration.h"
#include "acquire/checks/lead-tests.h"
#include "acquire/checks/self-test.h"
#include "base/error.h"
#include "devices/driver.h"
#include "support/support.h"

typedef GalvoAcquisition Running;

static void stop(Running *acquisition)
{
  galvo_acquisition_stop(acquisition);
  g_object_unref(acquisition);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Running, stop)

static GalvoSource *open_simulator(const char *keys)
{
  g_autoptr(GError) error = NULL;
  g_autofree char *specification = g_strconcat("sim:speed=8,", keys, NULL);
  GalvoSource *source = galvo_source_open(specification, &error);

  g_assert_no_error(error);
  return source;
}

static Running *start(const char *keys)
{
  g_autoptr(GalvoSource) source = open_simulator(keys);

  return galvo_acquisition_start(source, NULL);
}

/* The simulator behind the habits of a Cyton: a tiny fixed current that takes a while to switch, a
 * resistor in series, no ground test and no sine. */
#define TYPE_HOBBY_BOARD hobby_board_get_type()
G_DECLARE_FINAL_TYPE(HobbyBoard, hobby_board, HOBBY, BOARD, GalvoSource)

struct _HobbyBoard {
  GalvoSource parent;
  GalvoSource *simulator;
  GalvoTestSignal pending;
  gssize frames_to_switch;
};

G_DEFINE_FINAL_TYPE(HobbyBoard, hobby_board, GALVO_TYPE_SOURCE)

static gboolean board_start(GalvoSource *source, GError **error)
{
  return galvo_source_start(HOBBY_BOARD(source)->simulator, error);
}

static GalvoReadResult board_read(GalvoSource *source, GalvoFrames *frames, guint timeout_ms,
                                  GError **error)
{
  HobbyBoard *self = HOBBY_BOARD(source);
  gsize capacity = frames->capacity;

  frames->capacity = 16;
  GalvoReadResult result = galvo_source_read(self->simulator, frames, timeout_ms, error);
  frames->capacity = capacity;

  if (self->frames_to_switch > 0 && self->frames_to_switch <= (gssize)frames->n_frames)
    galvo_source_set_test(self->simulator, &self->pending, NULL);
  self->frames_to_switch -= (gssize)frames->n_frames;
  return result;
}

static void board_stop(GalvoSource *source)
{
  g_clear_object(&HOBBY_BOARD(source)->simulator);
}

static const char *board_why_not(GalvoSource *source, GalvoTestKind kind)
{
  return kind == GALVO_TEST_IMPEDANCE || kind == GALVO_TEST_STEP || kind == GALVO_TEST_ZERO
             ? NULL
             : "The board cannot.";
}

static gboolean board_set_test(GalvoSource *source, GalvoTestSignal *test, GError **error)
{
  HobbyBoard *self = HOBBY_BOARD(source);

  if (test->kind == GALVO_TEST_IMPEDANCE && test->input == GALVO_TEST_GROUND_INPUT)
    return galvo_fail(error, GALVO_ERROR_UNSUPPORTED, "Not the ground.");
  test->frequency_hz = test->kind == GALVO_TEST_STEP ? 1.953 : 31.25;
  test->amplitude_uv = 3750;
  test->current_ua = 0.006;
  test->series_ohms = 2200;
  test->settle_s = 0.5;
  self->pending = *test;
  self->frames_to_switch = 100;
  return TRUE;
}

static void hobby_board_class_init(HobbyBoardClass *class)
{
  GalvoSourceClass *source_class = GALVO_SOURCE_CLASS(class);

  source_class->start = board_start;
  source_class->read = board_read;
  source_class->stop = board_stop;
  source_class->why_not = board_why_not;
  source_class->set_test = board_set_test;
}

static void hobby_board_init(HobbyBoard *self)
{
  galvo_source_edit_info(GALVO_SOURCE(self))->name = g_strdup("Board");
}

static Running *start_board(const char *keys)
{
  g_autoptr(HobbyBoard) board = g_object_new(TYPE_HOBBY_BOARD, NULL);
  GalvoSourceInfo *info = galvo_source_edit_info(GALVO_SOURCE(board));

  board->simulator = open_simulator(keys);
  const GalvoSourceInfo *inner = galvo_source_get_info(board->simulator);
  info->rate_hz = inner->rate_hz;
  for (guint i = 0; i < inner->inputs->len; i++) {
    GalvoSignal input = galvo_signal_copy(&g_array_index(inner->inputs, GalvoSignal, i));

    g_array_append_val(info->inputs, input);
  }
  return galvo_acquisition_start(GALVO_SOURCE(board), NULL);
}

#define assert_text(made, expected)                                                                \
  G_STMT_START                                                                                     \
  {                                                                                                \
    g_autofree char *text = (made);                                                                \
    g_assert_cmpstr(text, ==, (expected));                                                         \
  }                                                                                                \
  G_STMT_END

static void assert_ohms(const GalvoImpedances *result, const char *name, double ohms)
{
  g_assert_cmpfloat_with_epsilon(galvo_impedances_find(result, name)->ohms, ohms,
                                 0.05 * ohms + 300);
}

static void test_impedance_faults(void)
{
  g_autoptr(Running) acquisition =
      start("electrodes=8,z.Fp1=2e6,bridge=F3+F4,offset.C3=500,z.C4=7500,z.GND=12000");
  g_autoptr(GalvoImpedances) measured = galvo_check_impedance(acquisition, NULL, NULL, NULL, NULL);
  g_autofree char *json = galvo_impedances_to_json(measured);
  g_autoptr(GalvoImpedances) result = galvo_impedances_from_json(json, NULL);

  g_assert_true(result->simulated);
  assert_ohms(result, "Fp1", 2e6);
  assert_ohms(result, "F3", 0);
  assert_ohms(result, "GND", 12000);
  g_assert_true(isinf(galvo_impedances_find(result, "C3")->ohms));

  g_autofree char *verdict = galvo_impedances_describe(result, 5000);
  g_assert_true(g_str_has_prefix(verdict, "Above 5 kΩ: Fp1, C3, C4, GND."));
}

static void test_impedance_on_slow_board(void)
{
  g_autoptr(Running) acquisition =
      start_board("electrodes=4,rate=250,eyes=closed,z.Fp1=53200,z.Fp2=12200,z.F3=102200");
  g_autoptr(GalvoImpedances) result = galvo_check_impedance(acquisition, NULL, NULL, NULL, NULL);

  assert_ohms(result, "Fp1", 51000);
  assert_ohms(result, "Fp2", 10000);
  assert_ohms(result, "F3", 100000);
  g_assert_true(isnan(result->ground.ohms));
}

static void test_impedance_locked_during_run(void)
{
  g_autoptr(Running) acquisition = start("electrodes=4");
  g_autoptr(GError) error = NULL;

  g_assert_true(galvo_acquisition_attach_recorder(acquisition, 0, NULL));
  g_assert_null(galvo_check_impedance(acquisition, NULL, NULL, NULL, &error));
  g_assert_nonnull(error);
  galvo_acquisition_detach_recorder(acquisition);
}

static void test_lamps(void)
{
  static const double ohms[] = {999, 1000, 3000, 5000, 7000, 10000, 15000, 20000, 50000, 100000};

  for (guint i = 0; i < G_N_ELEMENTS(ohms); i++)
    g_assert_cmpuint(galvo_impedance_count_lamps(ohms[i]), ==, i + 1);
  g_assert_cmpuint(galvo_impedance_count_lamps(NAN), ==, 0);
  g_assert_cmpuint(galvo_impedance_count_lamps(INFINITY), ==, 10);
}

static GalvoView *make_view(GalvoAcquisition *acquisition, const char *channels)
{
  g_autoptr(GalvoRecording) recording = galvo_acquisition_dup_recording(acquisition);
  g_autoptr(GalvoMontage) montage =
      galvo_montage_from_argument(channels, galvo_recording_get_inputs(recording), NULL);

  return galvo_view_new(montage, GALVO_CONTROLS_CLINICAL);
}

static char *check_imbalance(const char *keys)
{
  g_autoptr(Running) acquisition = start(keys);
  g_autoptr(GalvoRecording) recording = galvo_acquisition_dup_recording(acquisition);
  g_autoptr(GalvoView) view = make_view(acquisition, "Fp1-F3,F3-C3,C3-P3,Fp2-F4,F4-C4,P4");
  g_autoptr(GalvoDerivation) derivation =
      galvo_derivation_new(view->montage, galvo_recording_get_inputs(recording), NULL);
  GalvoSpan span;
  g_autoptr(GArray) channels = galvo_check_imbalance(acquisition, derivation, &span, NULL, NULL);

  g_assert_cmpuint(channels->len, ==, 5);
  g_assert_cmpfloat(span.duration_s, >=, 3);
  return galvo_imbalance_describe(channels);
}

static void test_imbalance(void)
{
  /* Poor electrodes that are equally poor are balanced. */
  assert_text(check_imbalance("electrodes=8,z=30000"), "Every channel is balanced within 5 kΩ.");
  assert_text(check_imbalance("electrodes=8,z.F3=15000"),
              "The electrodes differ by more than 5 kΩ in Fp1-F3, F3-C3.");
}

static void test_open_lead(void)
{
  g_autoptr(Running) acquisition = start("electrodes=5,loose=F3,z.Fp1=20000,eyes=open");
  g_autoptr(GArray) leads = g_array_new(FALSE, FALSE, sizeof(GalvoLead));

  g_assert_true(galvo_acquisition_attach_recorder(acquisition, 0, NULL));
  g_assert_true(galvo_check_open_leads(acquisition, leads, NULL, NULL));
  galvo_acquisition_detach_recorder(acquisition);
  assert_text(galvo_leads_describe(leads), "Open lead: F3. Reattach it.");

  g_autoptr(GArray) annotations = galvo_leads_list_annotations(leads);
  const GalvoAnnotation *whole = &g_array_index(annotations, GalvoAnnotation, 0);

  g_assert_cmpuint(annotations->len, ==, 2);
  g_assert_cmpfloat(whole[0].duration_s, >, 5 * 1.33);
  g_assert_cmpstr(whole[1].text, ==, "Open lead: F3");
  g_assert_cmpfloat(whole[1].onset_s, >, whole[0].onset_s + 2 * 1.33);
}

static GalvoCalibration *calibrate(GalvoAcquisition *acquisition, const GalvoView *view,
                                   GalvoTestKind kind, double amplitude_uv)
{
  GalvoTestSignal signal = galvo_calibration_signal(kind, amplitude_uv);

  g_assert_true(galvo_acquisition_set_test(acquisition, &signal, NULL, NULL));

  g_autoptr(GalvoCalibration) measured =
      galvo_check_calibration(acquisition, &signal, view, NULL, NULL);
  g_autofree char *json = galvo_calibration_to_json(measured);
  return galvo_calibration_from_json(json, NULL);
}

static void test_calibration_healthy(void)
{
  static const double time_constants_s[] = {5, 1, 0.3, 0.05, 0};
  g_autoptr(Running) acquisition = start("electrodes=8");
  g_autoptr(GalvoView) view = make_view(acquisition, "Fp1-F3,F3-C3,C3-P3,Fp2-F4,F4-C4");

  for (guint i = 0; i < G_N_ELEMENTS(time_constants_s); i++)
    g_array_index(view->montage->channels, GalvoChannel, i).time_constant_s = time_constants_s[i];

  g_autoptr(GalvoCalibration) step = calibrate(acquisition, view, GALVO_TEST_STEP, 100);
  g_assert_cmpuint(step->channels->len, ==, 8);
  for (guint i = 0; i < step->channels->len; i++) {
    const GalvoCalibratedChannel *channel =
        &g_array_index(step->channels, GalvoCalibratedChannel, i);
    double expected_s = i < 4 ? time_constants_s[i] : 1 / (2 * G_PI);

    g_assert_cmpfloat_with_epsilon(channel->gain, 1, 0.01);
    g_assert_cmpfloat_with_epsilon(channel->time_constant_s, expected_s, 0.02 * expected_s);
  }

  g_autoptr(GalvoCalibration) smallest = calibrate(acquisition, view, GALVO_TEST_STEP, 2);
  assert_text(galvo_calibration_describe(smallest),
              "2 µV step: every channel is within tolerance.");

  view->controls.lff_hz = 0;
  g_autoptr(GalvoCalibration) direct = calibrate(acquisition, view, GALVO_TEST_STEP, 1000);
  g_assert_cmpuint(galvo_calibration_count_strays(direct), ==, 0);
  g_assert_true(isinf(g_array_index(direct->channels, GalvoCalibratedChannel, 4).time_constant_s));
}

static void test_calibration_faults(void)
{
  g_autoptr(Running) acquisition =
      start("electrodes=8,offset=0,gain.F3=0.9,tau.C3=0.5,gain.P3=-1,gain.P4=0");
  g_autoptr(GalvoView) view = make_view(acquisition, "Fp1-F3,F3-C3,C3-P3");
  g_autoptr(GalvoCalibration) step = calibrate(acquisition, view, GALVO_TEST_STEP, 50);
  g_autoptr(GalvoCalibration) sine = calibrate(acquisition, view, GALVO_TEST_SINE, 50);
  const GalvoCalibratedChannel *channels = (GalvoCalibratedChannel *)step->channels->data;

  assert_text(galvo_calibration_describe(step), "50 µV step: F3, C3, P3, P4 stray.");
  assert_text(galvo_calibration_describe(sine), "50 µV sine: F3, P3, P4 stray.");
  g_assert_cmpfloat_with_epsilon(channels[1].gain, 0.9, 0.01);
  g_assert_false(channels[1].time_constant_strays);
  g_assert_true(channels[2].time_constant_strays);
}

static char *describe_self_test(Running *started)
{
  g_autoptr(Running) acquisition = started;
  g_autoptr(GalvoSelfTest) measured = galvo_check_self_test(acquisition, 60, NULL, NULL);
  g_autofree char *json = galvo_self_test_to_json(measured);
  g_autoptr(GalvoSelfTest) test = galvo_self_test_from_json(json, NULL);

  return galvo_self_test_describe(test);
}

static void test_self_test(void)
{
  static const char *const cases[][2] = {
      {"loose=F3,hum=50", "All systems OK"},
      {"battery=low", "Self test failed: Battery (low; charge or replace it)"},
      {"noise.F3=8", "Self test failed: Zero input (F3)"},
      {"reference=0.8", "Self test failed: Reference level (80 % of its nominal level)"},
      {"gain.F3=0.8,gain.F4=0", "Self test failed: Gain (F3, F4)"},
      {"band.F3=45,tau.F4=0.05,offset=0", "Self test failed: Pass band (F3, F4)"},
  };

  for (guint i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *keys = g_strconcat("electrodes=6,", cases[i][0], NULL);

    assert_text(describe_self_test(start(keys)), cases[i][1]);
  }
  assert_text(describe_self_test(start_board("electrodes=4,rate=250")),
              "All systems OK, as far as this amplifier can be tested");
  assert_text(describe_self_test(start_board("electrodes=4,rate=250,gain.F3=1.2")),
              "Self test failed: Gain (F3)");
}

static void test_stored_results(void)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(GalvoImpedances) odd =
      galvo_impedances_from_json("{\"electrodes\": [3, {\"name\": \"F3\"}], \"ground\": 1}", NULL);

  assert_text(galvo_impedances_describe(odd, 5000), "No impedance has been measured.");
  g_assert_null(galvo_impedances_from_json("{\"version\": 2}", &error));
  g_assert_error(error, GALVO_ERROR, GALVO_ERROR_TOO_NEW);
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/impedance/faults", test_impedance_faults);
  g_test_add_func("/impedance/slow-board", test_impedance_on_slow_board);
  g_test_add_func("/impedance/locked-during-run", test_impedance_locked_during_run);
  g_test_add_func("/impedance/lamps", test_lamps);
  g_test_add_func("/imbalance", test_imbalance);
  g_test_add_func("/open-lead", test_open_lead);
  g_test_add_func("/calibration/healthy", test_calibration_healthy);
  g_test_add_func("/calibration/faults", test_calibration_faults);
  g_test_add_func("/self-test", test_self_test);
  g_test_add_func("/stored-results", test_stored_results);
  return g_test_run();
}
