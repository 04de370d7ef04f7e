#include "app/trends/trend-view.h"

#include <math.h>

#include "app/screen.h"

#define FONT_SHARE 0.85 /* of the window's text size */
#define KEY_STEP 0.01   /* of the record */

enum {
  SMALL_SCREEN_HEIGHT = 900
};

struct _GalvoTrendView {
  GtkWidget parent;

  GalvoConsole *console;
  GalvoTrendTracker *tracker;
  double pointed_s; /* NAN while the pointer is elsewhere */
  /* The chart is drawn once, so that a page turn only moves a mark over it. */
  GalvoTrendLook look;
  GdkTexture *texture;
};

G_DEFINE_FINAL_TYPE(GalvoTrendView, galvo_trend_view, GTK_TYPE_WIDGET)

static guint pointed_signal;

/* Live, the axis has room to spare, so that the chart fills up and seldom shifts. */
static double choose_axis_s(GalvoTrendView *self)
{
  static const double live_minutes[] = {2, 5, 10, 20, 30, 60, 120, 240, 360, 720};
  GalvoRecording *recording = galvo_console_get_recording(self->console);
  double duration_s = recording != NULL ? galvo_recording_get_duration_s(recording) : 0;

  if (galvo_console_get_live(self->console) == NULL)
    return fmax(duration_s, 1);
  for (gsize i = 0; i < G_N_ELEMENTS(live_minutes); i++)
    if (duration_s < 60 * live_minutes[i])
      return 60 * live_minutes[i];
  return 12 * 3600 * ceil(duration_s / (12 * 3600));
}

static GalvoPlotBox get_box(GalvoTrendView *self)
{
  return (GalvoPlotBox){0, 0, gtk_widget_get_width(GTK_WIDGET(self)),
                        gtk_widget_get_height(GTK_WIDGET(self))};
}

static GdkTexture *draw_chart(GalvoTrendView *self, int width, int height, int scale)
{
  const GalvoTrends *trends =
      self->tracker != NULL ? galvo_trend_tracker_get_trends(self->tracker) : NULL;
  cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width, height);
  cairo_t *cr = cairo_create(surface);

  cairo_scale(cr, scale, scale);
  galvo_ink_set(cr, self->look.palette->paper);
  cairo_paint(cr);
  if (trends != NULL)
    galvo_trend_chart_draw(trends, &self->look, cr, get_box(self));
  cairo_destroy(cr);
  cairo_surface_flush(surface);

  gsize stride = (gsize)cairo_image_surface_get_stride(surface);
  g_autoptr(GBytes) bytes =
      g_bytes_new_with_free_func(cairo_image_surface_get_data(surface), stride * height,
                                 (GDestroyNotify)cairo_surface_destroy, surface);

  return gdk_memory_texture_new(width, height, GDK_MEMORY_DEFAULT, bytes, stride);
}

static void refresh_texture(GalvoTrendView *self)
{
  GtkWidget *widget = GTK_WIDGET(self);
  int scale = gtk_widget_get_scale_factor(widget);
  int width = scale * gtk_widget_get_width(widget), height = scale * gtk_widget_get_height(widget);
  GalvoTrendLook look = {galvo_screen_get_palette(),
                         FONT_SHARE * galvo_screen_get_font_size(widget), self->look.rows,
                         choose_axis_s(self)};

  if (self->texture != NULL && gdk_texture_get_width(self->texture) == width &&
      gdk_texture_get_height(self->texture) == height && look.palette == self->look.palette &&
      look.font_size == self->look.font_size && look.duration_s == self->look.duration_s)
    return;
  self->look = look;
  g_clear_object(&self->texture);
  self->texture = draw_chart(self, width, height, scale);
}

static void add_rectangle(GtkSnapshot *snapshot, GdkRGBA colour, GalvoPlotBox box)
{
  gtk_snapshot_append_color(
      snapshot, &colour,
      &GRAPHENE_RECT_INIT((float)box.x, (float)box.y, (float)box.width, (float)box.height));
}

