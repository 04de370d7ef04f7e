#include "export/records.h"

#include <fcntl.h>
#include <glib/gi18n.h>
#include <math.h>

#include "export/counts.h"
#include "signal/block.h"

#define BATCH_BYTES (1 << 20)
#define N_BATCHES 3

/* How one signal's samples become counts. */
typedef struct {
  GalvoScale scale;
  GalvoExtent limits;
  gsize per_record;
  gsize offset; /* of its counts in a batch */
  gint32 held;  /* stands in where there is no sample, so that other viewers show no jump */
} Lane;

/* Records on their way from one thread to the other. */
typedef struct {
  gint32 *counts;
  gint64 n_records;
  GError *error; /* from writing */
} Batch;

typedef struct {
  GalvoExcerpt *excerpt;
  GalvoEdfWriter *writer;
  int fd;
  Lane *lanes;
  GPtrArray *blocks; /* a GalvoBlock for each of the feed's groups */
  gint64 records_per_batch;
  Batch batches[N_BATCHES];
  GAsyncQueue *idle; /* batches that have been written */
  guint64 n_missing; /* samples that are missing outside gaps */
} Mill;

static void set_up(Mill *mill, GalvoEdfWidth width)
{
  const GalvoExcerpt *excerpt = mill->excerpt;
  double top = galvo_edf_largest_count(width);
  gsize n_counts = 0;

  mill->records_per_batch =
      (gint64)MAX(BATCH_BYTES / galvo_edf_writer_record_bytes(mill->writer), 1);
  mill->lanes = g_new(Lane, excerpt->header.signals->len);
  for (guint i = 0; i < excerpt->header.signals->len; i++) {
    const GalvoSignal *signal = galvo_excerpt_signal(excerpt, i);
    Lane *lane = &mill->lanes[i];

    lane->scale = galvo_signal_get_scale(signal);
    lane->limits =
        signal->is_trigger ? (GalvoExtent){G_MININT32, G_MAXINT32} : (GalvoExtent){-top - 1, top};
    lane->per_record = galvo_edf_writer_samples_per_record(mill->writer, i);
    lane->offset = n_counts;
    n_counts += lane->per_record * (gsize)mill->records_per_batch;
    galvo_counts_from_samples(&(double){0}, 1, lane->scale,
                              (GalvoExtent){signal->digital_min, signal->digital_max}, &lane->held);
  }

  mill->blocks = g_ptr_array_new_with_free_func((GDestroyNotify)galvo_block_free);
  for (guint g = 0; g < galvo_feed_count_groups(excerpt->feed); g++)
    g_ptr_array_add(mill->blocks, galvo_feed_make_block(excerpt->feed, g));
  mill->idle = g_async_queue_new();
  for (int i = 0; i < N_BATCHES; i++) {
    mill->batches[i].counts = g_new(gint32, n_counts);
    g_async_queue_push(mill->idle, &mill->batches[i]);
  }
}

static void clear_mill(Mill *mill)
{
  for (int i = 0; i < N_BATCHES; i++) {
    g_free(mill->batches[i].counts);
    g_clear_error(&mill->batches[i].error);
  }
  g_async_queue_unref(mill->idle);
  g_ptr_array_unref(mill->blocks);
  g_free(mill->lanes);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Mill, clear_mill)

/* A stretch of one group's samples, counted from the excerpt's start. */
typedef struct {
  double rate_hz;
  gint64 first;
  gsize count;
  gsize n_read; /* the rest lie past the end */
} Stretch;

static void round_row(Mill *mill, Lane *lane, const Stretch *stretch, const double *samples,
                      gint32 *counts)
{
  gboolean complete =
      galvo_counts_from_samples(samples, stretch->n_read, lane->scale, lane->limits, counts);

  for (gsize i = complete ? stretch->n_read : 0; i < stretch->count; i++) {
    if (i < stretch->n_read && !isnan(samples[i]))
      continue;
    counts[i] = i > 0 ? counts[i - 1] : lane->held;
    mill->n_missing +=
        i < stretch->n_read &&
        !galvo_span_array_covers(mill->excerpt->gaps, stretch->first + (gint64)i, stretch->rate_hz);
  }
  lane->held = counts[stretch->count - 1];
}

