#include "app/sound/sound.h"

#include <glib/gi18n.h>
#include <math.h>

#include "base/program.h"
#include "studies/sound/listener.h"

enum {
  POLL_MS = 100
};

struct _GalvoSound {
  GObject parent;
  GalvoWindow *window;
  GalvoConsole *console;
  GSettings *settings;

  /* While listening: */
  GalvoListener *listener;
  GalvoView *view;
  char *label;
  guint poll_source;
  double time_s, delay_s;
  gboolean steering; /* the console's signals come from our own moving of it */
};

G_DEFINE_FINAL_TYPE(GalvoSound, galvo_sound, G_TYPE_OBJECT)

static guint changed_signal;

static int find_posterior_channel(const GalvoDerivation *derivation)
{
  int usable = -1;

  for (int i = 0; i < (int)derivation->n_channels; i++) {
    const GalvoDerivedChannel *channel = &derivation->channels[i];

    if (channel->problem != NULL)
      continue;
    if (g_regex_match_simple("\\bO[12z]\\b", channel->label, 0, 0))
      return i;
    usable = usable < 0 ? i : usable;
  }
  return usable;
}

GalvoView *galvo_sound_choose_channel(GalvoWindow *window, char **label)
{
  GalvoConsole *console = galvo_window_get_console(window);

  if (galvo_console_get_channel(console) < 0)
    galvo_console_choose_channel(console,
                                 find_posterior_channel(galvo_console_get_derivation(console)));

  int channel = galvo_console_get_channel(console);
  if (channel < 0) {
    galvo_window_say(window, _("There is no channel to listen to"));
    return NULL;
  }
  *label = g_strdup(galvo_console_get_derivation(console)->channels[channel].label);
  return galvo_rhythm_isolate_channel(galvo_console_get_view(console), (guint)channel);
}

static void let_go(GalvoSound *self)
{
  g_clear_handle_id(&self->poll_source, g_source_remove);
  g_clear_pointer(&self->listener, galvo_listener_free);
  g_clear_pointer(&self->view, galvo_view_free);
  g_clear_pointer(&self->label, g_free);
  self->delay_s = NAN;
}

void galvo_sound_stop_listening(GalvoSound *self)
{
  let_go(self);
  g_signal_emit(self, changed_signal, 0);
}

static gboolean is_live(GalvoSound *self)
{
  return galvo_console_get_live(self->console) != NULL;
}

static gboolean holds(GalvoSpan span, double time_s)
{
  return time_s >= span.onset_s && time_s <= span.onset_s + span.duration_s;
}

static void tune(GalvoSound *self, double start_s)
{
  g_autoptr(GError) error = NULL;

  self->time_s = start_s;
  if (galvo_listener_tune(self->listener, galvo_console_get_recording(self->console), self->view,
                          GALVO_RHYTHM_BAND_SOUND, is_live(self) ? NAN : start_s, &error)) {
    g_signal_emit(self, changed_signal, 0);
  } else {
    galvo_window_show_error(self->window, error);
    galvo_sound_stop_listening(self);
  }
}

/* The cursor runs with the sound, unless a span is selected, which is then all that is played. */
static void follow_sound(GalvoSound *self)
{
  GalvoSpan page = galvo_console_get_page(self->console);
  GalvoSpan selection = {0};
  double end_s = galvo_recording_get_duration_s(galvo_console_get_recording(self->console));

  if (galvo_console_get_selection(self->console, &selection) && selection.duration_s > 0)
    end_s = MIN(end_s, selection.onset_s + selection.duration_s);
  self->steering = TRUE;
  if (self->time_s >= end_s - POLL_MS / 1000.0) {
    if (selection.duration_s == 0)
      galvo_console_select(self->console, NULL);
    galvo_sound_stop_listening(self);
  } else {
    if (self->time_s > page.onset_s + page.duration_s)
      galvo_console_move_to(self->console,
                            page.onset_s + galvo_console_get_page_step_s(self->console));
    if (selection.duration_s == 0)
      galvo_console_select(self->console, &(GalvoSpan){self->time_s});
  }
  self->steering = FALSE;
}

static gboolean poll_listener(GalvoSound *self)
{
  g_autoptr(GError) error = NULL;
  GalvoSpeakerStatus status;

  if (!galvo_listener_poll(self->listener, &status, &error)) {
    galvo_window_show_error(self->window, error);
    if (!galvo_listener_has_output(self->listener))
      galvo_sound_stop_listening(self);
  } else if (isfinite(status.time_s) && !is_live(self)) {
    self->time_s = status.time_s;
    follow_sound(self);
  } else if (isfinite(status.delay_s) && !(fabs(status.delay_s - self->delay_s) < 0.001)) {
    self->delay_s = status.delay_s;
    g_signal_emit(self, changed_signal, 0);
  }
  return G_SOURCE_CONTINUE;
}