/* Two upright lines, each with a pale edge so that it shows on the spectra too. */
static void mark_page(GalvoTrendView *self, GtkSnapshot *snapshot)
{
  const GalvoPalette *palette = self->look.palette;
  GalvoPlotBox area = galvo_trend_chart_get_area(&self->look, get_box(self));
  GalvoSpan page = galvo_console_get_page(self->console);
  double from = CLAMP(page.onset_s / self->look.duration_s, 0, 1);
  double to = CLAMP((page.onset_s + page.duration_s) / self->look.duration_s, 0, 1);
  double left = round(area.x + from * area.width) - 2, right = round(area.x + to * area.width);
  const double lines[] = {left, fmax(right, left + 4)};
  double bottom = round(area.y + area.height);

  if (galvo_console_is_following(self->console))
    return;
  for (gsize i = 0; i < G_N_ELEMENTS(lines); i++) {
    add_rectangle(snapshot, galvo_screen_rgba(palette->paper, 0.8),
                  (GalvoPlotBox){lines[i] - 1, 0, 4, bottom});
    add_rectangle(snapshot, galvo_screen_rgba(palette->selection, 1),
                  (GalvoPlotBox){lines[i], 0, 2, bottom});
  }
  add_rectangle(snapshot, galvo_screen_rgba(palette->selection, 1),
                (GalvoPlotBox){left, 0, lines[1] + 2 - left, 3});
  add_rectangle(snapshot, galvo_screen_rgba(palette->selection, 1),
                (GalvoPlotBox){left, bottom, lines[1] + 2 - left, 2});
}

static void snapshot_view(GtkWidget *widget, GtkSnapshot *snapshot)
{
  GalvoTrendView *self = GALVO_TREND_VIEW(widget);
  GalvoPlotBox box = get_box(self);

  if (box.width < 1 || box.height < 1)
    return;
  refresh_texture(self);
  gtk_snapshot_append_texture(snapshot, self->texture,
                              &GRAPHENE_RECT_INIT(0, 0, (float)box.width, (float)box.height));
  mark_page(self, snapshot);
}

static gboolean is_on_small_screen(GtkWidget *widget)
{
  GtkNative *native = gtk_widget_get_native(widget);
  GdkSurface *surface = native != NULL ? gtk_native_get_surface(native) : NULL;
  GdkMonitor *monitor =
      surface != NULL ? gdk_display_get_monitor_at_surface(gtk_widget_get_display(widget), surface)
                      : NULL;
  GdkRectangle geometry = {.height = SMALL_SCREEN_HEIGHT};

  if (monitor != NULL)
    gdk_monitor_get_geometry(monitor, &geometry);
  return geometry.height < SMALL_SCREEN_HEIGHT;
}

static void measure(GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum,
                    int *natural, int *minimum_baseline, int *natural_baseline)
{
  GalvoTrendLook look = GALVO_TREND_VIEW(widget)->look;

  look.font_size = FONT_SHARE * galvo_screen_get_font_size(widget);

  double height = galvo_trend_chart_get_height(&look);

  *minimum = *natural = 0;
  if (orientation == GTK_ORIENTATION_VERTICAL) {
    *minimum = (int)(0.75 * height);
    *natural = is_on_small_screen(widget) ? *minimum : (int)height;
  }
}

static double find_time_s(GalvoTrendView *self, double x)
{
  GalvoPlotBox area = galvo_trend_chart_get_area(&self->look, get_box(self));

  return CLAMP((x - area.x) / area.width, 0, 1) * self->look.duration_s;
}

static void go_to(GalvoTrendView *self, double time_s)
{
  GalvoRecording *recording = galvo_console_get_recording(self->console);
  double page_s = galvo_console_get_page(self->console).duration_s;
  double start_s = time_s - page_s / 2;

  if (recording == NULL)
    return;
  if (galvo_console_get_live(self->console) != NULL &&
      time_s >= galvo_recording_get_duration_s(recording))
    galvo_console_follow(self->console);
  else
    galvo_console_move_to(self->console, page_s >= 4 ? round(start_s) : start_s);
}

static void on_drag_begin(GalvoTrendView *self, double x)
{
  go_to(self, find_time_s(self, x));
}

