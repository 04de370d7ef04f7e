#include "app/checks/watcher.h"

#include <math.h>

struct _GalvoWatcher {
  GObject parent;
  GalvoChecks *checks;
  GalvoWindow *window;
  GalvoConsole *console;
  GalvoContacts *contacts;
  GCancellable *measuring; /* NULL while no thread is at work */
  double start_s;          /* of the latest window; live, nothing before its end is judged again */
  gboolean on_show, paused;
};

G_DEFINE_FINAL_TYPE(GalvoWatcher, galvo_watcher, G_TYPE_OBJECT)

typedef struct {
  GalvoRecording *recording;
  double start_s;
  double offset_limit_mv;
  guint n_windows;
  GalvoContacts *contacts; /* first the previous ones, or NULL */
} Request;

static void follow_page(GalvoWatcher *self);

static const char *const *get_bad_inputs(GalvoWatcher *self)
{
  return (const char *const *)galvo_console_get_view(self->console)->bad_inputs;
}

static void announce(GalvoWatcher *self)
{
  g_autofree char *text = NULL;

  if (self->contacts != NULL && galvo_console_get_live(self->console) != NULL)
    text = galvo_contacts_describe(self->contacts, get_bad_inputs(self));
  galvo_window_set_notice(self->window, "contact",
                          text != NULL ? GALVO_SEVERITY_WARNING : GALVO_SEVERITY_NONE, text);
  g_signal_emit_by_name(self, "changed");
}

static void free_request(gpointer data)
{
  Request *request = data;

  g_clear_pointer(&request->contacts, galvo_contacts_free);
  g_object_unref(request->recording);
  g_free(request);
}

/* A recording that cannot be read shows nothing here; the traces report why. */
static void measure(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  Request *request = data;

  for (guint i = 0; i < request->n_windows; i++) {
    g_autoptr(GalvoContacts) previous = request->contacts;

    request->contacts =
        galvo_contacts_measure(request->recording, request->start_s + i * GALVO_WATCH_WINDOW_S,
                               request->offset_limit_mv, previous, NULL);
  }
  g_task_return_boolean(task, TRUE);
}

static void on_measured(GObject *source, GAsyncResult *result, gpointer data)
{
  GalvoWatcher *self = GALVO_WATCHER(source);
  Request *request = g_task_get_task_data(G_TASK(result));

  if (!g_task_propagate_boolean(G_TASK(result), NULL))
    return;
  g_clear_object(&self->measuring);
  g_clear_pointer(&self->contacts, galvo_contacts_free);
  self->contacts = g_steal_pointer(&request->contacts);
  announce(self);
  follow_page(self);
}

static void start_measuring(GalvoWatcher *self, Request request)
{
  self->measuring = g_cancellable_new();
  self->start_s = request.start_s;
  request.recording = g_object_ref(galvo_console_get_recording(self->console));

  g_autoptr(GTask) task = g_task_new(self, self->measuring, on_measured, NULL);
  g_task_set_task_data(task, g_memdup2(&request, sizeof request), free_request);
  g_task_run_in_thread(task, measure);
}

static void forget(GalvoWatcher *self)
{
  g_cancellable_cancel(self->measuring);
  g_clear_object(&self->measuring);
  g_clear_pointer(&self->contacts, galvo_contacts_free);
  self->start_s = -GALVO_WATCH_WINDOW_S;
}

static void follow_page(GalvoWatcher *self)
{
  GalvoRecording *recording = galvo_console_get_recording(self->console);

  if (!self->on_show || recording == NULL || galvo_console_get_live(self->console) != NULL ||
      self->measuring != NULL)
    return;

  double latest_s = galvo_recording_get_duration_s(recording) - 2 * GALVO_WATCH_WINDOW_S;
  double start_s = fmax(0, fmin(galvo_console_get_page(self->console).onset_s, latest_s));
  if (start_s != self->start_s)
    start_measuring(self, (Request){.start_s = start_s, .n_windows = 2});
}