static double find_start_s(GalvoSound *self)
{
  GalvoSpan page = galvo_console_get_page(self->console);
  GalvoSpan selection;

  if (galvo_console_get_selection(self->console, &selection) && holds(page, selection.onset_s))
    return selection.onset_s;
  /* A span that is out of sight must not cut the listening short. */
  self->steering = TRUE;
  if (!is_live(self))
    galvo_console_select(self->console, NULL);
  self->steering = FALSE;
  return page.onset_s;
}

void galvo_sound_toggle_listening(GalvoSound *self)
{
  if (self->listener != NULL) {
    galvo_sound_stop_listening(self);
    return;
  }
  self->view = galvo_sound_choose_channel(self->window, &self->label);
  if (self->view == NULL)
    return;
  self->listener = galvo_listener_new(self->settings);
  self->poll_source = g_timeout_add(POLL_MS, G_SOURCE_FUNC(poll_listener), self);
  tune(self, find_start_s(self));
}

/* With no channel chosen any more, the last one stays. */
static void follow_channel(GalvoSound *self)
{
  if (self->listener == NULL || galvo_console_get_channel(self->console) < 0)
    return;

  g_autofree char *label = NULL;
  g_autoptr(GalvoView) view = galvo_sound_choose_channel(self->window, &label);

  if (galvo_view_equal(view, self->view))
    return;
  galvo_view_free(self->view);
  g_free(self->label);
  self->view = g_steal_pointer(&view);
  self->label = g_steal_pointer(&label);
  tune(self, self->time_s);
}

static gboolean is_steered_by_reader(GalvoSound *self)
{
  return self->listener != NULL && !self->steering && !is_live(self);
}

static void on_selection_changed(GalvoSound *self)
{
  GalvoSpan selection;

  if (!self->steering)
    follow_channel(self);
  if (is_steered_by_reader(self) && galvo_console_get_selection(self->console, &selection) &&
      !holds(selection, self->time_s))
    tune(self, selection.onset_s);
}

static void on_moved(GalvoSound *self)
{
  if (is_steered_by_reader(self) && !holds(galvo_console_get_page(self->console), self->time_s))
    tune(self, find_start_s(self));
}

static void change_outputs(GalvoSound *self)
{
  if (self->listener == NULL)
    return;
  galvo_listener_free(self->listener);
  self->listener = galvo_listener_new(self->settings);
  tune(self, self->time_s);
}

static void finalize(GObject *object)
{
  let_go(GALVO_SOUND(object));
  g_object_unref(GALVO_SOUND(object)->settings);
  G_OBJECT_CLASS(galvo_sound_parent_class)->finalize(object);
}

static void galvo_sound_class_init(GalvoSoundClass *class)
{
  G_OBJECT_CLASS(class)->finalize = finalize;
  changed_signal = g_signal_new("changed", GALVO_TYPE_SOUND, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                G_TYPE_NONE, 0);
}

static void galvo_sound_init(GalvoSound *self)
{
  self->delay_s = NAN;
  self->settings = galvo_program_settings("sound");
  g_object_connect(self->settings, "swapped-object-signal::changed::observer-output",
                   change_outputs, self, "swapped-object-signal::changed::patient-output",
                   change_outputs, self, NULL);
}

GalvoSound *galvo_sound_get(GalvoWindow *window)
{
  GalvoSound *self = g_object_get_data(G_OBJECT(window), "sound");

  if (self != NULL)
    return self;
  self = g_object_new(GALVO_TYPE_SOUND, NULL);
  self->window = window;
  self->console = galvo_window_get_console(window);
  g_object_set_data_full(G_OBJECT(window), "sound", self, g_object_unref);
  g_object_connect(self->console, "swapped-object-signal::closing", galvo_sound_stop_listening,
                   self, "swapped-object-signal::view-changed", follow_channel, self,
                   "swapped-object-signal::selection-changed", on_selection_changed, self,
                   "swapped-object-signal::moved", on_moved, self, NULL);
  return self;
}

GSettings *galvo_sound_get_settings(GalvoSound *self)
{
  return self->settings;
}

const char *galvo_sound_get_heard(GalvoSound *self)
{
  return self->label;
}

double galvo_sound_get_delay_s(GalvoSound *self)
{
  return self->delay_s;
}
