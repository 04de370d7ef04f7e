#include <glib/gi18n.h>

#include "app/checks/checks-private.h"
#include "base/program.h"

G_DEFINE_FINAL_TYPE(GalvoChecks, galvo_checks, G_TYPE_OBJECT)

#define WINDOW_KEY "galvo-checks"

static guint changed_signal;

GalvoChecks *galvo_checks_get_for(GalvoWindow *window)
{
  return g_object_get_data(G_OBJECT(window), WINDOW_KEY);
}

void galvo_checks_emit_changed(GalvoChecks *self)
{
  g_signal_emit(self, changed_signal, 0);
}

GalvoWindow *galvo_checks_get_window(GalvoChecks *self)
{
  return self->window;
}

GSettings *galvo_checks_get_settings(GalvoChecks *self)
{
  return self->settings;
}

const GalvoFindings *galvo_checks_get_findings(GalvoChecks *self)
{
  return &self->findings;
}

const GPtrArray *galvo_checks_list_impedances(GalvoChecks *self)
{
  return self->stored_impedances;
}

GalvoCheck galvo_checks_get_running(GalvoChecks *self)
{
  return self->job != NULL ? galvo_check_job_get_check(self->job) : GALVO_CHECK_NONE;
}

static const char *why_source_cannot(GalvoSource *source, GalvoCheck check)
{
  switch (check) {
  case GALVO_CHECK_IMBALANCE:
    return galvo_source_why_not(source, GALVO_TEST_IMBALANCE);
  case GALVO_CHECK_OPEN_LEAD:
    return galvo_source_why_not(source, GALVO_TEST_OPEN_LEAD);
  case GALVO_CHECK_CALIBRATION:
    return galvo_source_why_not(source, GALVO_TEST_STEP);
  case GALVO_CHECK_SELF_TEST:
    return galvo_self_test_why_not(source);
  default:
    return galvo_source_why_not(source, GALVO_TEST_IMPEDANCE);
  }
}

const char *galvo_checks_why_not(GalvoChecks *self, GalvoCheck check)
{
  GalvoLiveSession *live = galvo_console_get_live(self->console);

  if (live == NULL)
    return _("Tests need a connected amplifier.");

  const char *reason = why_source_cannot(
      galvo_acquisition_get_source(galvo_live_session_get_acquisition(live)), check);
  gboolean running = galvo_live_session_is_running(live);

  if (reason != NULL || check == GALVO_CHECK_CALIBRATION)
    return reason;
  if (check == GALVO_CHECK_SELF_TEST)
    return running ? _("The self test is locked out during a run.") : NULL;
  if (running && (check == GALVO_CHECK_IMPEDANCE || check == GALVO_CHECK_ONE_IMPEDANCE))
    return _("Impedance is locked out during a run.");
  if (galvo_live_session_get_mode(live) == GALVO_MODE_CALIBRATE)
    return _("The electrodes are disconnected during calibration.");
  return NULL;
}

void galvo_checks_stop(GalvoChecks *self)
{
  self->next_check = GALVO_CHECK_NONE;
  if (self->job != NULL)
    galvo_check_job_cancel(self->job);
}

void galvo_checks_start(GalvoChecks *self, GalvoCheck check, const char *electrode)
{
  const char *reason = galvo_checks_why_not(self, check);
  g_autoptr(GError) error = NULL;

  if (reason != NULL) {
    galvo_window_say(self->window, "%s", reason);
    return;
  }

  /* The self test brings signals of its own. */
  if (check == GALVO_CHECK_SELF_TEST &&
      !galvo_console_set_mode(self->console, GALVO_MODE_STANDBY, &error)) {
    galvo_window_show_error(self->window, error);
    return;
  }

  galvo_checks_stop(self);
  if (self->job != NULL) {
    self->next_check = check;
    g_free(self->next_electrode);
    self->next_electrode = g_strdup(electrode);
    return;
  }
  self->job = galvo_check_job_start(self, check, electrode);
  galvo_checks_emit_changed(self);
}

void galvo_checks_toggle(GalvoChecks *self, GalvoCheck check)
{
  if (galvo_checks_get_running(self) == check)
    galvo_checks_stop(self);
  else
    galvo_checks_start(self, check, NULL);
}

void galvo_checks_note_job_ended(GalvoChecks *self)
{
  g_autofree char *electrode = g_steal_pointer(&self->next_electrode);

  self->job = NULL;
  if (self->next_check != GALVO_CHECK_NONE)
    galvo_checks_start(self, self->next_check, electrode);
  galvo_checks_emit_changed(self);
}

/* Empty, after showing the error, where they cannot be read. */
static GPtrArray *list_stored(GalvoChecks *self, const char *kind)
{
  const GalvoSession *session = galvo_console_get_session(self->console);
  g_autoptr(GError) error = NULL;
  GPtrArray *results = NULL;

  if (session != NULL)
    results =
        galvo_store_list_results(galvo_console_get_store(self->console), session->id, kind, &error);
  if (error != NULL)
    galvo_window_show_error(self->window, error);
  return results != NULL ? results : g_ptr_array_new();
}

static gint64 add_result(GalvoChecks *self, const char *kind, const char *json, GError **error)
{
  const GalvoSession *session = galvo_console_get_session(self->console);

  return session != NULL ? galvo_store_add_result(galvo_console_get_store(self->console),
                                                  session->id, kind, json, error)
                         : 0;
}