/* The two tests through 10 MΩ leave the electrodes as they are. */
static void note_test_signals(GalvoWatcher *self)
{
  GalvoLiveSession *live = galvo_console_get_live(self->console);
  GalvoCheck check = galvo_checks_get_running(self->checks);
  gboolean paused = live != NULL && (galvo_live_session_get_mode(live) == GALVO_MODE_CALIBRATE ||
                                     (check != GALVO_CHECK_NONE && check != GALVO_CHECK_OPEN_LEAD &&
                                      check != GALVO_CHECK_IMBALANCE));

  if (paused == self->paused)
    return;
  self->paused = paused;
  forget(self);
  if (live != NULL)
    self->start_s = galvo_live_session_get_now_s(live) - GALVO_WATCH_WINDOW_S;
  announce(self);
}

static void on_tick(GalvoWatcher *self)
{
  GalvoLiveSession *live = galvo_console_get_live(self->console);

  if (live == NULL || self->paused || self->measuring != NULL)
    return;

  GalvoSource *source = galvo_acquisition_get_source(galvo_live_session_get_acquisition(live));
  double latest_s = galvo_live_session_get_now_s(live) - GALVO_WATCH_WINDOW_S;
  double next_s = self->start_s + GALVO_WATCH_WINDOW_S;

  if (latest_s >= next_s)
    start_measuring(self,
                    (Request){
                        .start_s = latest_s,
                        .offset_limit_mv = galvo_source_get_info(source)->offset_limit_mv,
                        .n_windows = 1,
                        .contacts = self->contacts ? galvo_contacts_copy(self->contacts) : NULL,
                    });
}

static void on_opened(GalvoWatcher *self)
{
  self->paused = FALSE;
  forget(self);
  announce(self);
  follow_page(self);
}

const GalvoContacts *galvo_watcher_get_contacts(GalvoWatcher *self)
{
  return self->contacts;
}

gboolean galvo_watcher_is_paused(GalvoWatcher *self)
{
  return self->paused;
}

GArray *galvo_watcher_list_poor(GalvoWatcher *self)
{
  return self->contacts != NULL ? galvo_contacts_list_poor(self->contacts, get_bad_inputs(self))
                                : g_array_new(FALSE, FALSE, sizeof(guint));
}

void galvo_watcher_set_on_show(GalvoWatcher *self, gboolean on_show)
{
  self->on_show = on_show;
  follow_page(self);
}

static void finalize(GObject *object)
{
  GalvoWatcher *self = GALVO_WATCHER(object);

  forget(self);
  g_object_unref(self->checks);
  G_OBJECT_CLASS(galvo_watcher_parent_class)->finalize(object);
}

static void galvo_watcher_class_init(GalvoWatcherClass *class)
{
  G_OBJECT_CLASS(class)->finalize = finalize;
  g_signal_new("changed", GALVO_TYPE_WATCHER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
               0);
}

static void galvo_watcher_init(GalvoWatcher *self)
{
  forget(self);
}

GalvoWatcher *galvo_watcher_new(GalvoChecks *checks)
{
  GalvoWatcher *self = g_object_new(GALVO_TYPE_WATCHER, NULL);

  self->checks = g_object_ref(checks);
  self->window = galvo_checks_get_window(checks);
  self->console = galvo_window_get_console(self->window);
  galvo_follow(self->console, "closing", G_CALLBACK(forget), self);
  galvo_follow(self->console, "opened", G_CALLBACK(on_opened), self);
  galvo_follow(self->console, "tick", G_CALLBACK(on_tick), self);
  galvo_follow(self->console, "moved", G_CALLBACK(follow_page), self);
  galvo_follow(self->console, "view-changed", G_CALLBACK(announce), self);
  galvo_follow(checks, "changed", G_CALLBACK(note_test_signals), self);
  return self;
}
