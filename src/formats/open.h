/* Opening a file of any format that Galvo reads, always read-only. */
#pragma once

#include "formats/recording.h"

/* What a text table may not say itself. */
typedef struct {
  double rate_hz;   /* 0 if not given */
  const char *unit; /* NULL if not given */
} GalvoOpenHints;

/* @hints may be NULL. */
GalvoRecording *galvo_recording_open(const char *path, const GalvoOpenHints *hints, GError **error);

typedef enum {
  GALVO_MATCH_NONE,
  GALVO_MATCH_POSSIBLE, /* any text might be a table */
  GALVO_MATCH_BY_NAME,
  GALVO_MATCH_BY_CONTENT,
} GalvoMatch;

/* One file format. NAME-format.c defines `const GalvoFormat galvo_format_NAME`. */
typedef struct {
  const char *title;
  const char *const *extensions; /* ".edf", ..., NULL; for file dialogs */
  /* @head holds the file's first bytes, 4096 at most. The best match opens the file. */
  GalvoMatch (*match)(const char *path, const guint8 *head, gsize head_size);
  GalvoRecording *(*open)(const char *path, const GalvoOpenHints *hints, GError **error);
} GalvoFormat;

/* Ends with NULL. */
const GalvoFormat *const *galvo_format_list(void);