void galvo_checks_store(GalvoChecks *self, const char *kind, const char *json)
{
  g_autoptr(GError) error = NULL;

  add_result(self, kind, json, &error);
  if (error != NULL)
    galvo_window_show_error(self->window, error);
}

void galvo_checks_store_impedances(GalvoChecks *self)
{
  g_autofree char *json = galvo_impedances_to_json(self->findings.impedances);
  GalvoLiveSession *live = galvo_console_get_live(self->console);
  g_autoptr(GError) error = NULL;

  if (self->open_impedances_id != 0)
    galvo_store_update_result(galvo_console_get_store(self->console), self->open_impedances_id,
                              json, &error);
  else
    self->open_impedances_id = add_result(self, GALVO_IMPEDANCE_KIND, json, &error);
  if (error != NULL)
    galvo_window_show_error(self->window, error);

  /* What a run began with must stay as it was. */
  if (galvo_live_session_is_running(live))
    self->open_impedances_id = 0;
  g_clear_pointer(&self->findings.impedances_made, g_date_time_unref);
  self->findings.impedances_made = g_date_time_new_now_local();
}

void galvo_checks_recall_impedances(GalvoChecks *self, guint index)
{
  const GalvoResult *result = self->stored_impedances->pdata[index];
  g_autoptr(GError) error = NULL;

  g_clear_pointer(&self->findings.impedances, galvo_impedances_free);
  g_clear_pointer(&self->findings.impedances_made, g_date_time_unref);
  self->findings.impedances = galvo_impedances_from_json(result->json, &error);
  if (error != NULL)
    galvo_window_show_error(self->window, error);
  else if (result->made != NULL)
    self->findings.impedances_made = g_date_time_ref(result->made);
  galvo_checks_emit_changed(self);
}

static void clear_findings(GalvoChecks *self)
{
  g_clear_pointer(&self->findings.impedances, galvo_impedances_free);
  g_clear_pointer(&self->findings.impedances_made, g_date_time_unref);
  g_clear_pointer(&self->findings.calibration, galvo_calibration_free);
  g_clear_pointer(&self->findings.self_test, galvo_self_test_free);
  g_free(self->findings.lead_verdict);
  self->findings = (GalvoFindings){0};
  self->open_impedances_id = 0;
  g_clear_pointer(&self->stored_impedances, g_ptr_array_unref);
}

static const char *newest_json(const GPtrArray *results)
{
  return ((const GalvoResult *)results->pdata[results->len - 1])->json;
}

static void on_opened(GalvoChecks *self)
{
  g_autoptr(GPtrArray) calibrations = list_stored(self, GALVO_CALIBRATION_KIND);
  g_autoptr(GPtrArray) self_tests = list_stored(self, GALVO_SELF_TEST_KIND);
  g_autoptr(GError) error = NULL;

  clear_findings(self);
  self->stored_impedances = list_stored(self, GALVO_IMPEDANCE_KIND);
  if (calibrations->len > 0)
    self->findings.calibration = galvo_calibration_from_json(newest_json(calibrations), &error);
  if (self_tests->len > 0 && error == NULL)
    self->findings.self_test = galvo_self_test_from_json(newest_json(self_tests), &error);
  if (error != NULL)
    galvo_window_show_error(self->window, error);

  if (self->stored_impedances->len > 0)
    galvo_checks_recall_impedances(self, self->stored_impedances->len - 1);
  else
    galvo_checks_emit_changed(self);
}

static void on_closing(GalvoChecks *self)
{
  self->next_check = GALVO_CHECK_NONE;
  if (self->job != NULL)
    galvo_check_job_abandon(self->job);
}

static void on_mode_changed(GalvoChecks *self)
{
  GalvoLiveSession *live = galvo_console_get_live(self->console);

  galvo_checks_stop(self);
  if (live != NULL && galvo_live_session_is_running(live) && self->job == NULL)
    self->open_impedances_id = 0;
  galvo_checks_emit_changed(self);
}

static void finalize(GObject *object)
{
  GalvoChecks *self = GALVO_CHECKS(object);

  clear_findings(self);
  g_free(self->next_electrode);
  g_object_unref(self->settings);
  g_object_unref(self->console);
  G_OBJECT_CLASS(galvo_checks_parent_class)->finalize(object);
}

static void galvo_checks_class_init(GalvoChecksClass *class)
{
  G_OBJECT_CLASS(class)->finalize = finalize;
  changed_signal = g_signal_new("changed", GALVO_TYPE_CHECKS, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 0);
}

static void galvo_checks_init(GalvoChecks *self)
{
  self->settings = galvo_program_settings("checks");
  self->stored_impedances = g_ptr_array_new();
}

GalvoChecks *galvo_checks_new(GalvoWindow *window)
{
  GalvoChecks *self = g_object_new(GALVO_TYPE_CHECKS, NULL);

  self->window = window;
  g_object_set_data(G_OBJECT(window), WINDOW_KEY, self);
  self->console = g_object_ref(galvo_window_get_console(window));
  g_signal_connect_object(self->console, "opened", G_CALLBACK(on_opened), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(self->console, "closing", G_CALLBACK(on_closing), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(self->console, "mode-changed", G_CALLBACK(on_mode_changed), self,
                          G_CONNECT_SWAPPED);
  return self;
}
