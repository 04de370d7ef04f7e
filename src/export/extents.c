#include "export/extents.h"

#include <math.h>
#include <stdatomic.h>

#define MOST_THREADS 8

/* Each share begins by settling its filters, which must be a small part of its work. */
#define SHORTEST_SHARE_S 120

/* One of the equal stretches of time into which the excerpt is cut. */
typedef struct {
  const GalvoExcerpt *excerpt;
  guint index, n_shares;
  GalvoProgress *progress; /* the first share's, which speaks for all */
  double progress_share;
  atomic_bool *stop;
  GalvoExtent *extents;
  GError *error;
} Share;

static gboolean measure_group(Share *share, GalvoFeed *feed, guint index)
{
  const GalvoFeedGroup *group = galvo_feed_get_group(feed, index);
  gint64 origin = galvo_excerpt_first_sample(share->excerpt, group->rate_hz);
  gint64 total = galvo_excerpt_count_samples(share->excerpt, group->rate_hz);
  gint64 start = total * share->index / share->n_shares;
  gint64 end = total * (share->index + 1) / share->n_shares;
  g_autoptr(GalvoBlock) block = galvo_feed_make_block(feed, index);

  for (gint64 at = start; at < end && !*share->stop; at += (gint64)block->capacity) {
    gsize count = (gsize)MIN((gint64)block->capacity, end - at);
    double done =
        (index + (double)(at - start) / (double)(end - start)) / galvo_feed_count_groups(feed);

    if (!galvo_progress_step(share->progress, share->progress_share * done, &share->error) ||
        !galvo_feed_read(feed, index, origin + at, count, block->rows, &share->error))
      return FALSE;
    for (guint row = 0; row < block->n_rows; row++)
      galvo_extent_include(&share->extents[g_array_index(group->outputs, guint, row)],
                           block->rows[row], count);
  }
  return TRUE;
}

static gpointer measure_share(gpointer data)
{
  Share *share = data;
  guint n_signals = share->excerpt->header.signals->len;
  g_autoptr(GalvoFeed) feed = galvo_feed_copy(share->excerpt->feed);

  share->extents = g_new(GalvoExtent, n_signals);
  for (guint i = 0; i < n_signals; i++)
    share->extents[i] = (GalvoExtent){INFINITY, -INFINITY};
  for (guint g = 0; g < galvo_feed_count_groups(feed) && !*share->stop; g++)
    if (!measure_group(share, feed, g))
      *share->stop = TRUE;
  return NULL;
}

/* Filters that remember more than a seek gives them would swing otherwise in a later share than in
 * the export itself. */
static guint count_shares(const GalvoExcerpt *excerpt)
{
  if (galvo_feed_get_memory_s(excerpt->feed) > SHORTEST_SHARE_S / 4.0)
    return 1;
  return (guint)CLAMP(excerpt->span.duration_s / SHORTEST_SHARE_S, 1,
                      MIN(g_get_num_processors(), MOST_THREADS));
}

GalvoExtent *galvo_extents_measure(const GalvoExcerpt *excerpt, GalvoProgress *progress,
                                   double share, GError **error)
{
  guint n_shares = count_shares(excerpt);
  Share shares[MOST_THREADS];
  GThread *threads[MOST_THREADS];
  atomic_bool stop = FALSE;
  Share *all = &shares[0];

  *all = (Share){excerpt, 0, n_shares, progress, share, &stop};
  for (guint s = 1; s < n_shares; s++) {
    shares[s] = (Share){excerpt, s, n_shares, NULL, 0, &stop};
    threads[s] = g_thread_new("export", measure_share, &shares[s]);
  }
  measure_share(all);
  for (guint s = 1; s < n_shares; s++) {
    g_thread_join(threads[s]);
    for (guint i = 0; i < excerpt->header.signals->len; i++)
      galvo_extent_include(&all->extents[i],
                           (double[]){shares[s].extents[i].low, shares[s].extents[i].high}, 2);
    g_free(shares[s].extents);
    if (all->error == NULL)
      all->error = g_steal_pointer(&shares[s].error);
    g_clear_error(&shares[s].error);
  }
  if (all->error != NULL) {
    g_propagate_error(error, all->error);
    g_clear_pointer(&all->extents, g_free);
  }
  return all->extents;
}
