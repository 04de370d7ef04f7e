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
  /* @hints is never NULL. */
  GalvoRecording *(*open)(const char *path, const GalvoOpenHints *hints, GError **error);
} GalvoFormat;

/* Ends with NULL. */
const GalvoFormat *const *galvo_format_list(void);

/* For formats: opens @path for reading if it is an ordinary file, never waiting on a pipe. Returns
 * the descriptor, or -1. */
int galvo_format_open_file(const char *path, gint64 *size, GError **error);

/* For formats: pread() until @size bytes are read. It is an error if the file ends before. */
gboolean galvo_format_read_at(int fd, void *bytes, gsize size, gint64 offset, const char *path,
                              GError **error);
