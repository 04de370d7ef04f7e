#include <math.h>

#include "base/error.h"
#include "base/program.h"
#include "devices/cap/cap-layout.h"
#include "devices/cap/cap-model.h"
#include "support/support.h"
#include "wire-feed.h"
#include "wire-maker.h"

enum {
  N_SAMPLES = 64
};

#define SINE_HZ 10.0
#define SINE_UV 200.0

static GByteArray *make_stream(GalvoCapForm form, guint n_chips, gsize n_samples)
{
  GalvoCapModelSettings settings = {form, n_chips, 128, 1000, SINE_HZ, SINE_UV};
  g_autoptr(GalvoCapModel) model = galvo_cap_model_new(&settings);
  GByteArray *stream = g_byte_array_new();

  galvo_cap_model_run(model, n_samples, stream);
  return stream;
}

/* How far the worst 16-bit sample is from the sine at its place in time. */
static double find_worst_uv(const GalvoFed *fed, double start_s, guint margin)
{
  double worst_uv = 0;

  for (guint i = margin; i < fed->places->len - margin; i++) {
    double time_s = start_s + (double)galvo_fed_place(fed, i) / 256;
    double expected_uv = SINE_UV * sin(2 * G_PI * SINE_HZ * time_s);

    for (guint input = 0; input < fed->n_inputs; input++)
      worst_uv = MAX(worst_uv, fabs(galvo_fed_counts(fed, i)[input] / 32.768 - expected_uv));
  }
  return worst_uv;
}

static void test_any_chips_from_any_byte(void)
{
  for (guint n_chips = 1; n_chips <= GALVO_CAP_MAX_CHIPS; n_chips++) {
    g_autoptr(GByteArray) stream = make_stream(GALVO_CAP_BITSTREAM, n_chips, 24);

    for (guint skip = 0; skip <= 4 * n_chips; skip++) {
      GalvoWire wire = {stream->data + skip, stream->len - skip};
      GalvoCapFraming framing;

      g_assert_true(galvo_cap_find_framing(&wire, &framing));
      g_assert_cmpuint(framing.n_chips, ==, n_chips);
      g_assert_cmpint(wire.at - stream->data, ==, skip == 0 ? 0 : 4 * n_chips);
    }

    g_autoptr(GalvoFed) fed =
        galvo_feed_both_ways(GALVO_FEED_CAP, stream->data + 3, stream->len - 3, n_chips);
    g_assert_cmpuint(fed->places->len, ==, 24);
    g_assert_cmpuint(fed->n_frames, ==, 24);
    g_assert_cmpfloat(find_worst_uv(fed, 1 / 16384.0, 4), <, 1.5);
    g_assert_cmpfloat(find_worst_uv(fed, 1 / 16384.0, 0), <, 15);
  }
}

static void test_rails(void)
{
  g_autoptr(GByteArray) stream = g_byte_array_new();

  /* Chip 3 alone; its first and last channels are at plus full scale and the others at minus. */
  for (guint tick = 0; tick < 640; tick++)
    galvo_wire_put(stream, 0x800130A5 | (tick % 16) << 8, 4);

  g_autoptr(GalvoFed) fed = galvo_feed(GALVO_FEED_CAP, stream->data, stream->len, 1);
  g_assert_cmpuint(fed->counts->len, ==, 10 * 16);
  for (guint i = 0; i < fed->counts->len; i++)
    g_assert_cmpint(g_array_index(fed->counts, gint32, i), ==, i % 16 % 15 == 0 ? 32767 : -32768);
}

static void test_ready_words(void)
{
  g_autoptr(GByteArray) stream = make_stream(GALVO_CAP_WORDS_16, 3, N_SAMPLES);

  g_byte_array_remove_range(stream, 30 * 3 * 34, 5 * 3 * 34);

  g_autoptr(GalvoFed) fed = galvo_feed_both_ways(GALVO_FEED_CAP, stream->data, stream->len, 1);
  g_assert_cmpuint(fed->n_inputs, ==, 48);
  g_assert_cmpuint(fed->n_frames, ==, N_SAMPLES);
  g_assert_cmpuint(fed->places->len, ==, N_SAMPLES - 5);
  g_assert_cmpfloat(find_worst_uv(fed, 0, 0), <, 0.016);
}

