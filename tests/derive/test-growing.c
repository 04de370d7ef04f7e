/* A stream and the trends on a recording that grows, as a live one does. */
#include <math.h>

#include "base/error.h"
#include "derive/stream.h"
#include "studies/trends/tracker.h"
#include "support/support.h"

enum {
  RATE_HZ = 64
};

G_DECLARE_FINAL_TYPE(Growing, growing, TEST, GROWING, GalvoRecording)

struct _Growing {
  GalvoRecording parent;
  _Atomic gint64 n_samples;
  _Atomic gboolean broken;
};

G_DEFINE_FINAL_TYPE(Growing, growing, GALVO_TYPE_RECORDING)

static double get_duration_s(GalvoRecording *recording)
{
  return (double)TEST_GROWING(recording)->n_samples / RATE_HZ;
}

static gboolean read_samples(GalvoRecording *recording, const guint *signals, guint n_signals,
                             gint64 first, gsize count, double *const *rows, GError **error)
{
  gint64 n_samples = TEST_GROWING(recording)->n_samples;

  if (TEST_GROWING(recording)->broken)
    return galvo_fail(error, GALVO_ERROR_IO, "The disk is gone");
  for (gint64 i = 0; i < (gint64)count; i++)
    rows[0][i] = first + i >= 0 && first + i < n_samples ? (double)((first + i) % 7) : NAN;
  return TRUE;
}

static void growing_class_init(GrowingClass *class)
{
  GALVO_RECORDING_CLASS(class)->get_duration_s = get_duration_s;
  GALVO_RECORDING_CLASS(class)->read = read_samples;
}

static void growing_init(Growing *self)
{
  GalvoSignal signal = {g_strdup("Cz"), g_strdup("uV"), 1, RATE_HZ};

  g_array_append_val(galvo_recording_edit_header(GALVO_RECORDING(self))->signals, signal);
}

static void test_stream(void)
{
  g_autoptr(Growing) live = g_object_new(growing_get_type(), NULL);
  g_autoptr(GalvoView) view = galvo_trends_make_view(GALVO_RECORDING(live), NULL);
  g_autoptr(GalvoStream) stream = galvo_stream_new(GALVO_RECORDING(live), view);
  double samples[40], *row = samples;

  for (gint64 first = 0; first < 9000; first += 37) {
    /* What lay past the end a moment ago must not be remembered as missing. */
    g_assert_true(galvo_stream_read(stream, 40, &row, NULL));
    g_assert_true(isnan(samples[0]));
    live->n_samples += 37;
    g_assert_cmpint(galvo_stream_count_samples(stream), ==, first + 37);
    g_assert_true(galvo_stream_seek(stream, first, NULL));
    g_assert_true(galvo_stream_read(stream, 37, &row, NULL));
    for (int i = 0; i < 37; i++)
      g_assert_cmpfloat(samples[i], ==, (double)((first + i) % 7));
  }
}

static const GalvoTrends *grow(Growing *live, GalvoTrendTracker *tracker, int seconds,
                               guint n_epochs)
{
  live->n_samples = (gint64)seconds * RATE_HZ;
  galvo_trend_tracker_catch_up(tracker);
  while (galvo_trend_tracker_get_trends(tracker)->epochs->len < n_epochs &&
         galvo_trend_tracker_get_error(tracker) == NULL)
    g_main_context_iteration(NULL, TRUE);
  return galvo_trend_tracker_get_trends(tracker);
}

static void test_trends(void)
{
  g_autoptr(Growing) live = g_object_new(growing_get_type(), NULL);
  g_autoptr(GalvoTrendTracker) tracker = galvo_trend_tracker_new(GALVO_RECORDING(live), TRUE, NULL);

  g_assert_cmpuint(grow(live, tracker, 7, 3)->epochs->len, ==, 3);
  g_assert_cmpuint(grow(live, tracker, 8, 4)->epochs->len, ==, 4);
  g_assert_cmpfloat(grow(live, tracker, 1803, 360)->epoch_s, ==, 5);

  live->broken = TRUE;
  g_assert_cmpuint(grow(live, tracker, 1900, 380)->epochs->len, ==, 360);
  g_assert_cmpstr(galvo_trend_tracker_get_error(tracker)->message, ==, "The disk is gone");
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/growing/stream", test_stream);
  g_test_add_func("/growing/trends", test_trends);
  return g_test_run();
}
