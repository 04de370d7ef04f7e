#include "app/checks/calibrator.h"

#include <glib/gi18n.h>

struct _GalvoCalibrator {
  GObject parent;
  GalvoChecks *checks;
  GalvoWindow *window;
  GalvoConsole *console;
  gboolean calibrating, shows_bio;
  gboolean signal_due; /* waits for the check that has the amplifier */
  GalvoMontage *usual; /* to go back to; NULL while it is on screen */
  char *shown_name;    /* of the montage that stands in for it */
};

G_DEFINE_FINAL_TYPE(GalvoCalibrator, galvo_calibrator, G_TYPE_OBJECT)

static void forget_usual(GalvoCalibrator *self)
{
  g_clear_pointer(&self->usual, galvo_montage_free);
  g_clear_pointer(&self->shown_name, g_free);
}

static void stand_in(GalvoCalibrator *self, GalvoMontage *(*make)(const GalvoMontage *))
{
  if (self->usual == NULL)
    self->usual = galvo_montage_copy(galvo_console_get_view(self->console)->montage);

  g_autoptr(GalvoMontage) shown = make(self->usual);
  g_free(self->shown_name);
  self->shown_name = g_strdup(shown->name);
  galvo_console_set_montage(self->console, shown);
}

static void restore(GalvoCalibrator *self)
{
  g_autoptr(GalvoMontage) usual = g_steal_pointer(&self->usual);

  forget_usual(self);
  if (usual != NULL)
    galvo_console_set_montage(self->console, usual);
}

static void set_shows_bio(GalvoCalibrator *self, gboolean shows_bio)
{
  self->shows_bio = shows_bio;
  g_signal_emit_by_name(self, "changed");
}

static GalvoTestSignal choose_signal(GalvoCalibrator *self, GalvoLiveSession *live)
{
  GSettings *settings = galvo_checks_get_settings(self->checks);
  GalvoSource *source = galvo_acquisition_get_source(galvo_live_session_get_acquisition(live));
  gboolean sine = g_settings_get_boolean(settings, "calibration-sine") &&
                  galvo_source_why_not(source, GALVO_TEST_SINE) == NULL;

  return galvo_calibration_signal(sine ? GALVO_TEST_SINE : GALVO_TEST_STEP,
                                  g_settings_get_double(settings, "calibration-height"));
}

/* A check that is stopping switches its own signal off, and would take ours with it. */
static void apply_signal_if_due(GalvoCalibrator *self)
{
  GalvoLiveSession *live = galvo_console_get_live(self->console);
  g_autoptr(GError) error = NULL;

  if (!self->signal_due || live == NULL ||
      (self->calibrating && galvo_checks_get_running(self->checks) != GALVO_CHECK_NONE))
    return;
  self->signal_due = FALSE;
  if (!galvo_live_session_set_calibration(live, choose_signal(self, live), &error))
    galvo_window_show_error(self->window, error);
  else if (self->calibrating)
    galvo_checks_start(self->checks, GALVO_CHECK_CALIBRATION, NULL);
}

static void on_signal_chosen(GalvoCalibrator *self)
{
  self->signal_due = TRUE;
  if (self->calibrating)
    galvo_checks_stop(self->checks);
  apply_signal_if_due(self);
}

static void on_mode_changed(GalvoCalibrator *self)
{
  GalvoLiveSession *live = galvo_console_get_live(self->console);
  gboolean calibrating = live != NULL && galvo_live_session_get_mode(live) == GALVO_MODE_CALIBRATE;

  if (calibrating == self->calibrating)
    return;
  self->calibrating = calibrating;
  set_shows_bio(self, FALSE);
  if (!calibrating) {
    restore(self);
    return;
  }

  stand_in(self, galvo_calibration_montage);
  if (galvo_checks_get_running(self->checks) != GALVO_CHECK_NONE)
    self->signal_due = TRUE;
  else
    galvo_checks_start(self->checks, GALVO_CHECK_CALIBRATION, NULL);
}

