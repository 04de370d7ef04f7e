/* The acquisition and recorder threads together, from a source to a file. */
#include <edflib.h>
#include <glib/gstdio.h>
#include <math.h>
#include <sys/resource.h>

#include "acquire/alarm.h"
#include "acquire/ramp-source.h"
#include "base/error.h"
#include "formats/open.h"
#include "support/support.h"

typedef struct {
  GalvoRampSource *source;
  GalvoAcquisition *acquisition;
  GalvoRecorder *recorder;
  char *path;
  GalvoRecording *file;
  GArray *gaps;
} Rig;

static void clear_rig(Rig *rig)
{
  galvo_recorder_free(rig->recorder);
  g_object_unref(rig->acquisition);
  g_object_unref(rig->source);
  g_free(rig->path);
  g_clear_object(&rig->file);
  g_clear_pointer(&rig->gaps, g_array_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Rig, clear_rig)

static Rig start(GalvoRampPlan ramp, gint64 n_samples)
{
  g_autoptr(GError) error = NULL;
  Rig rig = {galvo_ramp_source_new(ramp), .path = galvo_test_path("run.bdf")};
  GalvoRecorderPlan plan = {rig.path, .width = GALVO_BDF_24_BIT, .n_samples = n_samples};

  rig.acquisition = galvo_acquisition_start(GALVO_SOURCE(rig.source), &error);
  g_assert_no_error(error);
  rig.recorder = galvo_recorder_start(rig.acquisition, &plan, &error);
  g_assert_no_error(error);
  return rig;
}

static GalvoAcquisitionStatus acquired(Rig *rig)
{
  return galvo_acquisition_get_status(rig->acquisition);
}

static GalvoRecorderStatus recorded(Rig *rig)
{
  return galvo_recorder_get_status(rig->recorder);
}

static void feed(Rig *rig, gint64 n_frames_in_all)
{
  galvo_ramp_source_allow(rig->source, n_frames_in_all);
  GALVO_AWAIT(acquired(rig).n_samples >= n_frames_in_all);
}

static GalvoAlarm assess(Rig *rig)
{
  GalvoAlarm alarm = {0};
  GalvoAlarmInput input = {galvo_source_get_info(GALVO_SOURCE(rig->source)), acquired(rig),
                           recorded(rig)};

  input.recorder.disk_left_s = INFINITY;
  input.recorder.since_saved_s = 0;
  galvo_alarm_update(&alarm, &input);
  return alarm;
}

static void open_file(Rig *rig)
{
  g_autoptr(GError) error = NULL;
  g_autofree struct edf_hdr_struct *strict = g_new(struct edf_hdr_struct, 1);

  g_assert_cmpint(edfopen_file_readonly(rig->path, strict, EDFLIB_READ_ALL_ANNOTATIONS), ==, 0);
  edfclose_file(strict->handle);
  rig->file = galvo_recording_open(rig->path, NULL, &error);
  g_assert_no_error(error);
  rig->gaps = galvo_recording_list_gaps(rig->file);
}

static void finish(Rig *rig)
{
  g_autoptr(GError) error = NULL;

  galvo_recorder_finish(rig->recorder, &error);
  g_assert_no_error(error);
  open_file(rig);
}

/* Every sample is within @tolerance frames of its true place. Returns how many are missing. */
static gint64 check_axis(Rig *rig, double tolerance)
{
  guint last = galvo_recording_count_signals(rig->file) - 1;
  gint64 count = galvo_recording_count_samples(rig->file, last);
  g_autofree double *values = g_new(double, (gsize)count);
  gint64 n_missing = 0;

  g_assert_true(galvo_recording_read(rig->file, &last, 1, 0, (gsize)count, &values, NULL));
  for (gint64 i = 0; i < count; i++) {
    if (isnan(values[i]))
      n_missing++;
    else
      g_assert_cmpfloat_with_epsilon(values[i], galvo_ramp_count(i, last), tolerance + 1e-6);
  }
  return n_missing;
}

static void assert_gap(Rig *rig, guint index, double onset_s, double duration_s)
{
  g_assert_cmpuint(index, <, rig->gaps->len);
  g_assert_cmpfloat_with_epsilon(g_array_index(rig->gaps, GalvoSpan, index).onset_s, onset_s, 1e-6);
  g_assert_cmpfloat_with_epsilon(g_array_index(rig->gaps, GalvoSpan, index).duration_s, duration_s,
                                 1e-6);
}

static void test_true_end_and_notes(void)
{
  g_auto(Rig) rig = start((GalvoRampPlan){3, 1000, .event_interval = 1000}, 0);
  GStatBuf status;

  feed(&rig, 1234);
  galvo_recorder_annotate(rig.recorder, 1.2, 0, "Eyes <closed> & drowsy");
  finish(&rig);
  g_assert_cmpint(galvo_recording_count_samples(rig.file, 0), ==, 1234);
  g_assert_cmpint(check_axis(&rig, 0), ==, 0);

  g_autoptr(GArray) notes = galvo_recording_list_annotations(rig.file);
  g_assert_cmpuint(notes->len, ==, 3);
  g_assert_cmpfloat_with_epsilon(g_array_index(notes, GalvoAnnotation, 1).onset_s, 1, 1e-6);
  g_assert_cmpstr(g_array_index(notes, GalvoAnnotation, 2).text, ==, "Eyes <closed> & drowsy");
  g_assert_cmpint(g_stat(rig.path, &status), ==, 0);
  g_assert_cmpint(status.st_mode & 0777, ==, 0600);
}

static void test_unpaced_source_waits(void)
{
  /* This is more than twice what the ring holds. */
  const gint64 length = 70000;
  g_auto(Rig) rig = start((GalvoRampPlan){2, 100, .unpaced = TRUE, .n_frames = length}, 0);

  galvo_ramp_source_drop(rig.source, 1000, 35000);
  galvo_ramp_source_allow(rig.source, length);
  GALVO_AWAIT(recorded(&rig).done);
  finish(&rig);
  g_assert_cmpint(galvo_recording_count_samples(rig.file, 0), ==, length);
  g_assert_cmpint(check_axis(&rig, 0), ==, 34000);
  g_assert_cmpint(recorded(&rig).n_overrun, ==, 0);
}

static void test_dropped_packets(void)
{
  g_auto(Rig) rig = start((GalvoRampPlan){2, 250}, 0);
  g_autoptr(GRand) random = g_rand_new_with_seed(3);
  gint64 firsts[40], lengths[40];
  gint64 frame = 0, n_lost = 0;

  for (guint i = 0; i < G_N_ELEMENTS(firsts); i++) {
    firsts[i] = frame + g_rand_int_range(random, 1, i % 2 == 0 ? 20 : 300);
    lengths[i] = g_rand_int_range(random, 1, i % 8 == 7 ? 6000 : 200);
    frame = firsts[i] + lengths[i] + 1;
    n_lost += lengths[i];
    galvo_ramp_source_drop(rig.source, firsts[i], firsts[i] + lengths[i]);
    feed(&rig, frame);
  }
  g_assert_cmpint(acquired(&rig).n_lost, ==, n_lost);
  g_assert_cmpint(assess(&rig).trouble, ==, GALVO_TROUBLE_LOSS);
  g_assert_cmpint(assess(&rig).severity, ==, GALVO_SEVERITY_ALARM);

  finish(&rig);
  g_assert_cmpint(check_axis(&rig, 0), ==, n_lost);
  g_assert_cmpuint(rig.gaps->len, ==, G_N_ELEMENTS(firsts));
  for (guint i = 0; i < G_N_ELEMENTS(firsts); i++)
    assert_gap(&rig, i, (double)firsts[i] / 250, (double)lengths[i] / 250);
}

static void test_loss_longer_than_the_counter(void)
{
  GalvoRampPlan plan = {
      1, 250, .clocked = TRUE, .counter_cycle = 256, .drop_first = 50, .drop_end = 350};
  g_auto(Rig) rig = start(plan, 400);

  GALVO_AWAIT(recorded(&rig).done);
  finish(&rig);
  g_assert_cmpint(check_axis(&rig, 0), ==, 300);
  assert_gap(&rig, 0, 0.2, 1.2);
}

static void test_outage(gconstpointer data)
{
  g_auto(Rig) rig = start((GalvoRampPlan){1, 250, .clocked = TRUE}, 0);
  GalvoTestSignal sine = {GALVO_TEST_SINE};

  g_assert_true(galvo_acquisition_wait(rig.acquisition, 50, NULL, NULL));
  g_assert_true(galvo_acquisition_set_test(rig.acquisition, &sine, NULL, NULL));
  galvo_ramp_source_set_state(rig.source, (GalvoRampState)GPOINTER_TO_INT(data));
  GALVO_AWAIT(acquired(&rig).link == GALVO_LINK_RECONNECTING && acquired(&rig).n_lost > 125);
  g_assert_cmpint(assess(&rig).trouble, ==, GALVO_TROUBLE_NO_SIGNAL);
  g_assert_false(galvo_acquisition_wait(rig.acquisition, G_MAXINT64, NULL, NULL));

  galvo_ramp_source_set_state(rig.source, GALVO_RAMP_WORKING);
  GALVO_AWAIT(acquired(&rig).link == GALVO_LINK_STREAMING);
  g_assert_cmpint(galvo_ramp_source_get_test(rig.source), ==, GALVO_TEST_SINE);

  gint64 n_real = acquired(&rig).n_samples - acquired(&rig).n_lost;
  GALVO_AWAIT(acquired(&rig).n_samples - acquired(&rig).n_lost > n_real + 10);
  finish(&rig);
  /* The tolerance is for a busy machine; test-timekeeper holds the exact figures. */
  g_assert_cmpint(check_axis(&rig, 60), ==, acquired(&rig).n_lost);
  g_assert_cmpuint(rig.gaps->len, ==, 1);
}

static void limit_file_size(rlim_t bytes)
{
  struct rlimit limit;

  g_assert_cmpint(getrlimit(RLIMIT_FSIZE, &limit), ==, 0);
  limit.rlim_cur = MIN(bytes, limit.rlim_max);
  g_assert_cmpint(setrlimit(RLIMIT_FSIZE, &limit), ==, 0);
}

static Rig start_and_fill_disk(void)
{
  Rig rig = start((GalvoRampPlan){1, 100}, 0);

  limit_file_size(10000);
  feed(&rig, 3000);
  GALVO_AWAIT(recorded(&rig).failing);
  g_assert_cmpint(assess(&rig).trouble, ==, GALVO_TROUBLE_NOT_SAVING);
  g_assert_nonnull(strstr(assess(&rig).message, "full"));
  return rig;
}

static void test_full_disk_keeps_the_file(void)
{
  g_autoptr(GError) error = NULL;
  g_auto(Rig) rig = start_and_fill_disk();

  galvo_recorder_finish(rig.recorder, &error);
  limit_file_size(RLIM_INFINITY);
  g_assert_error(error, GALVO_ERROR, GALVO_ERROR_DISK_FULL);
  open_file(&rig);
  g_assert_cmpint(recorded(&rig).n_samples, >, 0);
  g_assert_cmpint(galvo_recording_count_samples(rig.file, 0), ==, recorded(&rig).n_samples);
  g_assert_cmpint(check_axis(&rig, 0), ==, 0);
}

static void test_slack_outlasts_a_full_disk(void)
{
  g_auto(Rig) rig = start_and_fill_disk();

  limit_file_size(RLIM_INFINITY);
  GALVO_AWAIT(recorded(&rig).n_samples == 3000);
  g_assert_cmpint(assess(&rig).severity, ==, GALVO_SEVERITY_NONE);
  finish(&rig);
  g_assert_cmpint(check_axis(&rig, 0), ==, 0);
}

static void test_overrun_is_a_gap(void)
{
  g_auto(Rig) rig = start_and_fill_disk();

  feed(&rig, 40000);
  limit_file_size(RLIM_INFINITY);
  GALVO_AWAIT(recorded(&rig).n_samples == 40000);
  g_assert_cmpint(assess(&rig).trouble, ==, GALVO_TROUBLE_OVERRUN);
  finish(&rig);
  g_assert_cmpint(galvo_recording_count_samples(rig.file, 0), ==, 40000);
  g_assert_cmpuint(rig.gaps->len, ==, 1);
  g_assert_cmpint(check_axis(&rig, 0), ==, recorded(&rig).n_overrun);
}

static void test_no_impedance_during_a_run(void)
{
  g_autoptr(GError) error = NULL;
  g_auto(Rig) rig = start((GalvoRampPlan){1, 250, .clocked = TRUE}, 0);
  GalvoTestSignal impedance = {GALVO_TEST_IMPEDANCE, .current_ua = 1};
  GalvoTestSignal strong = {GALVO_TEST_IMPEDANCE, .current_ua = 10.5};
  GalvoRecorderPlan again = {rig.path, GALVO_REPLACE_EXISTING, GALVO_BDF_24_BIT};

  g_assert_false(galvo_acquisition_set_test(rig.acquisition, &impedance, NULL, &error));
  g_assert_error(error, GALVO_ERROR, GALVO_ERROR_BUSY);

  g_clear_pointer(&rig.recorder, galvo_recorder_free);
  g_assert_false(galvo_acquisition_set_test(rig.acquisition, &strong, NULL, NULL));
  g_assert_true(galvo_acquisition_set_test(rig.acquisition, &impedance, NULL, NULL));
  rig.recorder = galvo_recorder_start(rig.acquisition, &again, NULL);
  g_assert_cmpint(galvo_ramp_source_get_test(rig.source), ==, GALVO_TEST_NONE);
}

static void test_disk_warning(void)
{
  GalvoSourceInfo source = {.rate_hz = 250};
  GalvoAlarm alarm = {0};
  const struct {
    double left_s;
    GalvoSeverity severity;
  } cases[] = {{4e9, GALVO_SEVERITY_NONE},
               {3601, GALVO_SEVERITY_NONE},
               {3599, GALVO_SEVERITY_WARNING},
               {599, GALVO_SEVERITY_ALARM}};

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    galvo_alarm_update(&alarm,
                       &(GalvoAlarmInput){&source, .recorder.disk_left_s = cases[i].left_s});
    g_assert_cmpint(alarm.severity, ==, cases[i].severity);
  }
  g_assert_nonnull(strstr(alarm.message, "9 more minutes"));
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/recorder/true-end-and-notes", test_true_end_and_notes);
  g_test_add_func("/recorder/unpaced-source-waits", test_unpaced_source_waits);
  g_test_add_func("/recorder/dropped-packets", test_dropped_packets);
  g_test_add_func("/recorder/loss-longer-than-the-counter", test_loss_longer_than_the_counter);
  g_test_add_data_func("/recorder/stall", GINT_TO_POINTER(GALVO_RAMP_SILENT), test_outage);
  g_test_add_data_func("/recorder/unplugged", GINT_TO_POINTER(GALVO_RAMP_UNPLUGGED), test_outage);
  g_test_add_func("/recorder/full-disk-keeps-the-file", test_full_disk_keeps_the_file);
  g_test_add_func("/recorder/slack-outlasts-a-full-disk", test_slack_outlasts_a_full_disk);
  g_test_add_func("/recorder/overrun-is-a-gap", test_overrun_is_a_gap);
  g_test_add_func("/recorder/no-impedance-during-a-run", test_no_impedance_during_a_run);
  g_test_add_func("/recorder/disk-warning", test_disk_warning);
  return g_test_run();
}
