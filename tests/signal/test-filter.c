#include <math.h>

#include "signal/block.h"
#include "signal/filter.h"
#include "support/support.h"

static const double rates_hz[] = {100, 125, 128, 200, 256, 700, 2048, 16384};

/* The amplitude of what the bank makes of a unit sine, once it has settled. */
static double measure_gain(const GalvoFilterDesign *design, double frequency_hz)
{
  gsize settled = 2 * (gsize)galvo_filter_count_settling_samples(design);
  const GalvoFilterDesign designs[] = {*design, *design};
  g_autoptr(GalvoFilterBank) bank = galvo_filter_bank_new(designs, 2);
  g_autoptr(GalvoBlock) block = galvo_block_new(2, settled + 1);

  for (gsize i = 0; i <= settled; i++)
    sincos(2 * G_PI * frequency_hz * (double)i / design->rate_hz, &block->rows[0][i],
           &block->rows[1][i]);
  galvo_filter_bank_run(bank, block->rows, settled + 1);
  return hypot(block->rows[0][settled], block->rows[1][settled]);
}

static void test_corners(void)
{
  for (gsize i = 0; i < G_N_ELEMENTS(rates_hz); i++) {
    for (guint poles = 1; poles <= 4; poles++) {
      GalvoFilterDesign high = {rates_hz[i]}, low = {rates_hz[i]};

      g_assert_true(galvo_filter_add_high_pass(&high, 5.3, poles));
      g_assert_true(galvo_filter_add_low_pass(&low, 35, poles));
      g_assert_cmpfloat_with_epsilon(measure_gain(&high, 5.3), M_SQRT1_2, 1e-5);
      g_assert_cmpfloat_with_epsilon(measure_gain(&low, 35), M_SQRT1_2, 1e-5);
      g_assert_cmpfloat_with_epsilon(galvo_filter_gain_at(&low, 35), M_SQRT1_2, 1e-9);
      g_assert_cmpfloat_with_epsilon(
          log10(galvo_filter_gain_at(&high, 0.1) / galvo_filter_gain_at(&high, 0.01)), poles, 0.01);
    }
  }
}

static void test_refuses_impossible_frequencies(void)
{
  GalvoFilterDesign design = {128};

  g_assert_false(galvo_filter_add_low_pass(&design, 64, 2));
  g_assert_false(galvo_filter_add_high_pass(&design, 0, 1));
  g_assert_false(galvo_filter_add_notch(&design, NAN));
  g_assert_false(galvo_filter_add_low_pass(&design, 10, 2 * GALVO_FILTER_MAX_SECTIONS + 1));
  g_assert_cmpuint(design.n_sections, ==, 0);
}

static void test_notch(void)
{
  for (gsize i = 2; i < G_N_ELEMENTS(rates_hz); i++) {
    for (int mains_hz = 50; mains_hz <= 60; mains_hz += 10) {
      GalvoFilterDesign design = {rates_hz[i]};

      g_assert_true(galvo_filter_add_notch(&design, mains_hz));
      g_assert_cmpfloat(measure_gain(&design, mains_hz), <, 1e-6);
      g_assert_cmpfloat(measure_gain(&design, mains_hz + 0.2), <, 0.01);
      g_assert_cmpfloat(measure_gain(&design, mains_hz - 0.2), <, 0.01);
      g_assert_cmpfloat_with_epsilon(measure_gain(&design, mains_hz - 10), 1, 0.02);
    }
  }
}

static void test_offset_makes_no_step(void)
{
  GalvoFilterDesign designs[] = {{2048}, {2048}};
  g_autoptr(GalvoBlock) block = galvo_block_new(2, 3000);

  galvo_filter_add_high_pass(&designs[0], 0.03, 1);
  for (int row = 0; row < 2; row++) {
    galvo_filter_add_low_pass(&designs[row], 70, 2);
    galvo_filter_add_notch(&designs[row], 50);
    for (int i = 0; i < 3000; i++)
      block->rows[row][i] = i < 1000 ? 900e3 : i < 1100 ? NAN : -1e6;
  }

  g_autoptr(GalvoFilterBank) bank = galvo_filter_bank_new(designs, 2);

  galvo_filter_bank_run(bank, block->rows, 3000);
  for (int i = 0; i < 3000; i++) {
    if (i >= 1000 && i < 1100) {
      g_assert_true(isnan(block->rows[0][i]) && isnan(block->rows[1][i]));
    } else {
      g_assert_cmpfloat_with_epsilon(block->rows[0][i], 0, 1e-6);
      g_assert_cmpfloat_with_epsilon(block->rows[1][i], i < 1000 ? 900e3 : -1e6, 1e-4);
    }
  }
}

