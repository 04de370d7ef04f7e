#include "derive/clock.h"
#include "derive/steps.h"
#include "paper/scenery.h"
#include "session/bad-inputs.h"
#include "support/support.h"

static void test_steps(void)
{
  GalvoControls controls = GALVO_CONTROLS_CLINICAL;

  controls.sensitivity_uv_per_mm = 8;
  galvo_controls_step(&controls, GALVO_CONTROL_SENSITIVITY, -1);
  g_assert_cmpfloat(controls.sensitivity_uv_per_mm, ==, 7);
  for (int i = 0; i < 30; i++) {
    galvo_controls_step(&controls, GALVO_CONTROL_SENSITIVITY, 1);
    galvo_controls_step(&controls, GALVO_CONTROL_HFF, 1);
    galvo_controls_step(&controls, GALVO_CONTROL_SPEED, -1);
  }
  g_assert_cmpfloat(controls.sensitivity_uv_per_mm, ==, 200);
  g_assert_cmpfloat(controls.speed_mm_per_s, ==, 1.5);
  g_assert_cmpfloat(controls.hff_hz, ==, 0);
  galvo_controls_step(&controls, GALVO_CONTROL_HFF, -1);
  g_assert_cmpfloat(controls.hff_hz, ==, 100);

  controls.notch_hz = 60;
  galvo_controls_step(&controls, GALVO_CONTROL_NOTCH, 1);
  g_assert_cmpfloat(controls.notch_hz, ==, 0);
}

static void test_lff_as_time_constant(void)
{
  g_autofree char *usual = galvo_control_describe(GALVO_CONTROL_LFF, 1);
  g_autofree char *slow = galvo_control_describe(GALVO_CONTROL_LFF, 0.16);

  g_assert_cmpstr(usual, ==, "LFF 1 Hz (0.16 s)");
  g_assert_cmpstr(slow, ==, "LFF 0.16 Hz (1 s)");
}

static void test_typed_times(void)
{
  static const struct {
    const char *text;
    double time_s;
  } good[] = {{"90,5", 90.5},        {"+12:30", 750}, {"23:55", 299.75},
              {"00:10:30", 1229.75}, {"23:50:00", 0}, {"5:00", 300}};
  static const char *const bad[] = {"", "soon", "-3", "1:75", "1:2:3:4", "12:00:00", "9999"};
  g_autoptr(GDateTime) start = g_date_time_new_utc(2026, 1, 1, 23, 50, 0.25);
  double time_s = 0;

  for (gsize i = 0; i < G_N_ELEMENTS(good); i++) {
    g_assert_true(galvo_clock_parse(start, 3600, good[i].text, &time_s, NULL));
    g_assert_cmpfloat_with_epsilon(time_s, good[i].time_s, 1e-9);
  }
  for (gsize i = 0; i < G_N_ELEMENTS(bad); i++)
    g_assert_false(galvo_clock_parse(start, 3600, bad[i], &time_s, NULL));

  g_autofree char *shown = galvo_scenery_show_time(start, 1229.75, 2);
  g_assert_cmpstr(shown, ==, "00:10:30.00");
}

static void test_bad_inputs_toggle(void)
{
  g_auto(GStrv) one = galvo_bad_inputs_toggle(NULL, "F3");
  g_auto(GStrv) two = galvo_bad_inputs_toggle(one, "O2");
  g_auto(GStrv) other = galvo_bad_inputs_toggle(two, "F3");

  g_assert_cmpstrv(two, ((const char *[]){"F3", "O2", NULL}));
  g_assert_cmpstrv(other, ((const char *[]){"O2", NULL}));
  g_assert_null(galvo_bad_inputs_toggle(other, "O2"));
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/controls/steps", test_steps);
  g_test_add_func("/controls/lff-as-time-constant", test_lff_as_time_constant);
  g_test_add_func("/controls/typed-times", test_typed_times);
  g_test_add_func("/controls/bad-inputs", test_bad_inputs_toggle);
  return g_test_run();
}
