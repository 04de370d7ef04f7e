#include "app/traces/player.h"

#include <glib/gi18n.h>
#include <math.h>

#include "app/dialogs.h"
#include "base/number.h"

enum {
  FRAME_MS = 33
};

static const double speeds[] = {0.5, 1, 2, 5, 10, 20, 60};

/* From this speed on whole pages are turned, since the eye cannot follow paper that fast. */
static const double PAGING_SPEED = 10;

#define GALVO_TYPE_PLAYER galvo_player_get_type()
G_DECLARE_FINAL_TYPE(GalvoPlayer, galvo_player, GALVO, PLAYER, GtkBox)

struct _GalvoPlayer {
  GtkBox parent;
  GalvoConsole *console;
  GtkButton *play_button, *speed_button;
  int speed;
  guint frame_source;
  gint64 last_frame_us;
  double owed_s; /* played, but not yet moved */
};

G_DEFINE_FINAL_TYPE(GalvoPlayer, galvo_player, GTK_TYPE_BOX)

static void show_state(GalvoPlayer *self)
{
  gboolean playing = self->frame_source != 0;
  g_autofree char *number = galvo_number_show(speeds[self->speed], 1);
  g_autofree char *label = g_strconcat(number, "×", NULL);
  g_autofree char *name = g_strdup_printf(_("Playing speed: %s"), label);

  gtk_button_set_icon_name(self->play_button, playing ? "media-playback-pause-symbolic"
                                                      : "media-playback-start-symbolic");
  galvo_set_accessible_name(GTK_WIDGET(self->play_button), playing ? _("Pause") : _("Play"));
  gtk_button_set_label(self->speed_button, label);
  galvo_set_accessible_name(GTK_WIDGET(self->speed_button), name);
}

static void stop(GalvoPlayer *self)
{
  g_clear_handle_id(&self->frame_source, g_source_remove);
  show_state(self);
}

static gboolean on_frame(GalvoPlayer *self)
{
  GalvoSpan page = galvo_console_get_page(self->console);
  double step_s = galvo_console_get_page_step_s(self->console);
  gint64 now_us = g_get_monotonic_time();

  /* However slow the screen is, no page goes unseen. */
  self->owed_s = MIN(self->owed_s + (double)(now_us - self->last_frame_us) / G_USEC_PER_SEC *
                                        speeds[self->speed],
                     step_s);
  self->last_frame_us = now_us;
  if (page.onset_s + page.duration_s >=
      galvo_recording_get_duration_s(galvo_console_get_recording(self->console))) {
    stop(self);
    galvo_console_follow(self->console);
  } else if (speeds[self->speed] < PAGING_SPEED || self->owed_s >= step_s) {
    galvo_console_move_to(self->console, page.onset_s + self->owed_s);
    self->owed_s = 0;
  }
  return G_SOURCE_CONTINUE;
}

static void toggle(GalvoPlayer *self)
{
  if (self->frame_source != 0) {
    stop(self);
    return;
  }
  self->last_frame_us = g_get_monotonic_time();
  self->owed_s = 0;
  self->frame_source =
      g_timeout_add_full(G_PRIORITY_DEFAULT_IDLE, FRAME_MS, G_SOURCE_FUNC(on_frame), self, NULL);
  show_state(self);
}

static void change_speed(GalvoPlayer *self, int direction)
{
  self->speed = CLAMP(self->speed + direction, 0, (int)G_N_ELEMENTS(speeds) - 1);
  show_state(self);
}

static void next_speed(GalvoPlayer *self)
{
  self->speed = (self->speed + 1) % (int)G_N_ELEMENTS(speeds);
  show_state(self);
}

static const GalvoAction actions[] = {
    {"play", N_("Play or Pause"), "space", GALVO_GROUP_MOVING, GALVO_NEEDS_TRACES, TRUE,
     G_CALLBACK(toggle)},
    {"play-faster", N_("Play Faster"), "greater", GALVO_GROUP_MOVING, GALVO_NEEDS_TRACES, TRUE,
     G_CALLBACK(change_speed), 1},
    {"play-slower", N_("Play Slower"), "less", GALVO_GROUP_MOVING, GALVO_NEEDS_TRACES, TRUE,
     G_CALLBACK(change_speed), -1},
};

static void galvo_player_class_init(GalvoPlayerClass *class) {}

static void galvo_player_init(GalvoPlayer *self)
{
  self->speed = 1;
  self->play_button =
      g_object_new(GTK_TYPE_BUTTON, "has-frame", FALSE, "focus-on-click", FALSE, "tooltip-text",
                   _("Play or Pause (Space)"), "action-name", "win.play", NULL);
  self->speed_button =
      g_object_new(GTK_TYPE_BUTTON, "has-frame", FALSE, "focus-on-click", FALSE, "tooltip-text",
                   _("Playing Speed (< and >)"), "width-request", 46, NULL);
  gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->play_button));
  gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->speed_button));
  g_signal_connect_swapped(self->speed_button, "clicked", G_CALLBACK(next_speed), self);
  g_signal_connect(self, "unmap", G_CALLBACK(stop), NULL);
  show_state(self);
}

GtkWidget *galvo_player_new(GalvoWindow *window)
{
  GalvoPlayer *self = g_object_new(GALVO_TYPE_PLAYER, NULL);

  self->console = galvo_window_get_console(window);
  g_signal_connect_object(self->console, "closing", G_CALLBACK(stop), self, G_CONNECT_SWAPPED);
  galvo_window_add_actions(window, actions, G_N_ELEMENTS(actions), self);
  return GTK_WIDGET(self);
}
