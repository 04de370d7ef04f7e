/* All that an export writes, whatever the format: cut to its span and, if asked, anonymized. */
#pragma once

#include "export/export.h"
#include "export/feed.h"

typedef struct {
  GalvoExport *export;
  GalvoFeed *feed;
  GalvoHeader header;  /* its signals are the feed's outputs */
  GalvoSpan span;      /* on the recording's axis, in whole samples of the fastest output */
  GArray *annotations; /* from the span's start */
  GArray *gaps;        /* the same */
} GalvoExcerpt;

/* @path is where the export goes. */
GalvoExcerpt *galvo_excerpt_new(GalvoExport *export, GalvoExportFormat format, const char *path,
                                GError **error);
void galvo_excerpt_free(GalvoExcerpt *excerpt);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoExcerpt, galvo_excerpt_free)

static inline GalvoSignal *galvo_excerpt_signal(const GalvoExcerpt *excerpt, guint index)
{
  return &g_array_index(excerpt->header.signals, GalvoSignal, index);
}

/* The feed's samples at @rate_hz that belong to the excerpt. */
gint64 galvo_excerpt_first_sample(const GalvoExcerpt *excerpt, double rate_hz);
gint64 galvo_excerpt_count_samples(const GalvoExcerpt *excerpt, double rate_hz);

/* Whether @path is one of the files that are being exported. */
gboolean galvo_excerpt_reads_from(const GalvoExcerpt *excerpt, const char *path);
