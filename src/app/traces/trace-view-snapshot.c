/* Puts the labels, the page or sweep, and the selection on the screen. */
#include <math.h>

#include "app/renderer.h"
#include "app/screen.h"
#include "app/traces/trace-view-private.h"

static GskRenderNode *draw_labels(const GalvoCanvas *canvas, int width)
{
  GalvoScene scene = galvo_canvas_get_scene(canvas, 0);
  int height = canvas->geometry.height;
  gsize stride = (gsize)width * sizeof(guint32);
  guint8 *pixels = g_malloc_n((gsize)height, stride);
  cairo_surface_t *surface =
      cairo_image_surface_create_for_data(pixels, CAIRO_FORMAT_ARGB32, width, height, (int)stride);
  cairo_t *cr = cairo_create(surface);
  guint n_channels = canvas->lanes->derivation->n_channels;

  galvo_ink_set(cr, scene.palette->paper);
  cairo_paint(cr);
  cairo_translate(cr, width, 0);
  galvo_scenery_draw_labels(cr, &scene, width);
  galvo_ink_set(cr, scene.palette->firm_line);
  cairo_rectangle(cr, -scene.line_width, 0, scene.line_width, height);
  cairo_fill(cr);
  if (canvas->lanes->n_lanes < n_channels) {
    g_autofree char *text =
        g_strdup_printf("%u–%u / %u", canvas->geometry.first_channel + 1,
                        canvas->geometry.first_channel + canvas->lanes->n_lanes, n_channels);
    galvo_ink_set(cr, scene.palette->warning);
    galvo_ink_text(cr, -width / 2.0, scene.font_size * 0.8, text,
                   (GalvoTextStyle){scene.font_size * 0.85, TRUE, 0.5, 0.5});
  }
  cairo_destroy(cr);
  cairo_surface_destroy(surface);

  g_autoptr(GBytes) bytes = g_bytes_new_take(pixels, (gsize)height * stride);
  return galvo_renderer_new_node(bytes, -width, width, height);
}

static void append_box(GtkSnapshot *snapshot, GdkRGBA colour, double x, double y, double width,
                       double height)
{
  gtk_snapshot_append_color(snapshot, &colour, &GRAPHENE_RECT_INIT(x, y, width, height));
}

static void append_selection(GalvoTraceView *self, GtkSnapshot *snapshot,
                             const GalvoShownPage *page)
{
  const GalvoGeometry *geometry = &page->canvas->geometry;
  GalvoColour colour = geometry->palette->selection;
  GalvoSpan span;

  if (!galvo_console_get_selection(self->console, &span))
    return;

  double left = floor((span.onset_s - page->start_s) * geometry->pixels_per_s);
  double right = floor((span.onset_s + span.duration_s - page->start_s) * geometry->pixels_per_s);
  if (right < 0 || left > geometry->width)
    return;
  append_box(snapshot, galvo_screen_rgba(colour, 0.13), MAX(left, 0), 0,
             MIN(right, geometry->width) - MAX(left, 0), geometry->height);
  if (left >= 0)
    append_box(snapshot, galvo_screen_rgba(colour, 1), left, 0, geometry->scale, geometry->height);
  append_box(snapshot, galvo_screen_rgba(colour, 1), right, 0, geometry->scale, geometry->height);
}

static void append_chosen_lane(GalvoTraceView *self, GtkSnapshot *snapshot,
                               const GalvoCanvas *canvas)
{
  const GalvoLane *lane =
      galvo_lane_list_find_channel(canvas->lanes, galvo_console_get_channel(self->console));
  GalvoColour colour = canvas->geometry.palette->selection;

  if (lane == NULL || self->main != NULL)
    return;

  double top = floor(lane->top);
  double height = MAX(floor(lane->bottom) - top, 2);
  append_box(snapshot, galvo_screen_rgba(colour, 0.09), -self->labels_width, top,
             self->labels_width + canvas->geometry.width, height);
  append_box(snapshot, galvo_screen_rgba(colour, 1), -3 * canvas->geometry.scale, top,
             3 * canvas->geometry.scale, height);
}

void galvo_trace_view_snapshot(GtkWidget *widget, GtkSnapshot *snapshot)
{
  GalvoTraceView *self = GALVO_TRACE_VIEW(widget);
  const GalvoShownPage *page = self->tiles == NULL ? galvo_pager_get_page(self->pager) : NULL;
  /* Labels and traces change together, so that no trace is ever under another's name. */
  GalvoCanvas *canvas = page != NULL ? page->canvas : self->canvas;
  float scale = (float)gtk_widget_get_scale_factor(widget);

  if (canvas != self->canvas || (page == NULL && self->tiles == NULL))
    append_box(snapshot, galvo_screen_rgba(galvo_screen_get_palette()->paper, 1), 0, 0,
               gtk_widget_get_width(widget), gtk_widget_get_height(widget));
  if (canvas == NULL)
    return;
  if (self->labelled != canvas) {
    g_clear_pointer(&self->labelled, galvo_canvas_unref);
    g_clear_pointer(&self->labels, gsk_render_node_unref);
    self->labelled = galvo_canvas_ref(canvas);
    self->labels = draw_labels(canvas, self->labels_width);
  }

  graphene_rect_t labels;
  gsk_render_node_get_bounds(self->labels, &labels);
  gtk_snapshot_scale(snapshot, 1 / scale, 1 / scale);
  gtk_snapshot_translate(snapshot, &GRAPHENE_POINT_INIT(labels.size.width, 0));
  gtk_snapshot_append_node(snapshot, self->labels);
  if (self->tiles != NULL)
    galvo_sweep_tiles_snapshot(self->tiles, snapshot);
  if (page != NULL) {
    gtk_snapshot_append_node(snapshot, page->node);
    append_selection(self, snapshot, page);
  }
  append_chosen_lane(self, snapshot, canvas);
}
