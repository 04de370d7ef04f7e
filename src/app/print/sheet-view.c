#include "app/print/sheet-view.h"

#include <math.h>

#define MARGIN_PX 16
#define ENLARGED_PX_PER_MM 5.0

typedef struct {
  GalvoPrintout *printout;
  guint page;
  double pixels_per_mm;
} Request;

struct _GalvoSheetView {
  GtkDrawingArea parent_instance;
  GalvoPrintout *printout;
  guint page;
  cairo_surface_t *image; /* of this page, though perhaps at an earlier size */
  double image_pixels_per_mm;
  gboolean rendering, failed;
};

G_DEFINE_FINAL_TYPE(GalvoSheetView, galvo_sheet_view, GTK_TYPE_DRAWING_AREA)

static guint failed_signal;

static void free_request(Request *request)
{
  galvo_printout_unref(request->printout);
  g_free(request);
}

static void render(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  const Request *request = data;
  GalvoSheetSize size = galvo_printout_get_size(request->printout, request->page);
  cairo_surface_t *image = cairo_image_surface_create(
      CAIRO_FORMAT_RGB24, (int)ceil(size.width_mm * request->pixels_per_mm),
      (int)ceil(size.height_mm * request->pixels_per_mm));
  cairo_t *cr = cairo_create(image);
  GError *error = NULL;

  cairo_set_source_rgb(cr, 1, 1, 1);
  cairo_paint(cr);
  cairo_scale(cr, request->pixels_per_mm, request->pixels_per_mm);
  gboolean drawn = galvo_printout_draw(request->printout, cr, request->page, &error);
  cairo_destroy(cr);
  if (drawn) {
    g_task_return_pointer(task, image, (GDestroyNotify)cairo_surface_destroy);
  } else {
    cairo_surface_destroy(image);
    g_task_return_error(task, error);
  }
}

static void take_image(GObject *source, GAsyncResult *result, gpointer data)
{
  GalvoSheetView *self = GALVO_SHEET_VIEW(source);
  const Request *request = g_task_get_task_data(G_TASK(result));
  g_autoptr(GError) error = NULL;
  cairo_surface_t *image = g_task_propagate_pointer(G_TASK(result), &error);

  self->rendering = FALSE;
  if (request->printout == self->printout && request->page == self->page) {
    cairo_surface_destroy(self->image);
    self->image = g_steal_pointer(&image);
    self->image_pixels_per_mm = request->pixels_per_mm;
    self->failed = error != NULL;
    if (self->failed)
      g_signal_emit(self, failed_signal, 0, error);
  }
  cairo_surface_destroy(image);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void start_rendering(GalvoSheetView *self, double pixels_per_mm)
{
  g_autoptr(GTask) task = g_task_new(self, NULL, take_image, NULL);
  Request *request = g_new(Request, 1);

  *request = (Request){galvo_printout_ref(self->printout), self->page, pixels_per_mm};
  self->rendering = TRUE;
  g_task_set_task_data(task, request, (GDestroyNotify)free_request);
  g_task_run_in_thread(task, render);
}

static void draw(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
  GalvoSheetView *self = GALVO_SHEET_VIEW(area);

  if (self->printout == NULL)
    return;

  GalvoSheetSize size = galvo_printout_get_size(self->printout, self->page);
  double px_per_mm = fmax(0.1, fmin((width - 2 * MARGIN_PX) / size.width_mm,
                                    (height - 2 * MARGIN_PX) / size.height_mm));
  double pixels_per_mm = px_per_mm * gtk_widget_get_scale_factor(GTK_WIDGET(self));
  double sheet_width = size.width_mm * px_per_mm;
  double sheet_height = size.height_mm * px_per_mm;

  if (!self->rendering && !self->failed &&
      (self->image == NULL || self->image_pixels_per_mm != pixels_per_mm))
    start_rendering(self, pixels_per_mm);

  cairo_translate(cr, round((width - sheet_width) / 2), round((height - sheet_height) / 2));
  cairo_set_source_rgba(cr, 0, 0, 0, 0.3);
  cairo_rectangle(cr, -1, -1, sheet_width + 3, sheet_height + 4);
  cairo_fill(cr);
  cairo_set_source_rgb(cr, 1, 1, 1);
  cairo_rectangle(cr, 0, 0, sheet_width, sheet_height);
  cairo_fill(cr);
  if (self->image != NULL) {
    cairo_scale(cr, px_per_mm / self->image_pixels_per_mm, px_per_mm / self->image_pixels_per_mm);
    cairo_set_source_surface(cr, self->image, 0, 0);
    cairo_paint(cr);
  }
}

void galvo_sheet_view_show(GalvoSheetView *self, GalvoPrintout *printout, guint page,
                           gboolean enlarged)
{
  GalvoSheetSize size = galvo_printout_get_size(printout, page);
  double px_per_mm = enlarged ? ENLARGED_PX_PER_MM : 0;

  if (printout != self->printout || page != self->page) {
    galvo_printout_ref(printout);
    g_clear_pointer(&self->printout, galvo_printout_unref);
    g_clear_pointer(&self->image, cairo_surface_destroy);
    self->printout = printout;
    self->page = page;
    self->failed = FALSE;
  }
  gtk_widget_set_size_request(GTK_WIDGET(self), (int)(size.width_mm * px_per_mm) + 2 * MARGIN_PX,
                              (int)(size.height_mm * px_per_mm) + 2 * MARGIN_PX);
  gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void galvo_sheet_view_finalize(GObject *object)
{
  GalvoSheetView *self = GALVO_SHEET_VIEW(object);

  g_clear_pointer(&self->printout, galvo_printout_unref);
  g_clear_pointer(&self->image, cairo_surface_destroy);
  G_OBJECT_CLASS(galvo_sheet_view_parent_class)->finalize(object);
}

static void galvo_sheet_view_class_init(GalvoSheetViewClass *class)
{
  G_OBJECT_CLASS(class)->finalize = galvo_sheet_view_finalize;
  gtk_widget_class_set_accessible_role(GTK_WIDGET_CLASS(class), GTK_ACCESSIBLE_ROLE_IMG);
  failed_signal = g_signal_new("failed", GALVO_TYPE_SHEET_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                               NULL, G_TYPE_NONE, 1, G_TYPE_ERROR);
}

static void galvo_sheet_view_init(GalvoSheetView *self)
{
  gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(self), draw, NULL, NULL);
}
