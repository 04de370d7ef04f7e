#include <math.h>

#include "derive/stream.h"
#include "formats/memory-recording.h"
#include "signal/block.h"
#include "support/support.h"

enum {
  RATE_HZ = 256,
  COUNT = 40 * RATE_HZ,
  GAP_FROM = 20 * RATE_HZ,
  GAP_TO = 21 * RATE_HZ + 3,
};

static double make_sample(int electrode, int sample)
{
  double time_s = (double)sample / RATE_HZ;

  if (sample >= GAP_FROM && sample < GAP_TO)
    return NAN;
  return (electrode - 1) * (sample < GAP_FROM ? 900e3 : -700e3) + 20 * electrode * time_s +
         50 * sin(2 * G_PI * (3.1 + 4 * electrode) * time_s);
}

static GalvoRecording *make_recording(void)
{
  static const char *const labels[] = {"Fp1", "F7", "Cz"};
  GalvoMemoryRecording *recording = galvo_memory_recording_new();
  g_autofree double *samples = g_new(double, COUNT);

  for (int electrode = 0; electrode < 3; electrode++) {
    for (int i = 0; i < COUNT; i++)
      samples[i] = make_sample(electrode, i);
    galvo_memory_recording_add_signal(recording, labels[electrode], RATE_HZ, samples, COUNT);
  }
  for (int i = 0; i < 4000; i++)
    samples[i] = 900e3 + 100 * sin(2 * G_PI * 31 * i / 100);
  galvo_memory_recording_add_signal(recording, "ECG", 100, samples, 4000);
  for (int i = 0; i < 400; i++)
    samples[i] = i % 3;
  galvo_memory_recording_add_signal(recording, "Photic", 10, samples, 400);
  return GALVO_RECORDING(recording);
}

/* @grids holds each channel's two names, then NULL. */
static GalvoStream *open_stream(GalvoControls controls, const char *const *grids)
{
  g_autoptr(GalvoRecording) recording = make_recording();
  g_autoptr(GalvoMontage) montage = galvo_montage_new("Test");

  for (; *grids != NULL; grids += 2) {
    GalvoChannel channel =
        galvo_channel_make(galvo_grid_from_name(grids[0]), galvo_grid_from_name(grids[1]));

    g_array_append_val(montage->channels, channel);
  }

  g_autoptr(GalvoView) view = galvo_view_new(montage, controls);

  return galvo_stream_new(recording, view);
}

#define OPEN(controls, ...) open_stream(controls, (const char *const[]){__VA_ARGS__, NULL})

static GalvoBlock *read_on(GalvoStream *stream, gsize count)
{
  GalvoBlock *block = galvo_block_new(galvo_stream_get_derivation(stream)->n_channels, count);

  g_assert_true(galvo_stream_read(stream, count, block->rows, NULL));
  return block;
}

static GalvoBlock *read_at(GalvoStream *stream, gint64 first, gsize count)
{
  g_assert_true(galvo_stream_seek(stream, first, NULL));
  return read_on(stream, count);
}

static void test_unfiltered_is_exact(void)
{
  g_autoptr(GalvoStream) stream = OPEN(GALVO_CONTROLS_UNFILTERED, "Fp1", "F7", "Cz", "GND", "Cz",
                                       "AVG", "O1", "Cz", "Cz", "Cz", "GND", "GND");
  g_autoptr(GalvoBlock) block = read_on(stream, COUNT + 5);

  g_assert_cmpint(galvo_stream_count_samples(stream), ==, COUNT);
  for (int i = 0; i < COUNT + 5; i++) {
    double fp1 = make_sample(0, i), f7 = make_sample(1, i), cz = make_sample(2, i);

    g_assert_true(isnan(block->rows[3][i]));
    if (isnan(cz) || i >= COUNT) {
      for (guint row = 0; row < block->n_rows; row++)
        g_assert_true(isnan(block->rows[row][i]));
      continue;
    }
    g_assert_cmpfloat(block->rows[0][i], ==, fp1 - f7);
    g_assert_cmpfloat(block->rows[1][i], ==, cz);
    g_assert_cmpfloat_with_epsilon(block->rows[2][i], cz - (fp1 + f7 + cz) / 3, 1e-8);
    g_assert_cmpfloat(block->rows[4][i], ==, 0);
    g_assert_cmpfloat(block->rows[5][i], ==, 0);
  }
}

static void test_offset_leaves_no_step(void)
{
  g_autoptr(GalvoStream) stream = OPEN(GALVO_CONTROLS_CLINICAL, "Fp1", "GND");
  g_autoptr(GalvoBlock) block = read_on(stream, COUNT);

  for (int i = 0; i < GAP_FROM; i++)
    g_assert_cmpfloat(fabs(block->rows[0][i]), <, 55);
  g_assert_true(isnan(block->rows[0][GAP_TO - 1]));
  g_assert_cmpfloat_with_epsilon(block->rows[0][GAP_TO], 0, 1e-6);
  for (int i = GAP_TO; i < COUNT; i++)
    g_assert_cmpfloat(fabs(block->rows[0][i]), <, 100);
}