static void on_drag_update(GalvoTrendView *self, double dx, double dy, GtkGestureDrag *gesture)
{
  double x = 0;

  if (gtk_gesture_drag_get_start_point(gesture, &x, NULL))
    go_to(self, find_time_s(self, x + dx));
}

static void point_at(GalvoTrendView *self, double time_s)
{
  self->pointed_s = time_s;
  g_signal_emit(self, pointed_signal, 0);
}

static void on_motion(GalvoTrendView *self, double x)
{
  point_at(self, find_time_s(self, x));
}

static void on_leave(GalvoTrendView *self)
{
  point_at(self, NAN);
}

static gboolean step(GtkWidget *widget, GVariant *arguments, gpointer data)
{
  GalvoTrendView *self = GALVO_TREND_VIEW(widget);
  GalvoSpan page = galvo_console_get_page(self->console);
  double step_s = fmax(2, KEY_STEP * self->look.duration_s);

  self->pointed_s = NAN;
  go_to(self, page.onset_s + page.duration_s / 2 + g_variant_get_int32(arguments) * step_s);
  return TRUE;
}

double galvo_trend_view_get_time_s(GalvoTrendView *self)
{
  return isnan(self->pointed_s) ? galvo_console_get_now_s(self->console) : self->pointed_s;
}

void galvo_trend_view_show(GalvoTrendView *self, GalvoTrendTracker *tracker, GalvoTrendRows rows)
{
  if (rows != self->look.rows)
    gtk_widget_queue_resize(GTK_WIDGET(self));
  self->look.rows = rows;
  g_set_object(&self->tracker, tracker);
  g_clear_object(&self->texture);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

void galvo_trend_view_set_console(GalvoTrendView *self, GalvoConsole *console)
{
  g_set_object(&self->console, console);
  g_signal_connect_object(console, "moved", G_CALLBACK(gtk_widget_queue_draw), self,
                          G_CONNECT_SWAPPED);
}

static void finalize(GObject *object)
{
  GalvoTrendView *self = GALVO_TREND_VIEW(object);

  g_clear_object(&self->console);
  g_clear_object(&self->tracker);
  g_clear_object(&self->texture);
  G_OBJECT_CLASS(galvo_trend_view_parent_class)->finalize(object);
}

static void galvo_trend_view_class_init(GalvoTrendViewClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->finalize = finalize;
  widget_class->snapshot = snapshot_view;
  widget_class->measure = measure;
  gtk_widget_class_set_css_name(widget_class, "trend-view");
  gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_IMG);
  gtk_widget_class_add_binding(widget_class, GDK_KEY_Left, 0, step, "i", -1);
  gtk_widget_class_add_binding(widget_class, GDK_KEY_Right, 0, step, "i", 1);
  gtk_widget_class_add_binding(widget_class, GDK_KEY_Left, GDK_SHIFT_MASK, step, "i", -10);
  gtk_widget_class_add_binding(widget_class, GDK_KEY_Right, GDK_SHIFT_MASK, step, "i", 10);
  pointed_signal = g_signal_new("pointed", G_TYPE_FROM_CLASS(class), G_SIGNAL_RUN_LAST, 0, NULL,
                                NULL, NULL, G_TYPE_NONE, 0);
}

static void galvo_trend_view_init(GalvoTrendView *self)
{
  GtkWidget *widget = GTK_WIDGET(self);
  GtkGesture *drag = gtk_gesture_drag_new();
  GtkEventController *motion = gtk_event_controller_motion_new();

  self->pointed_s = NAN;
  g_signal_connect_swapped(drag, "drag-begin", G_CALLBACK(on_drag_begin), self);
  g_signal_connect_swapped(drag, "drag-update", G_CALLBACK(on_drag_update), self);
  g_signal_connect_swapped(motion, "motion", G_CALLBACK(on_motion), self);
  g_signal_connect_swapped(motion, "leave", G_CALLBACK(on_leave), self);
  gtk_widget_add_controller(widget, GTK_EVENT_CONTROLLER(drag));
  gtk_widget_add_controller(widget, motion);
  gtk_widget_set_focusable(widget, TRUE);
  gtk_widget_set_cursor_from_name(widget, "pointer");
  galvo_screen_follow_style(widget);
}
