/* Feeds a stream to a wire decoder in pieces of any size, as a link would, and gathers the result.
 * The tests and the fuzzers share it. */
#pragma once

#include "devices/actiview/actiview-decoder.h"
#include "devices/biosemi/biosemi-decoder.h"
#include "devices/cap/cap-decoder.h"
#include "devices/cyton/cyton-decoder.h"
#include "devices/rda/rda-decoder.h"

typedef enum {
  GALVO_FEED_BIOSEMI,  /* all electrodes and externals, and the status */
  GALVO_FEED_ACTIVIEW, /* GALVO_FEED_ACTIVIEW_CHANNELS, the last being the status */
  GALVO_FEED_CYTON,
  GALVO_FEED_DAISY,
  GALVO_FEED_RDA,
  GALVO_FEED_CAP,
} GalvoFeedKind;

enum {
  GALVO_FEED_ACTIVIEW_CHANNELS = 5
};

typedef struct {
  guint n_inputs;   /* 0 if the stream was not recognised */
  GArray *counts;   /* of gint32, for the frames that were delivered */
  GArray *places;   /* of guint64: each of those frames' number, lost ones counted */
  guint64 n_frames; /* lost ones included */
  GString *events;  /* a line for each: "FRAME TEXT" */
  guint n_unsure;   /* breaks that are left to the clock */
  gboolean failed;
} GalvoFed;

/* With @seed 0 the stream comes in one piece. */
GalvoFed *galvo_feed(GalvoFeedKind kind, const guint8 *bytes, gsize size, guint32 seed);
void galvo_fed_free(GalvoFed *fed);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoFed, galvo_fed_free)

/* The counts of the @index-th frame that was delivered, and its number. */
const gint32 *galvo_fed_counts(const GalvoFed *fed, gsize index);
guint64 galvo_fed_place(const GalvoFed *fed, gsize index);

/* Decodes the stream whole and in pieces, and aborts unless both give the same. */
GalvoFed *galvo_feed_both_ways(GalvoFeedKind kind, const guint8 *bytes, gsize size, guint32 seed);
