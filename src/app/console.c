#include "app/console.h"

#include <math.h>

enum {
  TICK_MS = 250
};

typedef enum {
  CLOSING,
  OPENED,
  VIEW_CHANGED,
  MOVED,
  SELECTION_CHANGED,
  SESSION_CHANGED,
  ANNOTATIONS_CHANGED,
  MODE_CHANGED,
  RESET,
  TICK,
  FAILED,
  N_SIGNALS,
} Signal;

static guint signals[N_SIGNALS];

struct _GalvoConsole {
  GObject parent;
  GalvoStore *store;

  GalvoRecording *recording;
  GalvoNotebook *notebook;
  GalvoLiveSession *live;
  GalvoLiveStatus status;
  guint tick_source;
  gint64 session_id;
  GalvoSession *session;
  GalvoPatient *patient;

  GalvoView *view;
  GalvoDerivation *derivation;
  GalvoSpan page;
  gboolean following;
  int channel;
  gboolean has_selection;
  GalvoSpan selection;
};

G_DEFINE_FINAL_TYPE(GalvoConsole, galvo_console, G_TYPE_OBJECT)

static void emit(GalvoConsole *self, Signal signal)
{
  g_signal_emit(self, signals[signal], 0);
}

static void report(GalvoConsole *self, const GError *error)
{
  if (error != NULL)
    g_signal_emit(self, signals[FAILED], 0, error);
}

static void take_view(GalvoConsole *self, GalvoView *view)
{
  g_autoptr(GalvoInputs) none = self->recording == NULL ? galvo_inputs_new(NULL, 0) : NULL;
  g_autoptr(GError) error = NULL;

  g_clear_pointer(&self->view, galvo_view_free);
  g_clear_pointer(&self->derivation, galvo_derivation_unref);
  self->view = view;
  self->derivation =
      galvo_derivation_new(view->montage, none ? none : galvo_recording_get_inputs(self->recording),
                           (const char *const *)view->bad_inputs);
  self->channel = MIN(self->channel, (int)self->derivation->n_channels - 1);
  if (self->live != NULL && !galvo_live_session_log_view(self->live, view, &error))
    report(self, error);
}

static void load_session(GalvoConsole *self)
{
  g_autoptr(GError) error = NULL;

  g_clear_pointer(&self->session, galvo_session_free);
  g_clear_pointer(&self->patient, galvo_patient_free);
  if (self->session_id != 0)
    self->session = galvo_store_get_session(self->store, self->session_id, &error);
  if (self->session != NULL && self->session->patient_id != 0)
    self->patient = galvo_store_get_patient(self->store, self->session->patient_id, &error);
  report(self, error);
}

static void let_go(GalvoConsole *self)
{
  if (self->notebook != NULL)
    g_signal_handlers_disconnect_by_data(self->notebook, self);
  g_clear_handle_id(&self->tick_source, g_source_remove);
  g_clear_object(&self->notebook);
  g_clear_object(&self->recording);
  g_clear_object(&self->live);
  self->status = (GalvoLiveStatus){0};
  self->session_id = 0;
  self->page.onset_s = 0;
  self->following = FALSE;
  self->channel = -1;
  self->has_selection = FALSE;
}

static void on_notebook_changed(GalvoConsole *self)
{
  emit(self, ANNOTATIONS_CHANGED);
}

static void announce_opened(GalvoConsole *self, GalvoView *view)
{
  if (self->notebook != NULL)
    g_signal_connect_swapped(self->notebook, "changed", G_CALLBACK(on_notebook_changed), self);
  take_view(self, view);
  load_session(self);
  emit(self, OPENED);
}

static void start_afresh(GalvoConsole *self)
{
  if (self->recording != NULL)
    emit(self, CLOSING);
  let_go(self);
}

void galvo_console_close(GalvoConsole *self)
{
  g_autoptr(GalvoMontage) empty = galvo_montage_new("");

  start_afresh(self);
  announce_opened(self, galvo_view_new(empty, self->view != NULL ? self->view->controls
                                                                 : GALVO_CONTROLS_CLINICAL));
}

void galvo_console_show_document(GalvoConsole *self, GalvoDocument *document, const GalvoView *view)
{
  start_afresh(self);
  self->recording = g_object_ref(document->recording);
  self->notebook = g_object_ref(document->notebook);
  self->session_id = document->session_id;
  galvo_document_free(document);
  announce_opened(self, galvo_view_copy(view));
}

