#include "app/traces/overview.h"

#include <glib/gi18n.h>
#include <math.h>

#include "app/dialogs.h"
#include "app/screen.h"
#include "base/number.h"

enum {
  HEIGHT = 28,
  MARKS_HEIGHT = 10
};

/* What the background was drawn for. */
typedef struct {
  int width, height;
  double length_s;
  const GalvoPalette *palette;
} Look;

struct _GalvoOverview {
  GtkWidget parent;
  GalvoConsole *console;
  GskRenderNode *background; /* kept, so that a page turn moves only the thumb */
  Look look;
};

G_DEFINE_FINAL_TYPE(GalvoOverview, galvo_overview, GTK_TYPE_WIDGET)

/* A live strip grows in steps, so that its marks do not creep. */
static double length_s(GalvoOverview *self)
{
  double recorded_s = galvo_recording_get_duration_s(galvo_console_get_recording(self->console));

  if (galvo_console_get_live(self->console) != NULL)
    return 60 * exp2(ceil(log2(MAX(recorded_s, 60) / 60)));
  return MAX(recorded_s, 1e-3);
}

static void add_span(cairo_t *cr, const Look *look, GalvoSpan span, double top, double height)
{
  double left = floor(span.onset_s / look->length_s * look->width);

  cairo_rectangle(cr, CLAMP(left, 0, look->width), top,
                  CLAMP(span.duration_s / look->length_s * look->width, 1, look->width), height);
}

static void draw_marks(GalvoOverview *self, cairo_t *cr, const Look *look)
{
  const GArray *notes = galvo_notebook_get_annotations(galvo_console_get_notebook(self->console));
  g_autoptr(GArray) gaps = galvo_recording_list_gaps(galvo_console_get_recording(self->console));
  double pixel_s = look->length_s / look->width;
  double ticked_s = -INFINITY;
  double covered_s = -INFINITY;

  for (guint i = 0; i < gaps->len; i++)
    add_span(cr, look, g_array_index(gaps, GalvoSpan, i), 0, look->height);
  galvo_ink_set_alpha(cr, look->palette->gap, 0.45);
  cairo_fill(cr);

  for (guint i = 0; i < notes->len; i++) {
    const GalvoAnnotation *note = &g_array_index(notes, GalvoAnnotation, i);
    if (note->onset_s >= ticked_s + pixel_s) {
      add_span(cr, look, (GalvoSpan){note->onset_s, 0}, 0, MARKS_HEIGHT);
      ticked_s = note->onset_s;
    }
    if (note->duration_s > pixel_s && note->onset_s + note->duration_s > covered_s + pixel_s) {
      add_span(cr, look, (GalvoSpan){note->onset_s, note->duration_s}, 0, 3);
      covered_s = note->onset_s + note->duration_s;
    }
  }
  galvo_ink_set(cr, look->palette->event);
  cairo_fill(cr);
}

static void draw_axis(GalvoOverview *self, cairo_t *cr, const Look *look)
{
  static const double steps_s[] = {1, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21600, 86400};
  double size = galvo_screen_get_font_size(GTK_WIDGET(self)) * 0.72;
  double least_s = look->length_s / look->width * size * 9;
  double step_s = least_s;

  for (gsize i = G_N_ELEMENTS(steps_s); i-- > 0 && steps_s[i] >= least_s;)
    step_s = steps_s[i];
  for (int i = 0; i * step_s < look->length_s - least_s / 2; i++) {
    g_autofree char *text = galvo_number_show_duration(i * step_s);
    galvo_ink_set(cr, look->palette->firm_line);
    add_span(cr, look, (GalvoSpan){i * step_s, 0}, MARKS_HEIGHT + 2, look->height);
    cairo_fill(cr);
    galvo_ink_set(cr, look->palette->dim_text);
    galvo_ink_text(cr, i * step_s / look->length_s * look->width + 4, look->height - 1, text,
                   (GalvoTextStyle){.size = size, .align_y = 1});
  }
}

static GskRenderNode *draw_background(GalvoOverview *self, const Look *look)
{
  GskRenderNode *node = gsk_cairo_node_new(&GRAPHENE_RECT_INIT(0, 0, look->width, look->height));
  cairo_t *cr = gsk_cairo_node_get_draw_context(node);

  galvo_ink_set(cr, look->palette->paper);
  cairo_paint(cr);
  draw_axis(self, cr, look);
  draw_marks(self, cr, look);
  cairo_destroy(cr);
  return node;
}

