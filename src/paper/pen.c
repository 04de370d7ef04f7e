#include "paper/pen.h"

#include <math.h>
#include <string.h>

#include "signal/block.h"

enum {
  CHUNK_SAMPLES = 2048,
  CHUNK_COLUMNS = 256,
};

struct GalvoPen {
  GalvoStream *stream;
  double samples_per_column;
  double origin_sample; /* where column 0 starts, between samples or on one */
  gint64 next_column;
  GalvoBlock *block; /* holds the samples from @held_first up to the stream's position */
  gint64 held_first;
  double **tails; /* where the next samples of each row go */
};

/* Where a column's edge lies in the block: @share of the way from @sample to the next. */
typedef struct {
  gsize sample;
  double share;
} Edge;

GalvoColumns *galvo_columns_new(guint n_channels, guint n_columns)
{
  gsize count = (gsize)n_channels * n_columns;
  GalvoColumns *columns = g_new(GalvoColumns, 1);

  *columns = (GalvoColumns){n_channels, n_columns, g_new(GalvoExtent, count)};
  for (gsize i = 0; i < count; i++)
    columns->extents[i] = (GalvoExtent){INFINITY, -INFINITY};
  return columns;
}

void galvo_columns_free(GalvoColumns *columns)
{
  g_free(columns->extents);
  g_free(columns);
}

GalvoPen *galvo_pen_new(GalvoRecording *recording, const GalvoView *view, double columns_per_s)
{
  GalvoPen *pen = g_new0(GalvoPen, 1);

  pen->stream = galvo_stream_new(recording, view);
  pen->samples_per_column = galvo_stream_get_rate_hz(pen->stream) / columns_per_s;

  guint n_channels = galvo_stream_get_derivation(pen->stream)->n_channels;
  pen->block = galvo_block_new(n_channels, (gsize)MAX(CHUNK_SAMPLES, pen->samples_per_column) + 4);
  pen->tails = g_new(double *, n_channels);
  return pen;
}

void galvo_pen_free(GalvoPen *pen)
{
  galvo_stream_free(pen->stream);
  galvo_block_free(pen->block);
  g_free(pen->tails);
  g_free(pen);
}

GalvoStream *galvo_pen_get_stream(const GalvoPen *pen)
{
  return pen->stream;
}

gboolean galvo_pen_move_to(GalvoPen *pen, double start_s, GError **error)
{
  pen->origin_sample = start_s * galvo_stream_get_rate_hz(pen->stream);
  pen->next_column = 0;
  pen->held_first = (gint64)floor(pen->origin_sample);
  return galvo_stream_seek(pen->stream, pen->held_first, error);
}

static double edge_sample(const GalvoPen *pen, gint64 column)
{
  return pen->origin_sample + (double)column * pen->samples_per_column;
}

gint64 galvo_pen_count_ready(const GalvoPen *pen)
{
  double last_edge = (double)galvo_stream_count_samples(pen->stream) - 2;
  double columns = floor((last_edge - pen->origin_sample) / pen->samples_per_column);

  return MAX((gint64)columns - pen->next_column, 0);
}

/* Makes the block hold samples @first to @last, keeping those that it has already. */
static gboolean hold(GalvoPen *pen, gint64 first, gint64 last, GError **error)
{
  gint64 position = galvo_stream_tell(pen->stream);
  gsize kept = (gsize)(position - first);

  for (guint row = 0; row < pen->block->n_rows; row++) {
    double *samples = pen->block->rows[row];
    memmove(samples, samples + (first - pen->held_first), kept * sizeof *samples);
    pen->tails[row] = samples + kept;
  }
  pen->held_first = first;
  return last < position ||
         galvo_stream_read(pen->stream, (gsize)(last + 1 - position), pen->tails, error);
}

static inline double value_at(const double *samples, Edge edge)
{
  return samples[edge.sample] + edge.share * (samples[edge.sample + 1] - samples[edge.sample]);
}

static void trace_row(const double *samples, const Edge *edges, guint count, GalvoExtent *extents)
{
  /* The comparisons are written so that NAN, which stands for no sample, never wins. */
  double entry = value_at(samples, edges[0]);

  for (guint column = 0; column < count; column++) {
    double exit = value_at(samples, edges[column + 1]);
    double low = entry < INFINITY ? entry : INFINITY;
    double high = entry > -INFINITY ? entry : -INFINITY;
    gsize first = edges[column].sample + (edges[column].share > 0);

    for (gsize i = first; i <= edges[column + 1].sample; i++) {
      low = samples[i] < low ? samples[i] : low;
      high = samples[i] > high ? samples[i] : high;
    }
    extents[column] =
        (GalvoExtent){(float)(exit < low ? exit : low), (float)(exit > high ? exit : high)};
    entry = exit;
  }
}

static gboolean trace_chunk(GalvoPen *pen, GalvoColumns *columns, guint first_column, guint count,
                            GError **error)
{
  Edge edges[CHUNK_COLUMNS + 1];
  gint64 first = (gint64)floor(edge_sample(pen, pen->next_column));

  for (guint i = 0; i <= count; i++) {
    double position = edge_sample(pen, pen->next_column + i);
    edges[i] = (Edge){(gsize)((gint64)floor(position) - first), position - floor(position)};
  }
  if (!hold(pen, first, first + (gint64)edges[count].sample + 1, error))
    return FALSE;

  for (guint row = 0; row < pen->block->n_rows; row++)
    trace_row(pen->block->rows[row], edges, count,
              galvo_columns_get_row(columns, row) + first_column);
  pen->next_column += count;
  return TRUE;
}

gboolean galvo_pen_trace(GalvoPen *pen, GalvoColumns *columns, guint first_column, guint count,
                         GCancellable *cancellable, GError **error)
{
  guint per_chunk = (guint)CLAMP(CHUNK_SAMPLES / pen->samples_per_column, 1, CHUNK_COLUMNS);

  g_return_val_if_fail(first_column + count <= columns->n_columns, FALSE);
  for (guint done = 0; done < count; done += per_chunk)
    if (g_cancellable_set_error_if_cancelled(cancellable, error) ||
        !trace_chunk(pen, columns, first_column + done, MIN(per_chunk, count - done), error))
      return FALSE;
  return TRUE;
}
