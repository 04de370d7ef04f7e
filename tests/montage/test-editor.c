/* The keypad: each row of the console's montage table, and undoing. */
#include "made-inputs.h"
#include "montage/typing.h"
#include "support/support.h"

static GalvoEditor *new_editor(const char *text)
{
  g_autoptr(GalvoInputs) inputs = galvo_test_inputs(GALVO_TEST_TEN_TWENTY "|ECG|EMG chin");
  g_autoptr(GalvoMontage) stored =
      text != NULL ? galvo_montage_parse(text, "test", NULL) : galvo_montage_new("test");

  return galvo_editor_new(stored, NULL, inputs);
}

static void check(const GalvoEditor *editor, const char *expected)
{
  g_autofree char *text =
      galvo_test_list_channels(galvo_editor_get_montage(editor), galvo_editor_get_inputs(editor));

  g_assert_cmpstr(text, ==, expected);
}

static const GalvoChannel *get_channel(const GalvoEditor *editor, guint index)
{
  return galvo_montage_channel(galvo_editor_get_montage(editor), index);
}

static void type(GalvoEditor *editor, const char *line)
{
  g_autoptr(GError) error = NULL;

  galvo_editor_type(editor, line, &error);
  g_assert_no_error(error);
}

static void refuse(GalvoEditor *editor, const char *line, const char *cause)
{
  g_autoptr(GalvoMontage) before = galvo_montage_copy(galvo_editor_get_montage(editor));
  g_autoptr(GError) error = NULL;

  g_assert_false(galvo_editor_type(editor, line, &error));
  g_assert_nonnull(strstr(error->message, cause));
  g_assert_true(galvo_montage_equal(before, galvo_editor_get_montage(editor)));
}

static void test_keypad(void)
{
  g_autoptr(GalvoEditor) editor = new_editor("Fp1-F7-T7");

  refuse(editor, "Cz", "Locked");
  type(editor, "#2");
  type(editor, "c3");
  check(editor, "Fp1-F7,C3-T7");
  g_assert_cmpint(get_channel(editor, 1)->overrides, ==, GALVO_OVERRIDE_GRID1);
  type(editor, "a1+a2");
  check(editor, "Fp1-F7,C3-A1+A2");
  type(editor, "");
  refuse(editor, "O1", "Locked");
  g_assert_cmpint(get_channel(editor, 0)->overrides, ==, GALVO_OVERRIDE_NONE);

  galvo_editor_choose(editor, 0);
  type(editor, "-av");
  check(editor, "Fp1-AVG,C3-A1+A2");
  g_assert_cmpint(get_channel(editor, 0)->overrides, ==, GALVO_OVERRIDE_GRID2);
  type(editor, "emg chin gnd");
  check(editor, "EMG chin,C3-A1+A2");
  type(editor, "1 2");
  g_assert_cmpint(get_channel(editor, 0)->overrides, ==, GALVO_OVERRIDE_NONE);
  refuse(editor, "Cz Q9", "Q9");
  refuse(editor, "fp", "Fp1 or Fp2");
  refuse(editor, "#3", "no channel 3");
}

static void test_double_banana_from_five_lines(void)
{
  g_autoptr(GalvoEditor) editor = new_editor(NULL);
  g_autoptr(GalvoMontage) banana = galvo_montage_find_built_in("LB-18.3");
  g_autofree char *expected = galvo_test_list_channels(banana, galvo_editor_get_inputs(editor));

  type(editor, "fp1 f7 t7 p7 o1");
  type(editor, "FP2-F8-T8-P8-O2");
  type(editor, "fp1  f3 c3 p3 o1 ");
  type(editor, "fp2 f4 c4 p4 o2");
  type(editor, "fz cz pz");
  check(editor, expected);
}

static void test_structure(void)
{
  g_autoptr(GalvoEditor) editor = new_editor("Fp1-F7-T7\nspace\nFz-Cz");

  galvo_editor_choose(editor, 1);
  g_assert_true(galvo_editor_insert(editor, NULL));
  type(editor, "ec");
  check(editor, "Fp1-F7,F7-T7,ECG/Fz-Cz");
  g_assert_cmpfloat(get_channel(editor, 2)->multiplier, ==, 20);
  galvo_editor_move(editor, 1);
  check(editor, "Fp1-F7,F7-T7,Fz-Cz/ECG");
  g_assert_cmpint(get_channel(editor, 2)->overrides, ==, GALVO_OVERRIDE_NONE);
  galvo_editor_delete(editor);
  check(editor, "Fp1-F7,F7-T7,Fz-Cz");
  galvo_editor_choose(editor, 1);
  galvo_editor_toggle_space(editor);
  g_assert_false(galvo_editor_is_changed(editor));
  type(editor, "o1-a1, o2-a2");
  check(editor, "Fp1-F7,F7-T7/O1-A1,O2-A2/Fz-Cz");
}

static void test_overrides(void)
{
  g_autoptr(GalvoEditor) editor = new_editor("Fp1-F7-T7 multiplier=2");

  galvo_editor_choose(editor, 1);
  galvo_editor_set_multiplier(editor, 0.25);
  galvo_editor_set_time_constant(editor, 0.3);
  galvo_editor_set_muscle_filter(editor, TRUE);
  g_assert_cmpint(get_channel(editor, 1)->overrides, ==,
                  GALVO_OVERRIDE_MULTIPLIER | GALVO_OVERRIDE_TIME_CONSTANT |
                      GALVO_OVERRIDE_MUSCLE_FILTER);
  galvo_editor_clear(editor);
  g_assert_false(galvo_editor_is_changed(editor));
  g_assert_cmpfloat(get_channel(editor, 1)->multiplier, ==, 2);
  galvo_editor_undo(editor);
  g_assert_cmpfloat(get_channel(editor, 1)->time_constant_s, ==, 0.3);
}

