/* One check on its thread, and what becomes of its result. */
#include <glib/gi18n.h>

#include "app/checks/checks-private.h"
#include "app/dialogs.h"

enum {
  SHOW_READINGS_MS = 100
};

struct GalvoCheckJob {
  GalvoJob parent;
  GalvoChecks *checks;
  GalvoCheck check;
  GalvoAcquisition *acquisition;
  GCancellable *cancellable;
  gboolean abandoned, during_run;
  double start_s;

  /* Fixed before the thread starts. */
  char *electrode;
  GalvoView *view;
  GalvoDerivation *derivation;
  GalvoTestSignal signal;

  /* Impedances reach the main thread as they are read; the rest when the thread has ended. */
  GalvoImpedanceListener listener;
  GAsyncQueue *readings;
  guint readings_source;
  gboolean has_readings;
  double frequency_hz;
  GalvoSpan span;
  GArray *imbalances, *leads;
  GalvoCalibration *calibration;
  GalvoSelfTest *self_test;
};

static const char *const titles[] = {
    [GALVO_CHECK_IMPEDANCE] = N_("Measuring impedance"),
    [GALVO_CHECK_ONE_IMPEDANCE] = N_("Measuring impedance"),
    [GALVO_CHECK_IMBALANCE] = N_("Imbalance test"),
    [GALVO_CHECK_OPEN_LEAD] = N_("Open-lead test"),
    [GALVO_CHECK_CALIBRATION] = N_("Measuring the calibration"),
    [GALVO_CHECK_SELF_TEST] = N_("Self test"),
};

static void queue_reading(GalvoImpedanceListener *listener, const GalvoImpedance *reading)
{
  GalvoCheckJob *self = (GalvoCheckJob *)((char *)listener - offsetof(GalvoCheckJob, listener));

  g_async_queue_push(self->readings, g_memdup2(reading, sizeof *reading));
}

static gboolean measure_impedance(GalvoCheckJob *self, GalvoProgress *progress, GError **error)
{
  const char *names[] = {self->electrode, NULL};

  do {
    g_autoptr(GalvoImpedances) result =
        galvo_check_impedance(self->acquisition, self->electrode != NULL ? names : NULL,
                              &self->listener, progress, error);

    if (result == NULL)
      return FALSE;
    self->frequency_hz = result->frequency_hz;
  } while (self->check == GALVO_CHECK_ONE_IMPEDANCE);
  return TRUE;
}

static gboolean measure(GalvoCheckJob *self, GalvoProgress *progress, GError **error)
{
  double notch_hz = self->view->controls.notch_hz;

  switch (self->check) {
  case GALVO_CHECK_IMBALANCE:
    self->imbalances =
        galvo_check_imbalance(self->acquisition, self->derivation, &self->span, progress, error);
    return self->imbalances != NULL;
  case GALVO_CHECK_OPEN_LEAD:
    return galvo_check_open_leads(self->acquisition, self->leads, progress, error);
  case GALVO_CHECK_CALIBRATION:
    self->calibration =
        galvo_check_calibration(self->acquisition, &self->signal, self->view, progress, error);
    return self->calibration != NULL;
  case GALVO_CHECK_SELF_TEST:
    self->self_test =
        galvo_check_self_test(self->acquisition, notch_hz > 0 ? notch_hz : 50, progress, error);
    return self->self_test != NULL;
  default:
    return measure_impedance(self, progress, error);
  }
}

static void pass_on_cancel(GCancellable *ours, GCancellable *theirs)
{
  g_cancellable_cancel(theirs);
}

static gboolean work(GalvoJob *job, GalvoProgress *progress, GError **error)
{
  GalvoCheckJob *self = (GalvoCheckJob *)job;
  gulong handler = g_cancellable_connect(self->cancellable, G_CALLBACK(pass_on_cancel),
                                         progress->cancellable, NULL);
  gboolean done = measure(self, progress, error);

  g_cancellable_disconnect(self->cancellable, handler);
  /* Whatever went wrong after a change of mode came of that change. */
  if (g_cancellable_is_cancelled(self->cancellable)) {
    g_clear_error(error);
    return !g_cancellable_set_error_if_cancelled(self->cancellable, error);
  }
  return done;
}

static gboolean show_readings(GalvoCheckJob *self)
{
  GalvoFindings *findings = &self->checks->findings;
  gboolean any = FALSE;

  for (GalvoImpedance *reading; (reading = g_async_queue_try_pop(self->readings));
       g_free(reading)) {
    /* A full round starts afresh, so that no old figure passes for a new one. */
    if (findings->impedances == NULL || (!self->has_readings && self->electrode == NULL)) {
      g_clear_pointer(&findings->impedances, galvo_impedances_free);
      findings->impedances = galvo_impedances_new();
      findings->impedances->simulated =
          galvo_source_get_info(galvo_acquisition_get_source(self->acquisition))->simulated;
      self->checks->open_impedances_id = 0;
    }
    galvo_impedances_put(findings->impedances, reading);
    g_strlcpy(findings->latest_electrode, reading->name, sizeof findings->latest_electrode);
    self->has_readings = any = TRUE;
  }
  if (any)
    galvo_checks_emit_changed(self->checks);
  return G_SOURCE_CONTINUE;
}

static void mark(GalvoCheckJob *self, GalvoSpan span, const char *text)
{
  g_autoptr(GError) error = NULL;

  if (self->during_run && span.duration_s > 0 &&
      galvo_console_mark(self->checks->console, span.onset_s, span.duration_s, text, &error) == 0)
    galvo_window_show_error(self->checks->window, error);
}

