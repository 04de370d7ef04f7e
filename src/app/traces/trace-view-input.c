/* A click sets the cursor and chooses a channel, a drag selects a span, and the wheel scrolls. */
#include <math.h>

#include "app/traces/trace-view-private.h"
#include "derive/steps.h"

enum {
  DRAG_THRESHOLD = 4
};

static double time_at(GalvoTraceView *self, double x)
{
  const GalvoGeometry *geometry = &self->canvas->geometry;
  double column = CLAMP(x * geometry->scale - self->labels_width, 0, geometry->width);

  return MIN(galvo_console_get_page(self->console).onset_s + column / geometry->pixels_per_s,
             galvo_recording_get_duration_s(self->canvas->recording));
}

static void on_drag_begin(GalvoTraceView *self, double x, double y, GtkGesture *gesture)
{
  if (self->canvas == NULL) {
    gtk_gesture_set_state(gesture, GTK_EVENT_SEQUENCE_DENIED);
    return;
  }

  int scale = self->canvas->geometry.scale;
  const GalvoLane *lane = galvo_lane_list_find_nearest(self->canvas->lanes, y * scale);
  if (lane != NULL && self->main == NULL)
    galvo_console_choose_channel(self->console, (int)lane->channel);
  galvo_window_focus_traces(self->window);

  /* A stray click must not stop the sweep in front of a technologist. */
  if (x * scale < self->labels_width || self->tiles != NULL) {
    gtk_gesture_set_state(gesture, GTK_EVENT_SEQUENCE_DENIED);
    return;
  }
  self->drag_start_s = time_at(self, x);
  galvo_console_select(self->console, &(GalvoSpan){self->drag_start_s, 0});
}

static void on_drag_update(GalvoTraceView *self, double dx, double dy, GtkGestureDrag *gesture)
{
  double x = 0;

  if (self->canvas == NULL || !gtk_gesture_drag_get_start_point(gesture, &x, NULL))
    return;

  double time_s = fabs(dx) < DRAG_THRESHOLD ? self->drag_start_s : time_at(self, x + dx);
  galvo_console_select(self->console, &(GalvoSpan){MIN(time_s, self->drag_start_s),
                                                   fabs(time_s - self->drag_start_s)});
}

static gboolean on_scroll(GalvoTraceView *self, double dx, double dy,
                          GtkEventControllerScroll *controller)
{
  GdkModifierType held =
      gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(controller));
  GalvoSpan page = galvo_console_get_page(self->console);
  gboolean by_pixels = gtk_event_controller_scroll_get_unit(controller) == GDK_SCROLL_UNIT_SURFACE;
  double notch_s = by_pixels ? galvo_trace_view_get_pixel_s(self)
                             : galvo_controls_get_scroll_step_s(page.duration_s);

  if (held & GDK_SHIFT_MASK)
    galvo_trace_view_scroll_channels(self, (dx + dy) / 8);
  else if (!galvo_console_is_following(self->console) || dx + dy < 0)
    galvo_console_move_to(self->console, page.onset_s + (dx + dy) * notch_s);
  return GDK_EVENT_STOP;
}

void galvo_trace_view_init_input(GalvoTraceView *self)
{
  GtkGesture *drag = gtk_gesture_drag_new();
  GtkEventController *scroll =
      gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_BOTH_AXES);

  g_signal_connect_swapped(drag, "drag-begin", G_CALLBACK(on_drag_begin), self);
  g_signal_connect_swapped(drag, "drag-update", G_CALLBACK(on_drag_update), self);
  g_signal_connect_swapped(scroll, "scroll", G_CALLBACK(on_scroll), self);
  gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(drag));
  gtk_widget_add_controller(GTK_WIDGET(self), scroll);
}
