#include <math.h>

#include "base/number.h"
#include "support/support.h"

static void test_parse(void)
{
  static const char *const bad[] = {"", "1 2", "1.2.3", "nan", "inf", "0x10", "1e999", "7uV", "-"};
  double value = 0;

  g_assert_true(galvo_number_parse(" -1976,5 ", &value));
  g_assert_cmpfloat(value, ==, -1976.5);
  g_assert_true(galvo_number_parse("2.5e3", &value));
  g_assert_cmpfloat(value, ==, 2500);
  for (gsize i = 0; i < G_N_ELEMENTS(bad); i++)
    g_assert_false(galvo_number_parse(bad[i], &value));
}

static void test_format(void)
{
  static const struct {
    double value;
    int decimals;
    const char *text;
  } cases[] = {{0, 3, "0"},     {-0.0001, 3, "0"},      {-0.05, 3, "-0.05"},
               {100, 2, "100"}, {1.23456, 4, "1.2346"}, {9.9996, 3, "10"},
               {70, 0, "70"}};

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *text = galvo_number_format(cases[i].value, cases[i].decimals);
    g_assert_cmpstr(text, ==, cases[i].text);
  }
}

static void test_round_trip(void)
{
  g_autoptr(GRand) rand = g_rand_new_with_seed(1);

  for (int i = 0; i < 10000; i++) {
    double value = g_rand_double_range(rand, -1, 1) * pow(10, g_rand_int_range(rand, -6, 20));
    g_autofree char *text = galvo_number_format(value, 6);
    g_assert_cmpfloat(fabs(g_ascii_strtod(text, NULL) - value), <=, 5.1e-7 + fabs(value) * 1e-15);
  }
}

static void test_duration(void)
{
  g_autofree char *minutes = galvo_number_show_duration(761.9);
  g_autofree char *hours = galvo_number_show_duration(10927);

  g_assert_cmpstr(minutes, ==, "12:41");
  g_assert_cmpstr(hours, ==, "3:02:07");
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/number/parse", test_parse);
  g_test_add_func("/number/format", test_format);
  g_test_add_func("/number/round-trip", test_round_trip);
  g_test_add_func("/number/duration", test_duration);
  return g_test_run();
}
