#include "app/controls/reading-state.h"

#include <glib/gi18n.h>

#include "session/bad-inputs.h"
#include "session/seen-views.h"

#define GALVO_TYPE_READING_STATE galvo_reading_state_get_type()
G_DECLARE_FINAL_TYPE(GalvoReadingState, galvo_reading_state, GALVO, READING_STATE, GtkBox)

struct _GalvoReadingState {
  GtkBox parent;
  GalvoWindow *window;
  GalvoConsole *console;
  GtkWidget *seen_lamp, *bad_lamp, *hidden_lamp, *past_lamp;
  GalvoSeenViews *seen; /* while the record shows as it was seen */
  GalvoView *own_view;  /* to go back to after that */
  gboolean applying;    /* the view is being changed from here */
  GalvoMontage *whole;  /* the montage before channels were hidden */
};

G_DEFINE_FINAL_TYPE(GalvoReadingState, galvo_reading_state, GTK_TYPE_BOX)

GtkWidget *galvo_lamp_button_new(const char *label, const char *tooltip, const char *action)
{
  GtkWidget *button =
      g_object_new(GTK_TYPE_BUTTON, "label", label, "tooltip-text", tooltip, "action-name", action,
                   "focus-on-click", FALSE, "visible", FALSE, NULL);

  gtk_widget_add_css_class(button, "lamp");
  return button;
}

static void update_lamps(GalvoReadingState *self)
{
  const GalvoView *view = galvo_console_get_view(self->console);
  guint n_bad = view->bad_inputs != NULL ? g_strv_length(view->bad_inputs) : 0;
  guint n_hidden = self->whole ? self->whole->channels->len - view->montage->channels->len : 0;
  g_autofree char *bad =
      g_strdup_printf(ngettext("%u bad electrode", "%u bad electrodes", n_bad), n_bad);
  g_autofree char *hidden =
      g_strdup_printf(ngettext("%u channel hidden", "%u channels hidden", n_hidden), n_hidden);

  gtk_button_set_label(GTK_BUTTON(self->bad_lamp), bad);
  gtk_button_set_label(GTK_BUTTON(self->hidden_lamp), hidden);
  gtk_widget_set_visible(self->bad_lamp, n_bad > 0);
  gtk_widget_set_visible(self->hidden_lamp, n_hidden > 0);
  gtk_widget_set_visible(self->seen_lamp, self->seen != NULL);
}

static void apply(GalvoReadingState *self, const GalvoView *view)
{
  self->applying = TRUE;
  galvo_console_set_view(self->console, view);
  self->applying = FALSE;
  update_lamps(self);
}

static void forget_seen(GalvoReadingState *self)
{
  g_clear_pointer(&self->seen, galvo_seen_views_free);
  g_clear_pointer(&self->own_view, galvo_view_free);
}

static void on_moved(GalvoReadingState *self)
{
  gtk_widget_set_visible(self->past_lamp, galvo_console_get_live(self->console) != NULL &&
                                              !galvo_console_is_following(self->console));
  if (self->seen != NULL && !self->applying)
    apply(self, galvo_seen_views_find(self->seen, galvo_console_get_page(self->console).onset_s));
}

/* A change by the reader takes the controls back. */
static void on_view_changed(GalvoReadingState *self)
{
  const GalvoMontage *montage = galvo_console_get_view(self->console)->montage;

  if (self->applying)
    return;
  forget_seen(self);
  if (self->whole != NULL && (!g_str_equal(montage->name, self->whole->name) ||
                              montage->channels->len >= self->whole->channels->len))
    g_clear_pointer(&self->whole, galvo_montage_free);
  update_lamps(self);
}

static void toggle_seen(GalvoReadingState *self)
{
  g_autoptr(GError) error = NULL;

  g_clear_pointer(&self->whole, galvo_montage_free);
  if (self->seen != NULL) {
    g_autoptr(GalvoView) own_view = g_steal_pointer(&self->own_view);
    forget_seen(self);
    apply(self, own_view);
    return;
  }
  self->seen = galvo_seen_views_load(galvo_console_get_store(self->console),
                                     galvo_console_get_session(self->console)->id, &error);
  galvo_window_show_error(self->window, error);
  if (self->seen != NULL)
    self->own_view = galvo_view_copy(galvo_console_get_view(self->console));
  on_moved(self);
}

