#include "paper/page.h"

enum {
  MAX_PARTS = 4
};

/* A thread is worth starting for about this many samples. */
static const double SAMPLES_PER_PART = 1e6;

/* Some adjacent columns of the page, which one thread traces. */
typedef struct {
  GalvoPen *pen;
  GalvoColumns *columns;
  guint first, count;
  double start_s;
  GCancellable *cancellable;
  GError *error;
} Part;

static gpointer trace_part(gpointer data)
{
  Part *part = data;

  if (galvo_pen_move_to(part->pen, part->start_s, &part->error))
    galvo_pen_trace(part->pen, part->columns, part->first, part->count, part->cancellable,
                    &part->error);
  return NULL;
}

static guint count_parts(const GalvoCanvas *canvas, const GalvoPen *pen)
{
  double samples = canvas->geometry.width / canvas->geometry.pixels_per_s *
                   galvo_stream_get_rate_hz(galvo_pen_get_stream(pen)) *
                   canvas->lanes->derivation->n_channels;

  return (guint)CLAMP(samples / SAMPLES_PER_PART, 1, MIN(g_get_num_processors(), MAX_PARTS));
}

static gboolean trace_page(const GalvoCanvas *canvas, double start_s, GalvoColumns *columns,
                           GCancellable *cancellable, GError **error)
{
  double per_s = canvas->geometry.pixels_per_s;
  GalvoPen *first_pen = galvo_pen_new(canvas->recording, canvas->view, per_s);
  guint n_parts = count_parts(canvas, first_pen);
  Part parts[MAX_PARTS];
  GThread *threads[MAX_PARTS] = {NULL};
  gboolean done = TRUE;

  for (guint i = n_parts; i-- > 0;) {
    guint first = columns->n_columns * i / n_parts;
    parts[i] = (Part){
        .pen = i == 0 ? first_pen : galvo_pen_new(canvas->recording, canvas->view, per_s),
        .columns = columns,
        .first = first,
        .count = columns->n_columns * (i + 1) / n_parts - first,
        .start_s = start_s + first / per_s,
        .cancellable = cancellable,
    };
    if (i > 0)
      threads[i] = g_thread_new("page", trace_part, &parts[i]);
    else
      trace_part(&parts[i]);
  }

  for (guint i = 0; i < n_parts; i++) {
    g_clear_pointer(&threads[i], g_thread_join);
    galvo_pen_free(parts[i].pen);
    if (parts[i].error != NULL) {
      g_propagate_error(done ? error : NULL, parts[i].error);
      done = FALSE;
    }
  }
  return done;
}

GBytes *galvo_page_render(const GalvoCanvas *canvas, double start_s, const GArray *annotations,
                          GCancellable *cancellable, GError **error)
{
  int width = canvas->geometry.width;
  int height = canvas->geometry.height;
  g_autoptr(GalvoColumns) columns =
      galvo_columns_new(canvas->lanes->derivation->n_channels, (guint)width);

  if (!trace_page(canvas, start_s, columns, cancellable, error))
    return NULL;

  g_autoptr(GArray) gaps = galvo_recording_list_gaps(canvas->recording);
  GalvoScene scene = galvo_canvas_get_scene(canvas, start_s);
  gsize count = (gsize)width * (gsize)height;
  guint32 *pixels = g_new(guint32, count);

  scene.annotations = annotations;
  scene.gaps = gaps;
  galvo_canvas_paint(canvas, &scene, columns, (GalvoPixels){pixels, width, height, (gsize)width}, 0,
                     width);
  return g_bytes_new_take(pixels, count * sizeof *pixels);
}
