/* The samples that an export writes: a recording's own signals at their own rates where the view
 * changes nothing, and else its derived channels at one rate. One thread uses a feed at a time. */
#pragma once

#include "derive/view.h"
#include "formats/recording.h"
#include "montage/derivation.h"
#include "signal/block.h"

/* Outputs of one rate, which are read together. */
typedef struct {
  double rate_hz;
  GArray *outputs; /* of guint */
} GalvoFeedGroup;

typedef struct {
  GalvoInputKind kind;
  double step; /* the finest difference that the recording holds; 0 if it has no counts */
} GalvoFeedDetail;

typedef struct GalvoFeed GalvoFeed;

/* @view may be NULL. With @one_rate, slower signals are brought to the fastest one's rate. */
GalvoFeed *galvo_feed_new(GalvoRecording *recording, const GalvoView *view, gboolean one_rate);

/* Another feed of the same samples, for another thread. */
GalvoFeed *galvo_feed_copy(const GalvoFeed *feed);
void galvo_feed_free(GalvoFeed *feed);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoFeed, galvo_feed_free)

/* Of GalvoSignal, one for each output. One that was computed has equal digital limits. */
const GArray *galvo_feed_get_signals(const GalvoFeed *feed);
GalvoFeedDetail galvo_feed_get_detail(const GalvoFeed *feed, guint output);

guint galvo_feed_count_groups(const GalvoFeed *feed);
const GalvoFeedGroup *galvo_feed_get_group(const GalvoFeed *feed, guint group);

/* How long the slowest filter takes to forget how it started. */
double galvo_feed_get_memory_s(const GalvoFeed *feed);

/* Rows for reading @group, of a size that stays in the processor's cache. */
GalvoBlock *galvo_feed_make_block(const GalvoFeed *feed, guint group);

/* @rows are for the group's outputs, in order. It is quickest to go on where the last read ended.
 */
gboolean galvo_feed_read(GalvoFeed *feed, guint group, gint64 first, gsize count,
                         double *const *rows, GError **error);
