#include "support/support.h"
#include "wire-feed.h"
#include "wire-maker.h"

enum {
  MK2_MODE_7 = 0x9E0000,
  MODE_7_WORDS = 58,
  MODE_7_INPUTS = 40,
};

static gboolean holds_frame(const gint32 *counts, guint frame, guint n_inputs)
{
  for (guint input = 0; input < n_inputs; input++)
    if (counts[input] != galvo_wire_pattern(frame, input))
      return FALSE;
  return TRUE;
}

static void test_every_speed_mode(void)
{
  static const guint strides[2][9] = {{258, 130, 66, 34, 258, 130, 66, 34, 290},
                                      {610, 610, 610, 610, 282, 154, 90, 58, 314}};
  static const guint recorded[2][9] = {{256, 128, 64, 32, 240, 112, 48, 16, 256},
                                       {136, 136, 136, 136, 264, 136, 72, 40, 264}};

  for (guint i = 0; i < 18; i++) {
    guint mk2 = i / 9, speed = i % 9, n_frames = 6000 / strides[mk2][speed];
    guint32 status = mk2 << 23 | (speed & 7) << 17 | (speed >> 3) << 21;
    g_autoptr(GByteArray) stream = g_byte_array_new();

    for (guint frame = 0; frame <= n_frames; frame++)
      galvo_wire_put_biosemi(stream, frame, strides[mk2][speed], status);

    g_autoptr(GalvoFed) fed =
        galvo_feed_both_ways(GALVO_FEED_BIOSEMI, stream->data + 5, stream->len - 5, i);
    g_assert_cmpuint(fed->n_inputs, ==, recorded[mk2][speed] + 1);
    g_assert_cmpuint(fed->n_frames, ==, n_frames - 1);
    for (guint frame = 1; frame < n_frames; frame++)
      g_assert_true(holds_frame(galvo_fed_counts(fed, frame - 1), frame, fed->n_inputs - 1));
  }
}

static void test_undocumented_mode(void)
{
  g_autoptr(GByteArray) stream = g_byte_array_new();
  guint32 status = 0;
  GalvoBiosemiMode mode;

  for (guint frame = 0; frame < 1000; frame++)
    galvo_wire_put_biosemi(stream, frame, 10, 0xA2FFFF);
  g_assert_true(galvo_biosemi_find_status(&(GalvoWire){stream->data, stream->len}, &status));
  g_assert_cmpuint(galvo_activetwo_speed_mode(status), ==, 9);
  g_assert_false(galvo_biosemi_mode_from_status(status, &mode));
}

/* Inputs that rest at -1 carry the sync word in every frame. */
static void test_samples_that_look_like_sync(void)
{
  g_autoptr(GByteArray) stream = g_byte_array_new();

  for (guint frame = 0; frame < 200; frame++) {
    galvo_wire_put_biosemi(stream, frame, 10, MK2_MODE_7);
    for (guint word = 10; word < MODE_7_WORDS; word++)
      galvo_wire_put(stream, 0xFFFFFF00, 4);
  }

  g_autoptr(GalvoFed) fed = galvo_feed(GALVO_FEED_BIOSEMI, stream->data + 8, stream->len - 8, 1);
  g_assert_cmpuint(fed->places->len, ==, 198);
  g_assert_true(holds_frame(galvo_fed_counts(fed, 0), 1, 8));
  g_assert_cmpint(galvo_fed_counts(fed, 0)[8], ==, -1);
}

static void test_triggers(void)
{
  g_autoptr(GByteArray) stream = g_byte_array_new();
  g_autoptr(GString) expected = g_string_new("10 Trigger 7\n15 Trigger 130\n");

  /* The upper eight lines are not wired. From frame 100 on, codes outrun a delivery's room. */
  for (guint frame = 0; frame <= 300; frame++) {
    guint code = frame >= 100 ? 1 + frame % 2 : frame / 5 == 2 ? 7 : frame / 5 == 3 ? 130 : 0;

    galvo_wire_put_biosemi(stream, frame, MODE_7_WORDS, MK2_MODE_7 | 0xFF00 | code);
    if (frame >= 100 && frame < 300)
      g_string_append_printf(expected, "%u Trigger %u\n", frame, code);
  }

  g_autoptr(GalvoFed) fed = galvo_feed_both_ways(GALVO_FEED_BIOSEMI, stream->data, stream->len, 1);
  g_assert_cmpstr(fed->events->str, ==, expected->str);
}

