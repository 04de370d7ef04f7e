/* The traces and bars of the last few seconds, or of a chosen place in a stored recording. */
#include "app/checks/panel-parts.h"
#include "app/dialogs.h"
#include "app/jaw/page.h"
#include "app/screen.h"
#include "paper/jaw/meters.h"

enum {
  FRAME_MS = 40
};

#define WINDOW_S 5.0
#define REJUDGE_S 2.0 /* how often the mains and the sites' states are judged anew */

static void draw(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer page)
{
  GalvoJawPage *self = page;
  GalvoJawMeters meters = {
      self->traces,
      galvo_screen_get_palette(),
      galvo_screen_get_font_size(GTK_WIDGET(area)),
      galvo_jaw_page_get_sets(self),
      g_settings_get_double(self->settings, "range"),
      gtk_adjustment_get_value(self->dead_band),
      gtk_toggle_button_get_active(self->large),
  };

  galvo_ink_set(cr, meters.palette->paper);
  cairo_paint(cr);
  if (self->traces != NULL) {
    galvo_jaw_meters_draw(&meters, cr, width, height);
  } else if (self->unreadable != NULL) {
    galvo_ink_set(cr, meters.palette->alarm);
    galvo_ink_text(cr, width / 2.0, height / 2.0, self->unreadable->message,
                   (GalvoTextStyle){meters.font_size, TRUE, 0.5, 0.5, width});
  }
}

static void follow_signals(GalvoJawPage *self, double now_s)
{
  GalvoJawWiring wiring = galvo_jaw_page_get_wiring(self);
  double start_s = floor(now_s / GALVO_JAW_TICK_S) * GALVO_JAW_TICK_S - WINDOW_S;

  g_clear_error(&self->unreadable);
  if (self->traces != NULL && now_s < self->traces_read_s + REJUDGE_S) {
    long n_ticks = lround((start_s - self->traces->start_s) / GALVO_JAW_TICK_S);

    if (n_ticks <= 0)
      return;
    if (!galvo_jaw_traces_slide(self->traces, (gsize)n_ticks, &self->unreadable))
      g_clear_pointer(&self->traces, galvo_jaw_traces_free);
  } else {
    g_clear_pointer(&self->traces, galvo_jaw_traces_free);
    self->traces = galvo_jaw_traces_read(galvo_console_get_recording(self->console), &wiring,
                                         (GalvoSpan){start_s, WINDOW_S},
                                         galvo_jaw_page_get_notch_hz(self), &self->unreadable);
    self->traces_read_s = now_s;

    g_autofree char *levels = self->traces != NULL ? galvo_jaw_meters_describe(self->traces)
                                                   : g_strdup(self->unreadable->message);
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->meters),
                                   GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, levels, -1);
    galvo_jaw_tests_show_prompt(self);
  }
  gtk_widget_queue_draw(GTK_WIDGET(self->meters));
}

static gboolean on_frame(GalvoJawPage *self)
{
  GalvoLiveSession *live = galvo_console_get_live(self->console);
  gboolean in_sight = gtk_widget_get_mapped(GTK_WIDGET(self));

  if (live == NULL || !(in_sight || self->guiding)) {
    self->frame_source = 0;
    return G_SOURCE_REMOVE;
  }

  double now_s = galvo_live_session_get_now_s(live);
  galvo_jaw_tests_advance(self, now_s);
  if (in_sight) {
    follow_signals(self, now_s);
    galvo_jaw_sites_check(self, now_s);
  }
  return G_SOURCE_CONTINUE;
}

void galvo_jaw_live_restart(GalvoJawPage *self)
{
  g_clear_pointer(&self->traces, galvo_jaw_traces_free);
  if (self->filling || galvo_console_get_recording(self->console) == NULL ||
      !gtk_widget_get_mapped(GTK_WIDGET(self)))
    return;

  if (galvo_console_get_live(self->console) == NULL) {
    follow_signals(self, gtk_adjustment_get_value(self->position));
    galvo_jaw_sites_check(self, gtk_adjustment_get_value(self->position));
  } else if (self->frame_source == 0) {
    /* No higher than drawing, which on a slow machine would otherwise never get its turn. */
    self->frame_source =
        g_timeout_add_full(GDK_PRIORITY_REDRAW, FRAME_MS, G_SOURCE_FUNC(on_frame), self, NULL);
  }
}

void galvo_jaw_live_init(GalvoJawPage *self)
{
  static const double ranges_uv[] = {25, 50, 100, 250, 500, 1000, 0};
  GCallback redraw = G_CALLBACK(gtk_widget_queue_draw);

  galvo_bind_choices(self->range, ranges_uv, "µV", 1, self->settings, "range");
  gtk_drawing_area_set_draw_func(self->meters, draw, self, NULL);
  galvo_screen_follow_style(GTK_WIDGET(self->meters));
  galvo_follow(self->settings, "changed", redraw, self->meters);
  galvo_follow(self->large, "toggled", redraw, self->meters);
  galvo_follow(self->position, "value-changed", G_CALLBACK(galvo_jaw_live_restart), self);
}
