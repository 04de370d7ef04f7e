/* BrainVision's header file, .vhdr. */
#pragma once

#include "formats/frame-recording.h"

typedef struct {
  char *data_name, *marker_name; /* NULL if the header gives none */
  double rate_hz;
  gint64 n_points; /* 0 if not stated */
  gboolean vectorized;
  gboolean is_text;
  /* For binary data. */
  GalvoSampleType type;
  gboolean big_endian;
  gint64 leading_bytes, trailing_bytes;
  /* For text. */
  char mark;
  gint64 skipped_lines, skipped_columns;
  GArray *signals;  /* of GalvoSignal, without the rate */
  GArray *scales;   /* of GalvoScale: from a stored number to the value */
  guint n_unscaled; /* signals whose line is missing or gives no valid resolution */
} GalvoVisionHeader;

GalvoVisionHeader *galvo_vision_header_read(const char *path, GError **error);
void galvo_vision_header_free(GalvoVisionHeader *header);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoVisionHeader, galvo_vision_header_free)

/* The fields of a channel's or a marker's line: @count of them, empty where the line has none. */
GStrv galvo_vision_split_fields(const char *value, guint count);
