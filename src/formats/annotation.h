/* Things that lie on a recording's time axis, in seconds from its first sample. */
#pragma once

#include <glib.h>

typedef struct {
  double onset_s;
  double duration_s;
} GalvoSpan;

typedef struct {
  double onset_s;
  double duration_s; /* 0 for a point */
  char *text;        /* valid UTF-8 */
  GStrv channels;    /* labels of the channels that it is about; NULL for all */
  gint64 id;         /* its identity in a GalvoNotebook; 0 elsewhere */
} GalvoAnnotation;

/* An empty array of GalvoAnnotation that frees its elements' strings. */
GArray *galvo_annotation_array_new(void);

/* Appends one for all channels, copying @text. */
void galvo_annotation_array_add(GArray *annotations, double onset_s, double duration_s,
                                const char *text);

/* By onset; those with equal onsets keep their order. */
void galvo_annotation_array_sort(GArray *annotations);

/* A copy with strings of its own. */
GalvoAnnotation galvo_annotation_copy(const GalvoAnnotation *annotation);
void galvo_annotation_clear(GalvoAnnotation *annotation);
