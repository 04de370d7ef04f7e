#include "support/support.h"
#include "wire-feed.h"
#include "wire-maker.h"

enum {
  SIZE = GALVO_CYTON_PACKET_SIZE,
  N_PACKETS = 601,
};

/* With a Daisy the first packet is invalid, and packets 2 n + 1 and 2 n + 2 hold frame n. */
static GByteArray *make_stream(GalvoFeedKind kind)
{
  GByteArray *stream = g_byte_array_new();

  for (guint i = 0; i < N_PACKETS; i++) {
    if (kind == GALVO_FEED_CYTON)
      galvo_wire_put_cyton(stream, i, i, 0);
    else
      galvo_wire_put_cyton(stream, i, (i - 1) / 2, i % 2 == 1 ? 0 : 8);
  }
  return stream;
}

/* The frames that are not the right ones for their place in time. */
static guint count_wrong(const GalvoFed *fed)
{
  guint n_wrong = 0;

  for (guint i = 0; i < fed->places->len; i++) {
    gboolean wrong = FALSE;

    for (guint input = 0; input < fed->n_inputs; input++)
      wrong |= galvo_fed_counts(fed, i)[input] !=
               galvo_wire_pattern((guint)galvo_fed_place(fed, i), input);
    n_wrong += wrong;
  }
  return n_wrong;
}

static void assert_stream(GalvoFeedKind kind, const GByteArray *stream, guint n_lost)
{
  g_autoptr(GalvoFed) fed = galvo_feed_both_ways(kind, stream->data, stream->len, n_lost);

  g_assert_cmpuint(fed->n_frames, ==, kind == GALVO_FEED_CYTON ? N_PACKETS : N_PACKETS / 2);
  g_assert_cmpuint(fed->n_frames - fed->places->len, ==, n_lost);
  g_assert_cmpuint(count_wrong(fed), ==, 0);
}

static void test_dropped_packets(void)
{
  g_autoptr(GByteArray) stream = make_stream(GALVO_FEED_CYTON);

  assert_stream(GALVO_FEED_CYTON, stream, 0);
  g_byte_array_remove_range(stream, 250 * SIZE, 200 * SIZE); /* across the counter's wrap */
  g_byte_array_remove_range(stream, 22 * SIZE, SIZE);
  g_byte_array_remove_range(stream, 20 * SIZE, SIZE); /* which leaves packet 21 alone */
  assert_stream(GALVO_FEED_CYTON, stream, 202);
}

static void test_daisy_never_mixes_instants(void)
{
  g_autoptr(GByteArray) stream = make_stream(GALVO_FEED_DAISY);

  assert_stream(GALVO_FEED_DAISY, stream, 0);
  g_byte_array_remove_range(stream, 100 * SIZE, 2 * SIZE); /* one half each of two frames */
  g_byte_array_remove_range(stream, 51 * SIZE, SIZE);
  assert_stream(GALVO_FEED_DAISY, stream, 3);
}

static void test_repeated_packet_and_damaged_counter(void)
{
  g_autoptr(GByteArray) stream = make_stream(GALVO_FEED_CYTON);

  stream->data[300 * SIZE + 1] = 200;
  g_byte_array_set_size(stream, stream->len + SIZE);
  memmove(stream->data + 11L * SIZE, stream->data + 10L * SIZE, stream->len - 11L * SIZE);
  assert_stream(GALVO_FEED_CYTON, stream, 1);
}

static void test_cut_packet_that_ends_like_a_whole_one(void)
{
  g_autoptr(GByteArray) stream = make_stream(GALVO_FEED_CYTON);

  g_byte_array_remove_range(stream, 10 * SIZE + 5, SIZE - 5);
  stream->data[11 * SIZE - 1] = 0xC0; /* an auxiliary byte of the next packet */
  assert_stream(GALVO_FEED_CYTON, stream, 1);
}

static void test_damage(void)
{
  for (guint32 seed = 1; seed <= 150; seed++) {
    GalvoFeedKind kind = seed % 2 == 0 ? GALVO_FEED_CYTON : GALVO_FEED_DAISY;
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(GByteArray) stream = make_stream(kind);

    galvo_wire_damage(stream, random, (guint)g_rand_int_range(random, 200, 18000), 330);

    g_autoptr(GalvoFed) fed = galvo_feed_both_ways(kind, stream->data, stream->len, seed);
    g_assert_cmpuint(fed->n_frames, ==, kind == GALVO_FEED_CYTON ? N_PACKETS : N_PACKETS / 2);
    g_assert_cmpuint(fed->n_frames - fed->places->len, <=, 11);
    /* There is no checksum, so damage inside one packet's samples cannot be seen. */
    g_assert_cmpuint(count_wrong(fed), <=, 1);
  }
}

/* Each line of the log is a date, a time and one packet in hexadecimal. */
static GByteArray *read_capture(const char *path)
{
  g_autofree char *text = NULL;
  GByteArray *stream = g_byte_array_new();

  g_assert_true(g_file_get_contents(path, &text, NULL, NULL));

  g_auto(GStrv) words = g_strsplit_set(text, " \r\n", -1);
  for (char **word = words; *word != NULL; word++)
    if (strlen(*word) == 2)
      galvo_wire_put(stream, g_ascii_strtoull(*word, NULL, 16), 1);
  return stream;
}

static void test_captured_bytes(void)
{
  static const gint32 first[] = {5207330,  -7834036, 5211277,  5211830,
                                 -8388608, -8388608, -8388608, -8388608};
  g_autofree char *path = galvo_test_shared_path("captures/cyton_format_clone_hex.log");

  if (path == NULL)
    return;

  g_autoptr(GByteArray) stream = read_capture(path);
  g_autoptr(GalvoFed) fed = galvo_feed_both_ways(GALVO_FEED_CYTON, stream->data, stream->len, 1);
  gint64 sums[2] = {0};

  g_assert_cmpuint(stream->len, ==, 1640 * SIZE);
  g_assert_cmpmem(galvo_fed_counts(fed, 0), sizeof first, first, sizeof first);
  for (guint i = 0; i < 639; i++) {
    g_assert_cmpuint(galvo_fed_place(fed, i), ==, i);
    sums[0] += galvo_fed_counts(fed, i)[0];
    sums[1] += galvo_fed_counts(fed, i)[1];
  }
  g_assert_cmpint(sums[0], ==, 3252493261);
  g_assert_cmpint(sums[1], ==, -4963719195);
  /* Three runs. Three lines have bad footers, and the last good one has no witness. */
  g_assert_cmpuint(fed->places->len, ==, 639 + 603 + 394);
  g_assert_cmpint(galvo_fed_counts(fed, 639 + 603)[0], ==, 82269);
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/cyton/dropped-packets", test_dropped_packets);
  g_test_add_func("/cyton/daisy-never-mixes-instants", test_daisy_never_mixes_instants);
  g_test_add_func("/cyton/repeated-packet", test_repeated_packet_and_damaged_counter);
  g_test_add_func("/cyton/cut-packet", test_cut_packet_that_ends_like_a_whole_one);
  g_test_add_func("/cyton/damage", test_damage);
  g_test_add_func("/cyton/captured-bytes", test_captured_bytes);
  return g_test_run();
}