static void galvo_overview_snapshot(GtkWidget *widget, GtkSnapshot *snapshot)
{
  GalvoOverview *self = GALVO_OVERVIEW(widget);

  if (galvo_console_get_recording(self->console) == NULL)
    return;

  Look look = {gtk_widget_get_width(widget), gtk_widget_get_height(widget), length_s(self),
               galvo_screen_get_palette()};
  if (look.width != self->look.width || look.height != self->look.height ||
      look.length_s != self->look.length_s || look.palette != self->look.palette)
    g_clear_pointer(&self->background, gsk_render_node_unref);
  if (self->background == NULL)
    self->background = draw_background(self, &look);
  self->look = look;
  gtk_snapshot_append_node(snapshot, self->background);

  GalvoSpan page = galvo_console_get_page(self->console);
  double width = CLAMP(round(page.duration_s / look.length_s * look.width), 4, look.width);
  double left = MIN(floor(page.onset_s / look.length_s * look.width), look.width - 4);
  GdkRGBA wash = galvo_screen_rgba(look.palette->selection, 0.22);
  GdkRGBA edge = galvo_screen_rgba(look.palette->selection, 1);
  gtk_snapshot_append_color(snapshot, &wash, &GRAPHENE_RECT_INIT(left, 0, width, look.height));
  gtk_snapshot_append_color(snapshot, &edge, &GRAPHENE_RECT_INIT(left, look.height - 3, width, 3));
}

static void redraw(GalvoOverview *self)
{
  g_clear_pointer(&self->background, gsk_render_node_unref);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void on_drag(GalvoOverview *self, double dx, double dy, GtkGestureDrag *gesture)
{
  double x = 0;

  gtk_gesture_drag_get_start_point(gesture, &x, NULL);
  if (galvo_console_get_recording(self->console) == NULL)
    return;

  double page_s = galvo_console_get_page(self->console).duration_s;
  double start_s = (x + dx) / gtk_widget_get_width(GTK_WIDGET(self)) * length_s(self) - page_s / 2;
  galvo_console_move_to(self->console, page_s >= 4 ? round(start_s) : start_s);
}

static void on_press(GalvoOverview *self, double x, double y, GtkGestureDrag *gesture)
{
  on_drag(self, 0, 0, gesture);
}

static void galvo_overview_finalize(GObject *object)
{
  g_clear_pointer(&GALVO_OVERVIEW(object)->background, gsk_render_node_unref);
  G_OBJECT_CLASS(galvo_overview_parent_class)->finalize(object);
}

static void galvo_overview_class_init(GalvoOverviewClass *class)
{
  G_OBJECT_CLASS(class)->finalize = galvo_overview_finalize;
  GTK_WIDGET_CLASS(class)->snapshot = galvo_overview_snapshot;
  gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(class), "overview");
  gtk_widget_class_set_accessible_role(GTK_WIDGET_CLASS(class), GTK_ACCESSIBLE_ROLE_IMG);
}

static void galvo_overview_init(GalvoOverview *self)
{
  GtkGesture *drag = gtk_gesture_drag_new();

  g_signal_connect_swapped(drag, "drag-begin", G_CALLBACK(on_press), self);
  g_signal_connect_swapped(drag, "drag-update", G_CALLBACK(on_drag), self);
  gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(drag));
  galvo_set_accessible_name(GTK_WIDGET(self), _("Overview of the whole record"));
  galvo_screen_follow_style(GTK_WIDGET(self));
}

GtkWidget *galvo_overview_new(GalvoConsole *console)
{
  GalvoOverview *self = g_object_new(GALVO_TYPE_OVERVIEW, "hexpand", TRUE, "height-request", HEIGHT,
                                     "overflow", GTK_OVERFLOW_HIDDEN, NULL);

  self->console = console;
  g_object_connect(console, "swapped-object-signal::opened", redraw, self,
                   "swapped-object-signal::annotations-changed", redraw, self,
                   "swapped-object-signal::moved", gtk_widget_queue_draw, self, NULL);
  return GTK_WIDGET(self);
}
