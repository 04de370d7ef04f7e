/* Turns a recording into pixel columns. Each column keeps the least and the greatest value that the
 * line through the samples takes within it, so no spike is lost at any paper speed. */
#pragma once

#include "derive/stream.h"

/* A column in which nothing is drawn has low > high. */
typedef struct {
  float low, high;
} GalvoExtent;

typedef struct {
  guint n_channels;
  guint n_columns;
  GalvoExtent *extents; /* channel after channel */
} GalvoColumns;

/* All empty. */
GalvoColumns *galvo_columns_new(guint n_channels, guint n_columns);
void galvo_columns_free(GalvoColumns *columns);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoColumns, galvo_columns_free)

static inline GalvoExtent *galvo_columns_get_row(const GalvoColumns *columns, guint channel)
{
  return columns->extents + (gsize)channel * columns->n_columns;
}

typedef struct GalvoPen GalvoPen;

GalvoPen *galvo_pen_new(GalvoRecording *recording, const GalvoView *view, double columns_per_s);
void galvo_pen_free(GalvoPen *pen);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoPen, galvo_pen_free)

GalvoStream *galvo_pen_get_stream(const GalvoPen *pen);

/* Makes the next column start at @start_s. */
gboolean galvo_pen_move_to(GalvoPen *pen, double start_s, GError **error);

/* How many further columns the recording has all the samples for. */
gint64 galvo_pen_count_ready(const GalvoPen *pen);

/* Writes the next @count columns into @columns, from @first_column on. */
gboolean galvo_pen_trace(GalvoPen *pen, GalvoColumns *columns, guint first_column, guint count,
                         GCancellable *cancellable, GError **error);