/* The user has chosen another montage. */
static void on_view_changed(GalvoCalibrator *self)
{
  if (self->shown_name == NULL ||
      g_str_equal(self->shown_name, galvo_console_get_view(self->console)->montage->name))
    return;
  forget_usual(self);
  set_shows_bio(self, FALSE);
}

static void on_tick(GalvoCalibrator *self)
{
  if (self->calibrating && self->usual == NULL)
    stand_in(self, galvo_calibration_montage);
}

static void on_opened(GalvoCalibrator *self)
{
  forget_usual(self);
  self->calibrating = FALSE;
  set_shows_bio(self, FALSE);
  on_signal_chosen(self);
}

void galvo_calibrator_measure(GalvoCalibrator *self)
{
  g_autoptr(GError) error = NULL;

  if (self->calibrating || galvo_checks_why_not(self->checks, GALVO_CHECK_CALIBRATION) != NULL)
    galvo_checks_start(self->checks, GALVO_CHECK_CALIBRATION, NULL);
  else if (!galvo_console_set_mode(self->console, GALVO_MODE_CALIBRATE, &error))
    galvo_window_show_error(self->window, error);
}

const char *galvo_calibrator_why_no_bio(GalvoCalibrator *self)
{
  GalvoRecording *recording = galvo_console_get_recording(self->console);

  if (recording == NULL)
    return _("No recording is open.");
  if (self->calibrating)
    return _("Bio-calibration needs the electrodes. Leave Calibrate first.");
  return galvo_bio_calibration_why_not(galvo_recording_get_inputs(recording));
}

gboolean galvo_calibrator_shows_bio(GalvoCalibrator *self)
{
  return self->shows_bio;
}

void galvo_calibrator_toggle_bio(GalvoCalibrator *self)
{
  const char *reason = galvo_calibrator_why_no_bio(self);

  if (reason != NULL) {
    galvo_window_say(self->window, "%s", reason);
    return;
  }
  if (self->shows_bio)
    restore(self);
  else
    stand_in(self, galvo_bio_calibration_montage);
  set_shows_bio(self, !self->shows_bio);
}

static void finalize(GObject *object)
{
  GalvoCalibrator *self = GALVO_CALIBRATOR(object);

  forget_usual(self);
  g_object_unref(self->checks);
  G_OBJECT_CLASS(galvo_calibrator_parent_class)->finalize(object);
}

static void galvo_calibrator_class_init(GalvoCalibratorClass *class)
{
  G_OBJECT_CLASS(class)->finalize = finalize;
  g_signal_new("changed", GALVO_TYPE_CALIBRATOR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
               G_TYPE_NONE, 0);
}

static void galvo_calibrator_init(GalvoCalibrator *self) {}

GalvoCalibrator *galvo_calibrator_new(GalvoChecks *checks)
{
  GalvoCalibrator *self = g_object_new(GALVO_TYPE_CALIBRATOR, NULL);
  GSettings *settings = galvo_checks_get_settings(checks);

  self->checks = g_object_ref(checks);
  self->window = galvo_checks_get_window(checks);
  self->console = galvo_window_get_console(self->window);
  galvo_follow(self->console, "opened", G_CALLBACK(on_opened), self);
  galvo_follow(self->console, "mode-changed", G_CALLBACK(on_mode_changed), self);
  galvo_follow(self->console, "view-changed", G_CALLBACK(on_view_changed), self);
  galvo_follow(self->console, "tick", G_CALLBACK(on_tick), self);
  galvo_follow(checks, "changed", G_CALLBACK(apply_signal_if_due), self);
  galvo_follow(settings, "changed::calibration-sine", G_CALLBACK(on_signal_chosen), self);
  galvo_follow(settings, "changed::calibration-height", G_CALLBACK(on_signal_chosen), self);
  return self;
}