static void go_to_change(GalvoReadingState *self)
{
  double change_s = 0;

  if (self->seen == NULL)
    toggle_seen(self);
  if (self->seen != NULL &&
      galvo_seen_views_find_change(self->seen, galvo_console_get_page(self->console).onset_s,
                                   &change_s))
    galvo_console_move_to(self->console, change_s);
}

static void set_bad_inputs(GalvoReadingState *self, GStrv names)
{
  GalvoView view = *galvo_console_get_view(self->console);

  view.bad_inputs = names;
  galvo_console_set_view(self->console, &view);
}

static void store_bad_inputs(GalvoReadingState *self, GStrv names)
{
  const GalvoSession *session = galvo_console_get_session(self->console);
  g_autoptr(GError) error = NULL;

  set_bad_inputs(self, names);
  if (session != NULL &&
      !galvo_bad_inputs_save(galvo_console_get_store(self->console), session->id, names, &error))
    galvo_window_show_error(self->window, error);
}

static int chosen_channel(GalvoReadingState *self)
{
  int channel = galvo_console_get_channel(self->console);

  if (channel < 0)
    galvo_window_say(self->window, "%s", _("Choose a channel first: click it, or press Alt+↓"));
  return channel;
}

static void toggle_bad(GalvoReadingState *self, int grid)
{
  int channel = chosen_channel(self);

  if (channel < 0)
    return;

  const GalvoDerivedChannel *derived =
      &galvo_console_get_derivation(self->console)->channels[channel];
  const GalvoGrid *side = grid == 1 ? &derived->channel.grid1 : &derived->channel.grid2;
  GalvoInputs *inputs = galvo_recording_get_inputs(galvo_console_get_recording(self->console));
  int input = side->kind == GALVO_GRID_ELECTRODE ? galvo_inputs_find(inputs, side->electrode) : -1;

  /* A signal that was recorded as bipolar is bad as a whole. */
  if (input < 0 && derived->n_terms == 1)
    input = (int)derived->terms[0].input;
  if (input < 0)
    return;

  const char *name = galvo_inputs_get(inputs, (guint)input)->name;
  g_auto(GStrv) names =
      galvo_bad_inputs_toggle(galvo_console_get_view(self->console)->bad_inputs, name);
  store_bad_inputs(self, names);
  galvo_window_say(self->window,
                   names != NULL && g_strv_contains((const char *const *)names, name)
                       ? _("%s is marked as bad, and stays out of the average")
                       : _("%s is no longer marked as bad"),
                   name);
}

static void clear_bad(GalvoReadingState *self)
{
  store_bad_inputs(self, NULL);
}

static void hide_channel(GalvoReadingState *self)
{
  int channel = chosen_channel(self);
  g_autoptr(GalvoView) view = galvo_view_copy(galvo_console_get_view(self->console));
  GArray *channels = view->montage->channels;

  if (channel < 0 || channels->len < 2)
    return;
  if (self->whole == NULL)
    self->whole = galvo_montage_copy(view->montage);
  if (channel > 0 && g_array_index(channels, GalvoChannel, channel).space_after)
    g_array_index(channels, GalvoChannel, channel - 1).space_after = TRUE;
  g_array_remove_index(channels, (guint)channel);
  forget_seen(self);
  apply(self, view);
}

static void show_hidden(GalvoReadingState *self)
{
  g_autoptr(GalvoMontage) whole = g_steal_pointer(&self->whole);

  if (whole != NULL)
    galvo_console_set_montage(self->console, whole);
}