static void test_overwritten_bytes_keep_time(void)
{
  for (guint32 seed = 1; seed <= 30; seed++) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(GByteArray) stream = make_stream(GALVO_CAP_BITSTREAM, 1 + seed % 2, N_SAMPLES);
    guint offset = (guint)g_rand_int_range(random, 4000, 9000);
    guint size = (guint)g_rand_int_range(random, 4, 3000);

    for (guint i = 0; i < size; i++)
      stream->data[offset + i] ^= (guint8)g_rand_int_range(random, 1, 256);

    g_autoptr(GalvoFed) fed = galvo_feed_both_ways(GALVO_FEED_CAP, stream->data, stream->len, seed);
    guint n_damaged = size / (16 * fed->n_inputs);

    g_assert_cmpuint(fed->n_frames, ==, N_SAMPLES);
    g_assert_cmpuint(N_SAMPLES - fed->places->len, >, n_damaged);
    g_assert_cmpuint(N_SAMPLES - fed->places->len, <=, n_damaged + 8);
    g_assert_cmpfloat(find_worst_uv(fed, 0, 4), <, 2);
  }
}

/* Up to 15 ticks can be cut out, or any amount of noise put in, without a sample's slip in time. */
static void test_damage(void)
{
  for (guint32 seed = 1; seed <= 40; seed++) {
    g_autoptr(GRand) random = g_rand_new_with_seed(seed);
    g_autoptr(GByteArray) stream = make_stream(GALVO_CAP_BITSTREAM, 2, N_SAMPLES);

    galvo_wire_damage(stream, random, (guint)g_rand_int_range(random, 1000, 30000), 110);

    g_autoptr(GalvoFed) fed = galvo_feed_both_ways(GALVO_FEED_CAP, stream->data, stream->len, seed);
    g_assert_cmpuint(fed->n_frames, ==, N_SAMPLES);
    g_assert_cmpuint(fed->n_unsure, <=, 1);
    /* Damage to the two data bytes alone cannot be seen. */
    g_assert_cmpfloat(find_worst_uv(fed, 0, 4), <, fed->n_unsure == 1 ? 2 : 30);
  }
}

static void test_damaged_end_is_marked(void)
{
  g_autoptr(GByteArray) stream = make_stream(GALVO_CAP_BITSTREAM, 1, N_SAMPLES);

  memset(stream->data + stream->len - 2560, 0, 2560);

  g_autoptr(GalvoFed) fed = galvo_feed_both_ways(GALVO_FEED_CAP, stream->data, stream->len, 1);
  g_assert_cmpuint(fed->n_frames, ==, N_SAMPLES);
  g_assert_cmpuint(fed->places->len, ==, N_SAMPLES - 13);
}

static GArray *make_inputs(const char *format, guint n_inputs)
{
  GalvoSourceInfo info = {.inputs = galvo_signal_array_new()};

  for (guint i = 1; i <= n_inputs; i++)
    galvo_inputs_add_counts(&info, g_strdup_printf(format, i));
  return info.inputs;
}

static void test_built_in_layouts(void)
{
  g_auto(GStrv) files = galvo_program_built_in_names("caps");
  g_autoptr(GalvoCapLayout) hat = galvo_cap_layout_load("HAT-256", NULL);
  g_autoptr(GArray) inputs = make_inputs("E%u", 256);
  double sum_x = 0;

  for (char **file = files; *file != NULL; file++) {
    g_autoptr(GalvoCapLayout) layout = galvo_cap_layout_load(g_strdelimit(*file, ".", '\0'), NULL);

    g_assert_nonnull(layout);
  }
  g_assert_true(galvo_cap_layout_apply(hat, inputs, NULL));
  for (guint i = 0; i < inputs->len; i++) {
    const GalvoSignal *input = &g_array_index(inputs, GalvoSignal, i);

    g_assert_true(input->placed);
    sum_x += input->position.x;
    for (guint j = 0; j < i; j++)
      g_assert_cmpfloat(
          galvo_position_angle_deg(input->position, g_array_index(inputs, GalvoSignal, j).position),
          >, 6);
  }
  g_assert_cmpfloat_with_epsilon(sum_x, 0, 1e-9);
}

