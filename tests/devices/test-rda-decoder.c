#include <math.h>

#include "support/support.h"
#include "wire-feed.h"
#include "wire-maker.h"

enum {
  N_CHANNELS = 3,
  N_POINTS = 10,
  N_BLOCKS = 30,
};

#define RESOLUTION_UV 0.04 /* at which a float's unit is one count too */

static GByteArray *begin_stream(void)
{
  GByteArray *stream = g_byte_array_new();

  galvo_wire_put_rda_header(stream, 100000, 0);
  galvo_wire_put_rda_start(stream, N_CHANNELS, RESOLUTION_UV);
  return stream;
}

static void put_blocks(GByteArray *stream, guint first, guint end, gboolean is_float)
{
  for (guint number = first; number < end; number++) {
    galvo_wire_put_rda_block(stream, N_CHANNELS, number, N_POINTS, is_float, number % 10 == 4);
    galvo_wire_put_rda_header(stream, 10000, 0);
  }
}

static GalvoFed *feed(const GByteArray *stream, guint32 seed)
{
  return galvo_feed_both_ways(GALVO_FEED_RDA, stream->data, stream->len, seed);
}

static gboolean holds_frame(const GalvoFed *fed, guint index, guint64 frame)
{
  for (guint input = 0; input < N_CHANNELS; input++)
    if (galvo_fed_counts(fed, index)[input] != galvo_wire_pattern((guint)frame, input) >> 8)
      return FALSE;
  return TRUE;
}

static void assert_all_in_place(const GalvoFed *fed, guint n_lost)
{
  g_assert_false(fed->failed);
  g_assert_cmpuint(fed->n_frames, ==, N_BLOCKS * N_POINTS);
  g_assert_cmpuint(fed->n_frames - fed->places->len, ==, n_lost);
  for (guint i = 0; i < fed->places->len; i++)
    g_assert_true(holds_frame(fed, i, galvo_fed_place(fed, i)));
}

static void test_split_anywhere(void)
{
  for (guint32 seed = 0; seed < 40; seed++) {
    g_autoptr(GByteArray) stream = begin_stream();

    put_blocks(stream, 0, 11, seed % 2 == 0);
    put_blocks(stream, 14, N_BLOCKS, seed % 2 == 0);

    g_autoptr(GalvoFed) fed = feed(stream, 2 * seed);
    assert_all_in_place(fed, 3 * N_POINTS);
    g_assert_cmpstr(fed->events->str, ==,
                    "40 Stimulus/S  1\n140 Stimulus/S  1\n240 Stimulus/S  1\n");
  }
}

static void test_block_larger_than_a_delivery(void)
{
  g_autoptr(GByteArray) stream = begin_stream();
  g_autoptr(GString) expected = g_string_new(NULL);

  for (guint number = 0; number < 2; number++)
    galvo_wire_put_rda_block(stream, N_CHANNELS, number, 150, TRUE, 150);
  for (guint frame = 0; frame < 300; frame++)
    g_string_append_printf(expected, "%u Stimulus/S  1\n", frame);

  g_autoptr(GalvoFed) fed = feed(stream, 1);
  assert_all_in_place(fed, 0);
  g_assert_cmpstr(fed->events->str, ==, expected->str);
}

/* Each size and count of one block in turn is made a lie. */
static void test_false_lengths(void)
{
  const guint message_size = 16, number = 24, n_points = 28, n_markers = 32;
  const guint marker_size = 36 + N_POINTS * N_CHANNELS * 2;
  const guint fields[] = {message_size, number, n_points, n_markers, marker_size};
  const guint32 lies[] = {0, 23, 4000, 1 << 22, G_MAXINT32, G_MAXUINT32};

  for (gsize i = 0; i < G_N_ELEMENTS(fields) * G_N_ELEMENTS(lies); i++) {
    guint field = fields[i / G_N_ELEMENTS(lies)];
    guint32 lie = GUINT32_TO_LE(lies[i % G_N_ELEMENTS(lies)]);
    g_autoptr(GByteArray) stream = begin_stream();

    put_blocks(stream, 0, 24, FALSE);

    guint offset = stream->len + field;
    put_blocks(stream, 24, N_BLOCKS, FALSE);
    memcpy(stream->data + offset, &lie, sizeof lie);

    g_autoptr(GalvoFed) fed = feed(stream, (guint32)i);
    g_assert_cmpuint(fed->n_frames, <=, N_BLOCKS * N_POINTS);
    g_assert_true(holds_frame(fed, fed->places->len - 5 * N_POINTS, 25L * N_POINTS));
    if (field == message_size)
      assert_all_in_place(fed, N_POINTS);
    if (field == number || field == n_markers || field == marker_size)
      assert_all_in_place(fed, 0);
  }
}

static void test_restart(void)
{
  g_autoptr(GByteArray) stream = begin_stream();

  put_blocks(stream, 0, 5, TRUE);
  galvo_wire_put_rda_header(stream, 3, 0);
  galvo_wire_put_rda_start(stream, N_CHANNELS, RESOLUTION_UV);
  put_blocks(stream, 0, 5, TRUE);
  galvo_wire_put_rda_start(stream, N_CHANNELS, 0.5);
  put_blocks(stream, 0, 5, TRUE);

  g_autoptr(GalvoFed) fed = feed(stream, 1);
  g_assert_cmpuint(fed->n_frames, ==, 10 * N_POINTS);
  g_assert_cmpuint(fed->n_unsure, ==, 1);
  g_assert_true(fed->failed);
}

static void test_bad_start(void)
{
  const struct {
    guint n_channels;
    double resolution_uv;
  } starts[] = {{0, 1}, {GALVO_RDA_MAX_CHANNELS + 1, 1}, {2, 0}, {2, NAN}, {2, INFINITY}};

  for (gsize i = 0; i < G_N_ELEMENTS(starts); i++) {
    g_autoptr(GByteArray) stream = g_byte_array_new();

    galvo_wire_put_rda_start(stream, starts[i].n_channels, starts[i].resolution_uv);

    g_autoptr(GalvoFed) fed = feed(stream, 1);
    g_assert_true(fed->failed);
  }
}

static void test_damage(void)
{
  for (guint32 seed = 1; seed <= 300; seed++) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(GByteArray) stream = begin_stream();

    put_blocks(stream, 0, N_BLOCKS, seed % 2 == 0);
    galvo_wire_damage(stream, random, (guint)g_rand_int_range(random, 400, 2500), 300);

    g_autoptr(GalvoFed) fed = feed(stream, seed);
    g_assert_cmpuint(fed->places->len, >=, (N_BLOCKS - 4) * N_POINTS);
    g_assert_true(holds_frame(fed, fed->places->len - 1, N_BLOCKS * N_POINTS - 1));
    if (fed->n_unsure == 0)
      g_assert_cmpuint(fed->n_frames, ==, N_BLOCKS * N_POINTS);
  }
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/rda/split-anywhere", test_split_anywhere);
  g_test_add_func("/rda/block-larger-than-a-delivery", test_block_larger_than_a_delivery);
  g_test_add_func("/rda/false-lengths", test_false_lengths);
  g_test_add_func("/rda/restart", test_restart);
  g_test_add_func("/rda/bad-start", test_bad_start);
  g_test_add_func("/rda/damage", test_damage);
  return g_test_run();
}