static void test_pages_join(void)
{
  static const double lffs_hz[] = {0, 0.16, 1, 5};

  for (gsize i = 0; i < G_N_ELEMENTS(lffs_hz); i++) {
    GalvoControls controls = {.lff_hz = lffs_hz[i], .hff_hz = 70, .notch_hz = 50};
    g_autoptr(GalvoStream) stream = OPEN(controls, "Fp1", "Cz");
    g_autoptr(GalvoBlock) whole = read_on(stream, COUNT);

    for (gint64 first = 1; first < COUNT - 100; first += 1083) {
      g_autoptr(GalvoBlock) page = read_at(stream, first, 100);
      g_autoptr(GalvoBlock) again = read_at(stream, first, 100);

      g_assert_cmpmem(page->rows[0], 100 * sizeof(double), again->rows[0], 100 * sizeof(double));
      for (int j = 0; j < 100; j++)
        if (!isnan(whole->rows[0][first + j]))
          g_assert_cmpfloat_with_epsilon(page->rows[0][j], whole->rows[0][first + j], 0.02);
    }
  }
}

static void test_reset(void)
{
  for (int lff_hz = 0; lff_hz <= 1; lff_hz++) {
    g_autoptr(GalvoStream) stream =
        OPEN(((GalvoControls){.lff_hz = lff_hz, .hff_hz = 70}), "Fp1", "GND");
    g_autoptr(GalvoBlock) before = read_at(stream, 21, 1);

    galvo_stream_reset(stream);

    g_autoptr(GalvoBlock) after = read_on(stream, 2);
    g_autoptr(GalvoBlock) sought = read_at(stream, 21, 1);

    g_assert_cmpfloat(fabs(before->rows[0][0]), >, 20);
    g_assert_cmpfloat_with_epsilon(after->rows[0][0], 0, 1e-6);
    g_assert_cmpfloat_with_epsilon(after->rows[0][1], 0, 5);
    g_assert_cmpfloat(sought->rows[0][0], ==, before->rows[0][0]);
  }
}

static void test_slower_signals(void)
{
  g_autoptr(GalvoStream) stream =
      OPEN(GALVO_CONTROLS_UNFILTERED, "ECG", "GND", "Photic", "GND", "Cz", "GND");
  g_autoptr(GalvoStream) alone = OPEN(GALVO_CONTROLS_UNFILTERED, "ECG", "GND");
  g_autoptr(GalvoBlock) whole = read_on(stream, COUNT);
  g_autoptr(GalvoBlock) piece = read_at(stream, 777, 33);

  g_assert_cmpfloat(galvo_stream_get_rate_hz(stream), ==, RATE_HZ);
  g_assert_cmpfloat(galvo_stream_get_rate_hz(alone), ==, 100);
  g_assert_cmpmem(piece->rows[0], 33 * sizeof(double), whole->rows[0] + 777, 33 * sizeof(double));
  for (int i = 0; i < COUNT; i++) {
    gboolean near_end = i < 50 || i >= COUNT - 50;

    g_assert_cmpfloat_with_epsilon(
        whole->rows[0][i], 900e3 + 100 * sin(2 * G_PI * 31 * i / RATE_HZ), near_end ? 200 : 0.05);
    g_assert_cmpint((int)whole->rows[1][i], ==, i * 10 / RATE_HZ % 3);
    g_assert_cmpfloat(whole->rows[1][i], ==, round(whole->rows[1][i]));
  }
}

static double get_gain(GalvoDerivedChannel channel, GalvoControls controls, double frequency_hz)
{
  GalvoFilterDesign design = galvo_stream_design_filter(&channel, &controls, 2048);

  return galvo_filter_gain_at(&design, frequency_hz);
}

static void test_channel_controls(void)
{
  const GalvoDerivedChannel slow = {.channel.time_constant_s = 5, .is_voltage = TRUE};
  const GalvoDerivedChannel muscle = {.channel.muscle_filter = TRUE, .is_voltage = TRUE};
  const GalvoDerivedChannel saturation = {.kind = GALVO_INPUT_OTHER};
  const GalvoDerivedChannel trigger = {.channel.muscle_filter = TRUE, .kind = GALVO_INPUT_TRIGGER};
  const GalvoControls clinical = GALVO_CONTROLS_CLINICAL;

  g_assert_cmpfloat_with_epsilon(get_gain(slow, clinical, 1 / (10 * G_PI)), M_SQRT1_2, 1e-4);
  g_assert_cmpfloat_with_epsilon(get_gain(slow, clinical, 70), M_SQRT1_2, 1e-4);
  g_assert_cmpfloat_with_epsilon(get_gain(muscle, clinical, 30), M_SQRT1_2, 1e-3);
  g_assert_cmpfloat_with_epsilon(20 * log10(get_gain(muscle, clinical, 300)), -61, 1);
  g_assert_cmpfloat_with_epsilon(get_gain(muscle, (GalvoControls){.hff_hz = 15}, 15), M_SQRT1_2,
                                 0.01);
  g_assert_cmpfloat(get_gain(saturation, clinical, 0), ==, 1);
  g_assert_cmpfloat(get_gain(trigger, clinical, 500), ==, 1);
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/stream/unfiltered-is-exact", test_unfiltered_is_exact);
  g_test_add_func("/stream/offset-leaves-no-step", test_offset_leaves_no_step);
  g_test_add_func("/stream/pages-join", test_pages_join);
  g_test_add_func("/stream/reset", test_reset);
  g_test_add_func("/stream/slower-signals", test_slower_signals);
  g_test_add_func("/stream/channel-controls", test_channel_controls);
  return g_test_run();
}