static void test_all_channel_keys(void)
{
  g_autoptr(GalvoEditor) editor = new_editor("Fp1-F7-T7\nECG");

  galvo_editor_toggle_all(editor, GALVO_GRID_LINKED_EARS);
  check(editor, "Fp1-A1+A2,F7-A1+A2,ECG");
  galvo_editor_toggle_all(editor, GALVO_GRID_AVERAGE);
  check(editor, "Fp1-AVG,F7-AVG,ECG");
  galvo_editor_choose(editor, 1);
  type(editor, "-cz");
  galvo_editor_toggle_all(editor, GALVO_GRID_AVERAGE);
  check(editor, "Fp1-F7,F7-Cz,ECG");
}

static guint count_averaged(const GalvoEditor *editor)
{
  g_autoptr(GalvoDerivation) derivation =
      galvo_derivation_new(galvo_editor_get_montage(editor), galvo_editor_get_inputs(editor), NULL);

  return derivation->n_average_inputs;
}

static void test_average_group(void)
{
  g_autoptr(GalvoEditor) editor = new_editor("Cz-AVG");

  g_assert_cmpuint(count_averaged(editor), ==, 19);
  galvo_editor_reenter_average(editor);
  type(editor, "fp1 fp2 t3");
  g_assert_cmpuint(count_averaged(editor), ==, 16);
  refuse(editor, "f7 ecg", "ECG");
  galvo_editor_lock(editor);
  refuse(editor, "f8", "Locked");
  galvo_editor_reenter_average(editor);
  type(editor, "t7");
  g_assert_cmpuint(count_averaged(editor), ==, 17);
  check(editor, "Cz-AVG");
  galvo_editor_clear(editor);
  g_assert_cmpuint(count_averaged(editor), ==, 19);
}

static void test_completion(void)
{
  g_autoptr(GalvoInputs) inputs = galvo_test_inputs("F10|Fp1|F1|A1|Cz");
  const char *word = NULL;
  g_auto(GStrv) frontal = galvo_typing_complete(inputs, "cz f", &word);
  g_auto(GStrv) others = galvo_typing_complete(inputs, "cz-A", &word);

  g_assert_cmpstr(word, ==, "A");
  g_assert_cmpstrv(frontal, ((const char *[]){"F1", "F10", "Fp1", NULL}));
  g_assert_cmpstrv(others, ((const char *[]){"A1", "AVG", "A1+A2", NULL}));
}

static void act_at_random(GalvoEditor *editor, GRand *random)
{
  static const char *const lines[] = {"cz", "o1 o2", "f3 c3 p3", "-avg", "", "ecg,", "#2", "x-"};
  int count = (int)galvo_editor_get_montage(editor)->channels->len;

  switch (g_rand_int_range(random, 0, 12)) {
  case 0:
    galvo_editor_choose(editor, g_rand_int_range(random, -1, count + 1));
    break;
  case 1:
    galvo_editor_insert(editor, NULL);
    break;
  case 2:
  case 3:
    galvo_editor_delete(editor);
    break;
  case 4:
    galvo_editor_move(editor, g_rand_boolean(random) ? 1 : -1);
    break;
  case 5:
    galvo_editor_toggle_all(editor,
                            g_rand_boolean(random) ? GALVO_GRID_AVERAGE : GALVO_GRID_LINKED_EARS);
    break;
  case 6:
    galvo_editor_set_multiplier(editor, g_rand_int_range(random, 1, 3));
    break;
  case 7:
    (g_rand_boolean(random) ? galvo_editor_clear : galvo_editor_reenter_average)(editor);
    break;
  default:
    galvo_editor_type(editor, lines[g_rand_int_range(random, 0, G_N_ELEMENTS(lines))], NULL);
  }
}

static void test_undo_retraces_any_edits(void)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(3);

  for (int round = 0; round < 40; round++) {
    g_autoptr(GalvoEditor) editor = new_editor("Fp1-F7-T7\nspace\nFz-Cz");
    g_autoptr(GPtrArray) seen = g_ptr_array_new_with_free_func((GDestroyNotify)galvo_montage_free);

    for (int step = 0; step <= 60; step++) {
      if (step > 0)
        act_at_random(editor, random);
      const GalvoMontage *now = galvo_editor_get_montage(editor);
      if (step == 0 || !galvo_montage_equal(now, seen->pdata[seen->len - 1]))
        g_ptr_array_add(seen, galvo_montage_copy(now));
    }
    for (guint i = seen->len - 1; i-- > 0;) {
      galvo_editor_undo(editor);
      g_assert_true(galvo_montage_equal(galvo_editor_get_montage(editor), seen->pdata[i]));
    }
    g_assert_false(galvo_editor_can_undo(editor));
    for (guint i = 1; i < seen->len; i++) {
      galvo_editor_redo(editor);
      g_assert_true(galvo_montage_equal(galvo_editor_get_montage(editor), seen->pdata[i]));
    }
  }
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/editor/keypad", test_keypad);
  g_test_add_func("/editor/double-banana-from-five-lines", test_double_banana_from_five_lines);
  g_test_add_func("/editor/structure", test_structure);
  g_test_add_func("/editor/overrides", test_overrides);
  g_test_add_func("/editor/all-channel-keys", test_all_channel_keys);
  g_test_add_func("/editor/average-group", test_average_group);
  g_test_add_func("/editor/completion", test_completion);
  g_test_add_func("/editor/undo-retraces-any-edits", test_undo_retraces_any_edits);
  return g_test_run();
}