static void on_opened(GalvoReadingState *self)
{
  const GalvoSession *session = galvo_console_get_session(self->console);
  g_auto(GStrv) bad =
      session != NULL ? galvo_bad_inputs_load(galvo_console_get_store(self->console), session->id)
                      : NULL;

  forget_seen(self);
  g_clear_pointer(&self->whole, galvo_montage_free);
  set_bad_inputs(self, bad);
  on_moved(self);
  update_lamps(self);
}

#define IN_SESSION (GALVO_NEEDS_TRACES | GALVO_NEEDS_REVIEW | GALVO_NEEDS_SESSION)

static const GalvoAction actions[] = {
    {"as-seen", N_("Show the Record as It Was Seen"), "F4", GALVO_GROUP_READING, IN_SESSION, TRUE,
     G_CALLBACK(toggle_seen)},
    {"next-change", N_("Next change of the technologist’s settings"), "<Control>period",
     GALVO_GROUP_READING, IN_SESSION, FALSE, G_CALLBACK(go_to_change)},
    {"bad-grid1", N_("Mark the Channel’s First Electrode as Bad or Good"), "k", GALVO_GROUP_READING,
     GALVO_NEEDS_TRACES, TRUE, G_CALLBACK(toggle_bad), 1},
    {"bad-grid2", N_("Mark the channel’s second electrode as bad or good"), "K",
     GALVO_GROUP_READING, GALVO_NEEDS_TRACES, FALSE, G_CALLBACK(toggle_bad), 2},
    {"clear-bad", N_("Mark All Electrodes as Good"), NULL, GALVO_GROUP_READING, GALVO_NEEDS_TRACES,
     TRUE, G_CALLBACK(clear_bad)},
    {"hide-channel", N_("Hide the Channel"), "<Control>h", GALVO_GROUP_READING, GALVO_NEEDS_TRACES,
     TRUE, G_CALLBACK(hide_channel)},
    {"show-hidden", N_("Show Hidden Channels"), "<Control><Shift>h", GALVO_GROUP_READING,
     GALVO_NEEDS_TRACES, TRUE, G_CALLBACK(show_hidden)},
};

static void galvo_reading_state_finalize(GObject *object)
{
  forget_seen(GALVO_READING_STATE(object));
  g_clear_pointer(&GALVO_READING_STATE(object)->whole, galvo_montage_free);
  G_OBJECT_CLASS(galvo_reading_state_parent_class)->finalize(object);
}

static void galvo_reading_state_class_init(GalvoReadingStateClass *class)
{
  G_OBJECT_CLASS(class)->finalize = galvo_reading_state_finalize;
}

static void galvo_reading_state_init(GalvoReadingState *self)
{
  self->seen_lamp = galvo_lamp_button_new(_("As it was seen"), _("Back to your own settings (F4)"),
                                          "win.as-seen");
  self->bad_lamp = galvo_lamp_button_new("", _("Mark All Electrodes as Good"), "win.clear-bad");
  self->hidden_lamp = galvo_lamp_button_new("", _("Show Hidden Channels"), "win.show-hidden");
  self->past_lamp = galvo_lamp_button_new(_("Looking back · End returns"),
                                          _("Back to the live traces"), "win.go-to-end");
  gtk_box_append(GTK_BOX(self), self->past_lamp);
  gtk_box_append(GTK_BOX(self), self->seen_lamp);
  gtk_box_append(GTK_BOX(self), self->bad_lamp);
  gtk_box_append(GTK_BOX(self), self->hidden_lamp);
}

GtkWidget *galvo_reading_state_new(GalvoWindow *window)
{
  GalvoReadingState *self = g_object_new(GALVO_TYPE_READING_STATE, NULL);

  self->window = window;
  self->console = galvo_window_get_console(window);
  g_signal_connect_object(self->console, "opened", G_CALLBACK(on_opened), self,
                          G_CONNECT_SWAPPED | G_CONNECT_AFTER);
  g_object_connect(self->console, "swapped-object-signal::view-changed", on_view_changed, self,
                   "swapped-object-signal::moved", on_moved, self, NULL);
  galvo_window_add_actions(window, actions, G_N_ELEMENTS(actions), self);
  return GTK_WIDGET(self);
}