static void test_layout_however_saved(void)
{
  static const char *const texts[] = {
      "# Mine\nC1 Cz\nc2  Brow 0 1.5 2\nC4 C3\n",
      "\xEF\xBB\xBFinput,name,x,y,z\r\nC1,Cz,,,\r\n\r\n\"C2\", \"Brow\", 0, 1.5, 2\r\nC4,C3",
      "Input;Name;X;Y;Z\rC1;Cz\r;;;;\rC2;Brow;0;1,5;2\rC4;C3\r",
      "C1\tCz\nC2\tBrow\t0\t1,5\t2\nC4\tC3\nC9\tFz",
  };
  g_autofree char *path = galvo_test_path("mine.layout");

  for (gsize i = 0; i < 2 * G_N_ELEMENTS(texts); i++) {
    gsize size;
    g_autofree char *bytes =
        g_convert(texts[i / 2], -1, i % 2 == 0 ? "UTF-8" : "UTF-16LE", "UTF-8", NULL, &size, NULL);

    g_assert_true(g_file_set_contents(path, bytes, (gssize)size, NULL));

    g_autoptr(GalvoCapLayout) layout = galvo_cap_layout_load(path, NULL);
    g_autoptr(GArray) inputs = make_inputs("C%u", 4);
    const GalvoSignal *input = (const GalvoSignal *)inputs->data;

    g_assert_true(galvo_cap_layout_apply(layout, inputs, NULL));
    g_assert_cmpstr(input[0].label, ==, "Cz");
    g_assert_cmpfloat_with_epsilon(input[0].position.z, 1, 1e-9);
    g_assert_cmpstr(input[1].label, ==, "Brow");
    g_assert_cmpfloat_with_epsilon(input[1].position.y, 0.6, 1e-9);
    g_assert_cmpstr(input[2].label, ==, "PinC3");
    g_assert_false(input[2].placed);
    g_assert_cmpstr(input[3].label, ==, "C3");
  }
}

static void test_bad_layouts(void)
{
  static const char *const lines[] = {"E2",         "E2 X 1 2", "E2 X 0 0 0",          "e1 Fz",
                                      "E2 X a b c", "E2 CZ",    "E2 SeventeenLetters!"};

  for (gsize i = 0; i < G_N_ELEMENTS(lines); i++) {
    g_autofree char *text = g_strconcat("E1 Cz\n", lines[i], NULL);
    g_autoptr(GError) error = NULL;

    g_assert_null(galvo_cap_layout_parse(text, "mine", &error));
    g_assert_error(error, GALVO_ERROR, GALVO_ERROR_FORMAT);
    g_assert_true(g_str_has_prefix(error->message, "mine, line 2: "));
  }
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/cap/any-chips-from-any-byte", test_any_chips_from_any_byte);
  g_test_add_func("/cap/rails", test_rails);
  g_test_add_func("/cap/ready-words", test_ready_words);
  g_test_add_func("/cap/overwritten-bytes-keep-time", test_overwritten_bytes_keep_time);
  g_test_add_func("/cap/damage", test_damage);
  g_test_add_func("/cap/damaged-end-is-marked", test_damaged_end_is_marked);
  g_test_add_func("/cap/layout/built-in", test_built_in_layouts);
  g_test_add_func("/cap/layout/however-saved", test_layout_however_saved);
  g_test_add_func("/cap/layout/bad", test_bad_layouts);
  return g_test_run();
}
