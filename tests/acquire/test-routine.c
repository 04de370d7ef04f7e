#include "session/routine.h"
#include "support/support.h"

typedef struct {
  GalvoRoutine routine;
  GalvoLiveStatus status;
  GArray *marks;
} Rig;

static void clear_rig(Rig *rig)
{
  g_array_unref(rig->marks);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Rig, clear_rig)

static Rig start(void)
{
  return (Rig){.status = {GALVO_MODE_RUN, TRUE}, .marks = galvo_annotation_array_new()};
}

static void advance(Rig *rig, double now_s)
{
  rig->status.stored_s = now_s;
  galvo_routine_advance(&rig->routine, now_s, &rig->status, rig->marks);
}

static void press(Rig *rig, double now_s, GalvoRoutineKey key)
{
  advance(rig, now_s);
  g_assert_true(galvo_routine_press(&rig->routine, key, rig->marks, NULL));
}

/* Checks the marks since the last call. */
static void assert_marks(Rig *rig, const char *expected)
{
  g_autoptr(GString) all = g_string_new(NULL);

  for (guint i = 0; i < rig->marks->len; i++) {
    const GalvoAnnotation *mark = &g_array_index(rig->marks, GalvoAnnotation, i);

    g_string_append_printf(all, "%g %s|", mark->onset_s, mark->text);
  }
  g_assert_cmpstr(all->str, ==, expected);
  g_array_set_size(rig->marks, 0);
}

static void assert_advice(Rig *rig, double now_s, const char *part)
{
  advance(rig, now_s);

  g_autofree char *advice = galvo_routine_advise(&rig->routine);
  if (strstr(advice, part) == NULL)
    g_assert_cmpstr(advice, ==, part);
}

static void test_whole_routine(void)
{
  g_auto(Rig) rig = start();

  assert_advice(&rig, 1, "F6");
  rig.status.mode = GALVO_MODE_CALIBRATE;
  assert_advice(&rig, 2, "F7");
  rig.status.mode = GALVO_MODE_RUN;
  assert_advice(&rig, 12, "press C");
  press(&rig, 20, GALVO_ROUTINE_EYES_CLOSED);
  press(&rig, 30, GALVO_ROUTINE_EYES_OPEN);
  assert_marks(&rig, "20 Eyes closed|30 Eyes open|");

  press(&rig, 100, GALVO_ROUTINE_HYPERVENTILATE);
  assert_advice(&rig, 165, "deep breaths");
  assert_marks(&rig, "100 Hyperventilation starts|130 Hyperventilation 0:30|"
                     "160 Hyperventilation 1:00|");
  assert_advice(&rig, 280, "Three minutes are up");
  g_array_set_size(rig.marks, 0);
  press(&rig, 285, GALVO_ROUTINE_HYPERVENTILATE);
  assert_advice(&rig, 404, "recovers");
  assert_advice(&rig, 500, "lamp");
  assert_marks(&rig, "285 Hyperventilation ends|345 After hyperventilation 1:00|"
                     "405 After hyperventilation 2:00|");

  for (int train = 0; train < 15; train++)
    press(&rig, 500 + 17 * train, GALVO_ROUTINE_FLASH);
  g_array_set_size(rig.marks, 0);
  press(&rig, 755, GALVO_ROUTINE_FLASH);
  press(&rig, 765, GALVO_ROUTINE_FLASH);
  assert_marks(&rig, "755 Photic 25 Hz|765 Photic stimulation ends|");
  assert_advice(&rig, 1199, "20 minutes");
  assert_advice(&rig, 1200, "complete");
  for (GalvoRoutineStep step = 0; step < GALVO_N_STEPS; step++)
    g_assert_cmpint(galvo_routine_get_state(&rig.routine, step), ==, GALVO_STEP_DONE);
}

static void test_broken_off_series_descends(void)
{
  g_auto(Rig) rig = start();

  press(&rig, 0, GALVO_ROUTINE_FLASH);
  assert_advice(&rig, 6, "close the eyes");
  assert_advice(&rig, 11, "set it to 2 Hz");
  press(&rig, 17, GALVO_ROUTINE_FLASH);
  press(&rig, 19, GALVO_ROUTINE_END_PHOTIC);
  press(&rig, 60, GALVO_ROUTINE_FLASH);
  assert_marks(&rig, "0 Photic 1 Hz|17 Photic 2 Hz|19 Photic stimulation ends|60 Photic 60 Hz|");
}

static void test_standby_marks_nothing(void)
{
  g_auto(Rig) rig = start();

  press(&rig, 0, GALVO_ROUTINE_HYPERVENTILATE);
  rig.status = (GalvoLiveStatus){GALVO_MODE_STANDBY};
  assert_advice(&rig, 45, "F7");
  g_assert_false(galvo_routine_press(&rig.routine, GALVO_ROUTINE_EYES_OPEN, rig.marks, NULL));
  rig.status.mode = GALVO_MODE_RUN;
  advance(&rig, 61);
  assert_marks(&rig, "0 Hyperventilation starts|60 Hyperventilation 1:00|");
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/routine/whole", test_whole_routine);
  g_test_add_func("/routine/broken-off-series-descends", test_broken_off_series_descends);
  g_test_add_func("/routine/standby-marks-nothing", test_standby_marks_nothing);
  return g_test_run();
}