/* While it follows, the page is the one that the sweep is on. */
static void keep_up(GalvoConsole *self)
{
  double length_s = self->page.duration_s;
  double start_s = floor(galvo_recording_get_duration_s(self->recording) / length_s) * length_s;

  if (self->following && start_s != self->page.onset_s) {
    self->page.onset_s = start_s;
    emit(self, MOVED);
  }
}

static void poll_live(GalvoConsole *self)
{
  GalvoLiveStatus before = self->status;

  self->status = galvo_live_session_poll(self->live);
  galvo_notebook_refresh(self->notebook);
  keep_up(self);
  if (before.mode != self->status.mode || before.storing != self->status.storing) {
    load_session(self);
    emit(self, MODE_CHANGED);
  }
  emit(self, TICK);
}

static gboolean on_tick(GalvoConsole *self)
{
  poll_live(self);
  return G_SOURCE_CONTINUE;
}

void galvo_console_show_live(GalvoConsole *self, GalvoLiveSession *live, const GalvoView *view)
{
  start_afresh(self);
  self->live = g_object_ref(live);
  self->recording = g_object_ref(galvo_live_session_get_recording(live));
  self->notebook = g_object_ref(galvo_live_session_get_notebook(live));
  self->session_id = galvo_live_session_get_id(live);
  self->status = galvo_live_session_poll(live);
  self->following = TRUE;
  self->tick_source = g_timeout_add(TICK_MS, G_SOURCE_FUNC(on_tick), self);
  announce_opened(self, galvo_view_copy(view));
}

GalvoStore *galvo_console_get_store(GalvoConsole *self)
{
  return self->store;
}

GalvoRecording *galvo_console_get_recording(GalvoConsole *self)
{
  return self->recording;
}

GalvoNotebook *galvo_console_get_notebook(GalvoConsole *self)
{
  return self->notebook;
}

GalvoLiveSession *galvo_console_get_live(GalvoConsole *self)
{
  return self->live;
}

const GalvoSession *galvo_console_get_session(GalvoConsole *self)
{
  return self->session;
}

const GalvoPatient *galvo_console_get_patient(GalvoConsole *self)
{
  return self->patient;
}

void galvo_console_reload_session(GalvoConsole *self)
{
  load_session(self);
  emit(self, SESSION_CHANGED);
}

const GalvoLiveStatus *galvo_console_get_status(GalvoConsole *self)
{
  return &self->status;
}

gboolean galvo_console_set_mode(GalvoConsole *self, GalvoMode mode, GError **error)
{
  g_return_val_if_fail(self->live != NULL, FALSE);

  gboolean done = galvo_live_session_set_mode(self->live, mode, error);
  poll_live(self);
  return done;
}

const GalvoView *galvo_console_get_view(GalvoConsole *self)
{
  return self->view;
}

const GalvoDerivation *galvo_console_get_derivation(GalvoConsole *self)
{
  return self->derivation;
}

void galvo_console_set_view(GalvoConsole *self, const GalvoView *view)
{
  if (galvo_view_equal(view, self->view))
    return;
  take_view(self, galvo_view_copy(view));
  emit(self, VIEW_CHANGED);
}

void galvo_console_set_montage(GalvoConsole *self, const GalvoMontage *montage)
{
  g_autoptr(GalvoView) view = galvo_view_new(montage, self->view->controls);

  view->bad_inputs = g_strdupv(self->view->bad_inputs);
  galvo_console_set_view(self, view);
}

void galvo_console_set_controls(GalvoConsole *self, GalvoControls controls)
{
  GalvoView view = *self->view;

  view.controls = controls;
  galvo_console_set_view(self, &view);
}

void galvo_console_reset_traces(GalvoConsole *self)
{
  emit(self, RESET);
}

GalvoSpan galvo_console_get_page(GalvoConsole *self)
{
  return self->page;
}

void galvo_console_set_page_length(GalvoConsole *self, double length_s)
{
  if (length_s == self->page.duration_s)
    return;
  self->page.duration_s = length_s;
  if (self->recording != NULL)
    keep_up(self);
  emit(self, MOVED);
}

double galvo_console_get_page_step_s(GalvoConsole *self)
{
  double length_s = self->page.duration_s;

  return length_s < 2 || self->view->controls.page_s > 0 ? length_s : floor(length_s + 1e-6);
}