static void keep_lead_verdict(GalvoCheckJob *self, char *verdict, gboolean fault)
{
  g_free(self->checks->findings.lead_verdict);
  self->checks->findings.lead_verdict = verdict;
  self->checks->findings.lead_fault = fault;
  galvo_window_say(self->checks->window, "%s", verdict);
}

/* What a check leaves behind even when it was stopped half way. */
static void keep_traces(GalvoCheckJob *self)
{
  g_autoptr(GArray) annotations = galvo_leads_list_annotations(self->leads);

  for (guint i = 0; i < annotations->len; i++) {
    const GalvoAnnotation *annotation = &g_array_index(annotations, GalvoAnnotation, i);

    mark(self, (GalvoSpan){annotation->onset_s, annotation->duration_s}, annotation->text);
  }
  if (self->leads->len > 0)
    keep_lead_verdict(self, galvo_leads_describe(self->leads),
                      galvo_leads_count_open(self->leads) > 0);
  mark(self, self->span, _(titles[GALVO_CHECK_IMBALANCE]));

  show_readings(self);
  if (self->has_readings) {
    if (self->frequency_hz > 0)
      self->checks->findings.impedances->frequency_hz = self->frequency_hz;
    galvo_checks_store_impedances(self->checks);
  }
}

static void done(GalvoJob *job, GalvoWindow *window)
{
  GalvoCheckJob *self = (GalvoCheckJob *)job;
  GalvoFindings *findings = &self->checks->findings;
  g_autofree char *json = NULL, *verdict = NULL;

  if (g_cancellable_is_cancelled(self->cancellable))
    return;

  if (self->imbalances != NULL) {
    keep_lead_verdict(self, galvo_imbalance_describe(self->imbalances),
                      galvo_imbalance_count_faults(self->imbalances) > 0);
  } else if (self->calibration != NULL) {
    json = galvo_calibration_to_json(self->calibration);
    verdict = galvo_calibration_describe(self->calibration);
    g_clear_pointer(&findings->calibration, galvo_calibration_free);
    findings->calibration = g_steal_pointer(&self->calibration);
    galvo_checks_store(self->checks, GALVO_CALIBRATION_KIND, json);
  } else if (self->self_test != NULL) {
    json = galvo_self_test_to_json(self->self_test);
    verdict = galvo_self_test_describe(self->self_test);
    g_clear_pointer(&findings->self_test, galvo_self_test_free);
    findings->self_test = g_steal_pointer(&self->self_test);
    galvo_checks_store(self->checks, GALVO_SELF_TEST_KIND, json);
  }
  if (verdict != NULL)
    galvo_window_say(window, "%s", verdict);
}

static void free_job(GalvoJob *job)
{
  GalvoCheckJob *self = (GalvoCheckJob *)job;

  g_clear_handle_id(&self->readings_source, g_source_remove);
  if (!self->abandoned)
    keep_traces(self);
  galvo_checks_note_job_ended(self->checks);

  g_clear_pointer(&self->imbalances, g_array_unref);
  g_clear_pointer(&self->calibration, galvo_calibration_free);
  g_clear_pointer(&self->self_test, galvo_self_test_free);
  g_array_unref(self->leads);
  g_async_queue_unref(self->readings);
  galvo_derivation_unref(self->derivation);
  galvo_view_free(self->view);
  g_free(self->electrode);
  g_object_unref(self->cancellable);
  g_object_unref(self->acquisition);
  g_object_unref(self->checks);
  g_free(self);
}

GalvoCheckJob *galvo_check_job_start(GalvoChecks *checks, GalvoCheck check, const char *electrode)
{
  GalvoLiveSession *live = galvo_console_get_live(checks->console);
  GalvoCheckJob *self = g_new(GalvoCheckJob, 1);

  *self = (GalvoCheckJob){
      .parent = {work, done, free_job},
      .checks = g_object_ref(checks),
      .check = check,
      .acquisition = g_object_ref(galvo_live_session_get_acquisition(live)),
      .cancellable = g_cancellable_new(),
      .during_run = galvo_live_session_is_running(live),
      .start_s = galvo_live_session_get_now_s(live),
      .electrode = g_strdup(electrode),
      .view = galvo_view_copy(galvo_console_get_view(checks->console)),
      .derivation =
          galvo_derivation_ref((GalvoDerivation *)galvo_console_get_derivation(checks->console)),
      .signal = galvo_live_session_get_calibration(live),
      .listener = {queue_reading},
      .readings = g_async_queue_new_full(g_free),
      .leads = g_array_new(FALSE, FALSE, sizeof(GalvoLead)),
  };
  self->readings_source = g_timeout_add(SHOW_READINGS_MS, G_SOURCE_FUNC(show_readings), self);
  galvo_run_job(checks->window, _(titles[check]), &self->parent);
  return self;
}

GalvoCheck galvo_check_job_get_check(const GalvoCheckJob *job)
{
  return job->check;
}

void galvo_check_job_cancel(GalvoCheckJob *job)
{
  g_cancellable_cancel(job->cancellable);
}

void galvo_check_job_abandon(GalvoCheckJob *job)
{
  if (job->abandoned)
    return;

  double now_s = galvo_live_session_get_now_s(galvo_console_get_live(job->checks->console));

  job->abandoned = TRUE;
  galvo_check_job_cancel(job);
  g_clear_handle_id(&job->readings_source, g_source_remove);
  if (job->check == GALVO_CHECK_IMBALANCE || job->check == GALVO_CHECK_OPEN_LEAD)
    mark(job, (GalvoSpan){job->start_s, now_s - job->start_s}, _(titles[job->check]));
  if (job->has_readings)
    galvo_checks_store_impedances(job->checks);
}