static void test_silence_never_gets_denormal(void)
{
  GalvoFilterDesign design = {256};
  g_autoptr(GalvoBlock) block = galvo_block_new(1, 40000);

  galvo_filter_add_high_pass(&design, 10, 1);
  galvo_filter_add_low_pass(&design, 70, 2);

  g_autoptr(GalvoFilterBank) bank = galvo_filter_bank_new(&design, 1);

  block->rows[0][1] = 100;
  galvo_filter_bank_run(bank, block->rows, block->capacity);
  for (gsize i = 0; i < block->capacity; i++)
    g_assert_cmpint(fpclassify(block->rows[0][i]), !=, FP_SUBNORMAL);
}

enum {
  N_CHANNELS = 13,
  N_SAMPLES = 1500
};

/* Noise with holes through a different filter for each channel, in pieces of up to @piece. */
static GalvoBlock *run_mixed_bank(const GalvoVectorUnit *unit, int piece)
{
  g_autoptr(GRand) rand = g_rand_new_with_seed(7);
  GalvoBlock *block = galvo_block_new(N_CHANNELS, N_SAMPLES);
  GalvoFilterDesign designs[N_CHANNELS];

  for (guint row = 0; row < N_CHANNELS; row++) {
    designs[row] = (GalvoFilterDesign){500};
    galvo_filter_add_high_pass(&designs[row], 0.5 * row, row % 3);
    galvo_filter_add_low_pass(&designs[row], 10.0 * row, row % 5);
    galvo_filter_add_notch(&designs[row], row % 2 * 50);
    for (int i = 0; i < N_SAMPLES; i++)
      block->rows[row][i] = g_rand_int_range(rand, 0, 700) == 0 || (row == 4 && i < 900)
                                ? NAN
                                : 1000.0 * row + g_rand_double_range(rand, -100, 100);
  }

  g_autoptr(GalvoFilterBank) bank = galvo_filter_bank_new_with(unit, designs, N_CHANNELS);

  for (int done = 0, count; done < N_SAMPLES; done += count) {
    double *rows[N_CHANNELS];

    count = g_rand_int_range(rand, 0, piece);
    count = MIN(count, N_SAMPLES - done);
    for (int row = 0; row < N_CHANNELS; row++)
      rows[row] = block->rows[row] + done;
    galvo_filter_bank_run(bank, rows, (gsize)count);
  }
  return block;
}

static void assert_alike(const GalvoBlock *a, const GalvoBlock *b, double tolerance)
{
  for (guint row = 0; row < a->n_rows; row++) {
    for (gsize i = 0; i < a->capacity; i++) {
      if (isnan(a->rows[row][i]))
        g_assert_true(isnan(b->rows[row][i]));
      else
        g_assert_cmpfloat(fabs(a->rows[row][i] - b->rows[row][i]), <=, tolerance);
    }
  }
}

static void test_units_agree(void)
{
  const GalvoVectorUnit *const *units = galvo_vector_list_units();
  g_autoptr(GalvoBlock) plain = run_mixed_bank(units[0], 100000);

  for (; *units != NULL; units++) {
    g_autoptr(GalvoBlock) whole = run_mixed_bank(*units, 100000);
    g_autoptr(GalvoBlock) pieces = run_mixed_bank(*units, 40);
    double a[37], b[37];

    g_test_message("%s", (*units)->name);
    assert_alike(plain, whole, 1e-8);
    assert_alike(whole, pieces, 0);
    for (int i = 0; i < 37; i++)
      a[i] = i, b[i] = i * i;
    (*units)->mix(a, a, 3, b, -0.5, 37);
    for (int i = 0; i < 37; i++)
      g_assert_cmpfloat(a[i], ==, 3 * i - 0.5 * i * i);
    g_assert_cmpfloat((*units)->sum(b, 37), ==, 16206);
  }
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/filter/corners", test_corners);
  g_test_add_func("/filter/refuses-impossible-frequencies", test_refuses_impossible_frequencies);
  g_test_add_func("/filter/notch", test_notch);
  g_test_add_func("/filter/offset-makes-no-step", test_offset_makes_no_step);
  g_test_add_func("/filter/silence-never-gets-denormal", test_silence_never_gets_denormal);
  g_test_add_func("/filter/units-agree", test_units_agree);
  return g_test_run();
}