void galvo_console_move_to(GalvoConsole *self, double start_s)
{
  if (self->recording == NULL)
    return;

  /* The last page may be short, so that turning always moves by a whole page, but never empty. */
  double end_s = galvo_recording_get_duration_s(self->recording);
  if (start_s >= end_s)
    start_s = end_s - galvo_console_get_page_step_s(self);
  start_s = MAX(start_s, 0);
  if (start_s == self->page.onset_s && !self->following)
    return;
  self->page.onset_s = start_s;
  self->following = FALSE;
  emit(self, MOVED);
}

void galvo_console_reveal(GalvoConsole *self, double time_s)
{
  double start_s = time_s - self->page.duration_s / 2;

  if (time_s < self->page.onset_s || time_s >= self->page.onset_s + self->page.duration_s * 0.97)
    galvo_console_move_to(self, self->page.duration_s >= 4 ? round(start_s) : start_s);
}

gboolean galvo_console_is_following(GalvoConsole *self)
{
  return self->following;
}

void galvo_console_follow(GalvoConsole *self)
{
  if (self->live == NULL || self->following)
    return;
  self->following = TRUE;
  self->page.onset_s = -1;
  keep_up(self);
}

int galvo_console_get_channel(GalvoConsole *self)
{
  return self->channel;
}

void galvo_console_choose_channel(GalvoConsole *self, int channel)
{
  channel = CLAMP(channel, -1, (int)self->derivation->n_channels - 1);
  if (channel == self->channel)
    return;
  self->channel = channel;
  emit(self, SELECTION_CHANGED);
}

gboolean galvo_console_get_selection(GalvoConsole *self, GalvoSpan *selection)
{
  if (self->has_selection && selection != NULL)
    *selection = self->selection;
  return self->has_selection;
}

void galvo_console_select(GalvoConsole *self, const GalvoSpan *selection)
{
  if (selection == NULL && !self->has_selection)
    return;
  self->has_selection = selection != NULL;
  if (selection != NULL)
    self->selection = *selection;
  emit(self, SELECTION_CHANGED);
}

double galvo_console_get_now_s(GalvoConsole *self)
{
  double end_s = self->recording != NULL ? galvo_recording_get_duration_s(self->recording) : 0;

  if (self->following)
    return end_s;
  if (self->has_selection)
    return self->selection.onset_s;
  return (self->page.onset_s + MIN(self->page.onset_s + self->page.duration_s, end_s)) / 2;
}

gint64 galvo_console_mark(GalvoConsole *self, double onset_s, double duration_s, const char *text,
                          GError **error)
{
  g_return_val_if_fail(self->notebook != NULL, 0);

  if (self->live != NULL)
    return galvo_live_session_mark(self->live, onset_s, duration_s, text, error);

  g_autofree char *copy = g_strdup(text);
  return galvo_notebook_add(self->notebook, &(GalvoAnnotation){onset_s, duration_s, copy}, error);
}

static void galvo_console_finalize(GObject *object)
{
  GalvoConsole *self = GALVO_CONSOLE(object);

  let_go(self);
  load_session(self);
  g_clear_pointer(&self->view, galvo_view_free);
  g_clear_pointer(&self->derivation, galvo_derivation_unref);
  g_clear_object(&self->store);
  G_OBJECT_CLASS(galvo_console_parent_class)->finalize(object);
}

static void galvo_console_class_init(GalvoConsoleClass *class)
{
  static const char *const names[FAILED] = {
      [CLOSING] = "closing",
      [OPENED] = "opened",
      [VIEW_CHANGED] = "view-changed",
      [MOVED] = "moved",
      [SELECTION_CHANGED] = "selection-changed",
      [SESSION_CHANGED] = "session-changed",
      [ANNOTATIONS_CHANGED] = "annotations-changed",
      [MODE_CHANGED] = "mode-changed",
      [RESET] = "reset",
      [TICK] = "tick",
  };

  G_OBJECT_CLASS(class)->finalize = galvo_console_finalize;
  for (gsize i = 0; i < G_N_ELEMENTS(names); i++)
    signals[i] = g_signal_new(names[i], GALVO_TYPE_CONSOLE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                              G_TYPE_NONE, 0);
  signals[FAILED] = g_signal_new("failed", GALVO_TYPE_CONSOLE, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 1, G_TYPE_ERROR);
}

static void galvo_console_init(GalvoConsole *self)
{
  self->page.duration_s = 10;
  galvo_console_close(self);
}

GalvoConsole *galvo_console_new(GalvoStore *store)
{
  GalvoConsole *self = g_object_new(GALVO_TYPE_CONSOLE, NULL);

  g_set_object(&self->store, store);
  return self;
}
