#include "paper/print/trace-line.h"

#include <math.h>

#include "signal/block.h"

#define COLUMN_MM 0.1
#define PEN_MM 0.18

enum {
  SAMPLES_PER_READ = 4096
};

/* A y of NAN lifts the pen. */
typedef struct {
  double x, y;
} Point;

typedef struct {
  GArray *points;
  gboolean pen_down;
  gboolean column_open;
  double column;
  Point top, bottom; /* of the open column */
} Line;

static void close_column(Line *line)
{
  if (!line->column_open)
    return;

  gboolean top_first = line->top.x <= line->bottom.x;
  g_array_append_vals(line->points, top_first ? &line->top : &line->bottom, 1);
  if (line->top.x != line->bottom.x)
    g_array_append_vals(line->points, top_first ? &line->bottom : &line->top, 1);
  line->column_open = FALSE;
}

static void add_sample(Line *line, Point point, double column)
{
  if (isnan(point.y)) {
    close_column(line);
    if (line->pen_down)
      g_array_append_val(line->points, point);
    line->pen_down = FALSE;
  } else if (!line->column_open || column != line->column) {
    close_column(line);
    *line = (Line){line->points, TRUE, TRUE, column, point, point};
  } else if (point.y < line->top.y) {
    line->top = point;
  } else if (point.y > line->bottom.y) {
    line->bottom = point;
  }
}

static void add_samples(Line *line, const GalvoScene *scene, const GalvoLane *lane,
                        const double *values, gint64 first, gsize count, double rate_hz)
{
  /* Cairo's coordinates are fixed-point, and wrap when they are far off the page. */
  double reach = 10 * scene->height;

  for (gsize i = 0; i < count; i++) {
    double x = ((double)(first + (gint64)i) / rate_hz - scene->start_s) * scene->units_per_s;
    double y = isnan(values[i]) ? NAN : galvo_lane_place(lane, values[i]);

    add_sample(line, (Point){CLAMP(x, -reach, reach), CLAMP(y, -reach, reach)},
               floor(x / (COLUMN_MM * scene->units_per_mm)));
  }
}

static void stroke_line(cairo_t *cr, Line *line)
{
  close_column(line);
  cairo_new_path(cr);
  for (guint i = 0; i < line->points->len; i++) {
    Point point = g_array_index(line->points, Point, i);
    if (isnan(point.y))
      cairo_new_sub_path(cr);
    else
      cairo_line_to(cr, point.x, point.y);
  }
  cairo_stroke(cr);
}

static gboolean read_lines(Line *lines, const GalvoScene *scene, GalvoStream *stream, double end_s,
                           GError **error)
{
  const GalvoLaneList *lanes = scene->lanes;
  g_autoptr(GalvoBlock) block = galvo_block_new(lanes->derivation->n_channels, SAMPLES_PER_READ);
  double rate_hz = galvo_stream_get_rate_hz(stream);
  gint64 first = (gint64)floor(scene->start_s * rate_hz + 1e-6);
  gint64 end = MIN((gint64)ceil(end_s * rate_hz - 1e-6) + 1, galvo_stream_count_samples(stream));

  if (first < end && !galvo_stream_seek(stream, first, error))
    return FALSE;
  for (gint64 at = first; at < end; at += SAMPLES_PER_READ) {
    gsize count = (gsize)MIN(end - at, SAMPLES_PER_READ);
    if (!galvo_stream_read(stream, count, block->rows, error))
      return FALSE;
    for (guint i = 0; i < lanes->n_lanes; i++)
      add_samples(&lines[i], scene, &lanes->lanes[i], block->rows[lanes->lanes[i].channel], at,
                  count, rate_hz);
  }
  return TRUE;
}

gboolean galvo_trace_lines_draw(cairo_t *cr, const GalvoScene *scene, GalvoStream *stream,
                                double end_s, GError **error)
{
  guint n_lanes = scene->lanes->n_lanes;
  g_autofree Line *lines = g_new0(Line, n_lanes);

  for (guint i = 0; i < n_lanes; i++)
    lines[i].points = g_array_new(FALSE, FALSE, sizeof(Point));
  gboolean read = read_lines(lines, scene, stream, end_s, error);

  cairo_save(cr);
  cairo_rectangle(cr, 0, 0, (end_s - scene->start_s) * scene->units_per_s, scene->height);
  cairo_clip(cr);
  cairo_set_line_width(cr, PEN_MM * scene->units_per_mm);
  /* A mitre would draw a sharp peak taller than it is. */
  cairo_set_line_join(cr, CAIRO_LINE_JOIN_BEVEL);
  for (guint i = 0; i < n_lanes; i++) {
    galvo_ink_set(cr, galvo_lane_get_colour(&scene->lanes->lanes[i], scene->palette));
    if (read)
      stroke_line(cr, &lines[i]);
    g_array_unref(lines[i].points);
  }
  cairo_restore(cr);
  return read;
}