/* Status words of real boxes, whose state was written down with the recording. */
static void test_real_status_words(void)
{
  static const struct {
    guint32 status;
    guint speed;
    GalvoHealth common_mode;
  } words[] = {
      {0x980000, 4, GALVO_HEALTH_GOOD}, {0x88FCFF, 4, GALVO_HEALTH_BAD},
      {0x8100FF, 0, GALVO_HEALTH_BAD},  {0x8EFCFF, 7, GALVO_HEALTH_BAD},
      {0xA3FFFF, 9, GALVO_HEALTH_BAD},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(words); i++) {
    GalvoActiveTwoWatch watch = {0};
    GalvoFrames frames = {0};

    galvo_activetwo_watch(&watch, words[i].status, &frames);
    g_assert_cmpuint(galvo_activetwo_speed_mode(words[i].status), ==, words[i].speed);
    g_assert_cmpint(watch.health.common_mode, ==, words[i].common_mode);
    g_assert_cmpint(watch.health.battery, ==, GALVO_HEALTH_GOOD);
    g_assert_cmpuint(frames.n_events, ==, 0);
  }
}

static void test_damage(void)
{
  for (guint32 seed = 1; seed <= 60; seed++) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(GByteArray) stream = g_byte_array_new();

    for (guint frame = 0; frame <= 150; frame++)
      galvo_wire_put_biosemi(stream, frame, MODE_7_WORDS, MK2_MODE_7);
    galvo_wire_damage(stream, random, (guint)g_rand_int_range(random, 22000, 28000), 2000);

    g_autoptr(GalvoFed) fed =
        galvo_feed_both_ways(GALVO_FEED_BIOSEMI, stream->data, stream->len, seed);
    guint n_wrong = 0, frame = 0;

    /* There is no checksum, so damage inside one frame's samples cannot be seen. */
    for (guint i = 0; i < fed->places->len; i++) {
      guint found = frame;

      while (found < 150 && !holds_frame(galvo_fed_counts(fed, i), found, MODE_7_INPUTS))
        found++;
      n_wrong += found == 150;
      frame = found == 150 ? frame : found + 1;
    }
    g_assert_cmpuint(frame, ==, 150);
    g_assert_cmpuint(n_wrong + fed->n_unsure, <=, 1);
    g_assert_cmpuint(fed->places->len, >=, 139);
    g_assert_true(fed->places->len == 150 || fed->n_unsure == 1 || n_wrong == 1);
  }
}

static GByteArray *make_actiview(guint n_frames)
{
  GByteArray *stream = g_byte_array_new();

  for (guint frame = 0; frame < n_frames; frame++) {
    for (guint input = 0; input < GALVO_FEED_ACTIVIEW_CHANNELS - 1; input++)
      galvo_wire_put(stream, (guint32)galvo_wire_pattern(frame, input), 3);
    galvo_wire_put(stream, 0x980000 | (frame == 70 ? 9 : 0), 3);
  }
  return stream;
}

static void test_actiview(void)
{
  g_autoptr(GByteArray) stream = make_actiview(200);

  for (guint32 seed = 1; seed <= 20; seed++) {
    g_autoptr(GalvoFed) fed =
        galvo_feed_both_ways(GALVO_FEED_ACTIVIEW, stream->data, stream->len, seed);

    g_assert_cmpuint(fed->n_frames, ==, 200);
    g_assert_cmpstr(fed->events->str, ==, "70 Trigger 9\n");
    for (guint frame = 0; frame < 200; frame++)
      g_assert_true(holds_frame(galvo_fed_counts(fed, frame), frame, fed->n_inputs - 1));
  }
}

static void test_actiview_out_of_step(void)
{
  for (guint size = 1; size < 15; size++) {
    g_autoptr(GByteArray) stream = make_actiview(200);

    g_byte_array_remove_range(stream, 1500, size);

    g_autoptr(GalvoFed) fed =
        galvo_feed_both_ways(GALVO_FEED_ACTIVIEW, stream->data, stream->len, size);
    g_assert_true(fed->failed);
    g_assert_cmpuint(fed->n_frames, >=, 100);
    g_assert_cmpuint(fed->n_frames, <=, 102);
  }
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/biosemi/every-speed-mode", test_every_speed_mode);
  g_test_add_func("/biosemi/undocumented-mode", test_undocumented_mode);
  g_test_add_func("/biosemi/samples-that-look-like-sync", test_samples_that_look_like_sync);
  g_test_add_func("/biosemi/triggers", test_triggers);
  g_test_add_func("/biosemi/real-status-words", test_real_status_words);
  g_test_add_func("/biosemi/damage", test_damage);
  g_test_add_func("/actiview/split-anywhere", test_actiview);
  g_test_add_func("/actiview/out-of-step", test_actiview_out_of_step);
  return g_test_run();
}