static gboolean load_group(Mill *mill, guint index, gint64 record, Batch *batch, GError **error)
{
  const GalvoExcerpt *excerpt = mill->excerpt;
  const GalvoFeedGroup *group = galvo_feed_get_group(excerpt->feed, index);
  const guint *outputs = (const guint *)group->outputs->data;
  const GalvoBlock *block = g_ptr_array_index(mill->blocks, index);
  gint64 origin = galvo_excerpt_first_sample(excerpt, group->rate_hz);
  gint64 total = galvo_excerpt_count_samples(excerpt, group->rate_hz);
  gint64 per_record = (gint64)mill->lanes[outputs[0]].per_record;
  gint64 start = record * per_record;
  gint64 end = start + batch->n_records * per_record;

  for (gint64 first = start; first < end; first += (gint64)block->capacity) {
    gint64 count = MIN((gint64)block->capacity, end - first);
    Stretch stretch = {group->rate_hz, first, (gsize)count, (gsize)CLAMP(total - first, 0, count)};

    if (stretch.n_read > 0 &&
        !galvo_feed_read(excerpt->feed, index, origin + first, stretch.n_read, block->rows, error))
      return FALSE;
    for (guint row = 0; row < block->n_rows; row++) {
      Lane *lane = &mill->lanes[outputs[row]];
      round_row(mill, lane, &stretch, block->rows[row],
                batch->counts + lane->offset + (first - start));
    }
  }
  return TRUE;
}

static gboolean load(Mill *mill, gint64 record, Batch *batch, GError **error)
{
  for (guint g = 0; g < mill->blocks->len; g++)
    if (!load_group(mill, g, record, batch, error))
      return FALSE;
  return TRUE;
}

static gboolean store(const Mill *mill, const Batch *batch, GError **error)
{
  guint n_signals = mill->excerpt->header.signals->len;
  g_autofree const gint32 **counts = g_new(const gint32 *, n_signals);

  for (gsize record = 0; record < (gsize)batch->n_records; record++) {
    for (guint i = 0; i < n_signals; i++)
      counts[i] = batch->counts + mill->lanes[i].offset + record * mill->lanes[i].per_record;
    if (!galvo_edf_writer_write_record(mill->writer, counts, error))
      return FALSE;
  }
  return TRUE;
}

static void store_on_thread(gpointer data, gpointer user_data)
{
  Batch *batch = data;
  const Mill *mill = user_data;

  /* The disk starts on it at once, so that little is left for the final flush. The first page is
   * passed over, since its record count keeps changing. */
  if (store(mill, batch, &batch->error))
    sync_file_range(mill->fd, 4096, 0, SYNC_FILE_RANGE_WRITE);
  g_async_queue_push(mill->idle, batch);
}

static gint64 count_records(const Mill *mill)
{
  const GalvoExcerpt *excerpt = mill->excerpt;
  gint64 needed = 1;

  for (guint i = 0; i < excerpt->header.signals->len; i++) {
    gint64 total = galvo_excerpt_count_samples(excerpt, galvo_excerpt_signal(excerpt, i)->rate_hz);
    needed = MAX(needed, (total - 1) / (gint64)mill->lanes[i].per_record + 1);
  }
  return needed;
}

static gboolean write_samples(Mill *mill, GalvoProgress *progress, double from, GError **error)
{
  GThreadPool *scribe = g_thread_pool_new(store_on_thread, mill, 1, FALSE, NULL);
  gint64 needed = count_records(mill);
  gboolean going = TRUE;

  for (gint64 record = 0; going && record < needed; record += mill->records_per_batch) {
    Batch *batch = g_async_queue_pop(mill->idle);
    if (batch->error != NULL)
      break;
    batch->n_records = MIN(mill->records_per_batch, needed - record);

    double done = (double)(record + batch->n_records) / (double)needed;
    going = load(mill, record, batch, error) &&
            galvo_progress_step(progress, from + (1 - from) * done, error) &&
            g_thread_pool_push(scribe, batch, error);
  }
  g_thread_pool_free(scribe, FALSE, TRUE);

  for (int i = 0; going && i < N_BATCHES; i++) {
    going = mill->batches[i].error == NULL;
    if (!going)
      g_propagate_error(error, g_steal_pointer(&mill->batches[i].error));
  }
  return going;
}

gboolean galvo_records_write(GalvoExcerpt *excerpt, GalvoEdfWidth width, GalvoEdfWriter *writer,
                             int fd, GalvoProgress *progress, double from, GError **error)
{
  g_auto(Mill) mill = {excerpt, writer, fd};
  Batch *filler = &mill.batches[0];

  set_up(&mill, width);
  if (!write_samples(&mill, progress, from, error))
    return FALSE;

  filler->n_records = 1;
  for (gint64 record = count_records(&mill); galvo_edf_writer_has_pending(writer); record++)
    if (!load(&mill, record, filler, error) || !store(&mill, filler, error))
      return FALSE;
  if (mill.n_missing > 0)
    galvo_export_warn(excerpt->export,
                      _("Single signals lack values (%.0f in all); as the format cannot say so, "
                        "each repeats the value before it"),
                      (double)mill.n_missing);
  return TRUE;
}
