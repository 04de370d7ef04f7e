/* When the watch speaks and when it keeps quiet. */
#include <math.h>

#include "acquire/checks/watch.h"
#include "formats/memory-recording.h"
#include "support/support.h"

enum {
  RATE_HZ = 256,
  N_WINDOWS = 8,
  WINDOW = 2 * RATE_HZ,
  N_SAMPLES = N_WINDOWS * WINDOW,
};

/* What is added to @input at @time_s. */
typedef double (*Trouble)(guint input, double time_s);

static GalvoRecording *make_recording(Trouble trouble, double noise_uv)
{
  static const char *const labels[] = {"F3", "F4", "C3", "C4", "P3", "P4"};
  GalvoMemoryRecording *recording = galvo_memory_recording_new();
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  g_autofree double *samples = g_new(double, N_SAMPLES);

  for (guint input = 0; input < G_N_ELEMENTS(labels); input++) {
    for (guint i = 0; i < N_SAMPLES; i++)
      samples[i] =
          noise_uv * g_rand_double_range(random, -1, 1) + trouble(input, (double)i / RATE_HZ);
    galvo_memory_recording_add_signal(recording, labels[input], RATE_HZ, samples, N_SAMPLES);
  }
  return GALVO_RECORDING(recording);
}

/* F3 window by window: "x" where it is poor, "?" where it is not judged. */
static void assert_history(Trouble trouble, double noise_uv, double offset_limit_mv,
                           const char *expected)
{
  g_autoptr(GalvoRecording) recording = make_recording(trouble, noise_uv);
  g_autoptr(GalvoContacts) contacts = NULL;
  char history[N_WINDOWS + 1] = "";

  for (guint i = 0; i < N_WINDOWS; i++) {
    g_autoptr(GalvoContacts) previous = contacts;

    contacts = galvo_contacts_measure(recording, 2.0 * i, offset_limit_mv, previous, NULL);
    GalvoContactState state = contacts->contacts[0].state;
    history[i] = (char)(galvo_contact_is_poor(state)     ? 'x'
                        : state == GALVO_CONTACT_UNKNOWN ? '?'
                                                         : '.');
  }
  g_assert_cmpstr(history, ==, expected);
}

static double hum(double time_s)
{
  return 200 * sin(2 * G_PI * 50.1 * time_s);
}

static double brief_and_lasting_hum(guint input, double time_s)
{
  return input == 0 && (time_s < 2 || (time_s >= 6 && time_s < 12)) ? hum(time_s) : 0;
}

static double common_hum(guint input, double time_s)
{
  return 10 * hum(time_s);
}

static double calibration(guint input, double time_s)
{
  return fmod(time_s, 2) < 1 ? 50 : 0;
}

static double gap(guint input, double time_s)
{
  return time_s > 4.5 && time_s < 5 ? NAN : 0;
}

static double offset(guint input, double time_s)
{
  return input == 0 ? -55000 : 20000;
}

static void test_two_windows_must_agree(void)
{
  assert_history(brief_and_lasting_hum, 20, 0, "....xxx.");
}

static void test_common_signals_are_no_fault(void)
{
  assert_history(common_hum, 20, 0, "........");
  assert_history(calibration, 0.5, 0, "????????");
}

static void test_gap_is_not_judged(void)
{
  assert_history(gap, 20, 0, "..?.....");
}

static void test_offset_counts_where_the_source_says(void)
{
  assert_history(offset, 20, 0, "........");
  assert_history(offset, 20, 40, ".xxxxxxx");
}

static void test_notice_leaves_out_bad_electrodes(void)
{
  g_autoptr(GalvoRecording) recording = make_recording(brief_and_lasting_hum, 20);
  g_autoptr(GalvoContacts) first = galvo_contacts_measure(recording, 6, 0, NULL, NULL);
  g_autoptr(GalvoContacts) second = galvo_contacts_measure(recording, 8, 0, first, NULL);
  g_autofree char *notice = galvo_contacts_describe(second, NULL);

  g_assert_cmpstr(notice, ==, "Poor electrode connection: F3. Reseat it.");
  g_assert_cmpfloat_with_epsilon(second->contacts[0].mains_uv, 200, 10);
  g_assert_null(galvo_contacts_describe(second, (const char *[]){"F3", NULL}));
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/watch/two-windows-must-agree", test_two_windows_must_agree);
  g_test_add_func("/watch/common-signals", test_common_signals_are_no_fault);
  g_test_add_func("/watch/gap", test_gap_is_not_judged);
  g_test_add_func("/watch/offset", test_offset_counts_where_the_source_says);
  g_test_add_func("/watch/notice", test_notice_leaves_out_bad_electrodes);
  return g_test_run();
}
