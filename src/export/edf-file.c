#include "export/edf-file.h"

#include <fcntl.h>
#include <glib/gi18n.h>
#include <math.h>

#include "export/counts.h"
#include "export/ranges.h"
#include "formats/edf/edf-notes.h"
#include "signal/block.h"

#define BLOCK_VALUES (1 << 15)
#define MEASURING_SHARE 0.4
#define FLUSH_BYTES (2 << 20)

/* EDFlib reads no more of a note, so longer ones may as well be written in parts. */
#define LONGEST_WHOLE_NOTE_BYTES 600

static void fit_labels(GalvoExcerpt *excerpt)
{
  g_autofree char *example = NULL;
  guint n_changed = 0;

  for (guint i = 0; i < excerpt->header.signals->len; i++) {
    GalvoSignal *signal = galvo_excerpt_signal(excerpt, i);
    g_autofree char *before = signal->label;

    signal->label = galvo_edf_fit_label(before);
    if (strcmp(before, signal->label) != 0 && n_changed++ == 0)
      example = g_strdup_printf("“%s” → “%s”", before, signal->label);
  }
  if (n_changed > 0)
    galvo_export_warn(excerpt->export,
                      ngettext("%u label was changed to fit 16 plain characters: %s",
                               "%u labels were changed to fit 16 plain characters, such as %s",
                               n_changed),
                      n_changed, example);
}

static void warn_of_trigger_bits(GalvoExcerpt *excerpt, GalvoEdfWidth width)
{
  for (guint i = 0; width == GALVO_EDF_16_BIT && i < excerpt->header.signals->len; i++) {
    const GalvoSignal *signal = galvo_excerpt_signal(excerpt, i);
    if (signal->is_trigger && signal->digital_max > G_MAXUINT16)
      galvo_export_warn(excerpt->export,
                        _("“%s” keeps its 16 trigger bits, but not the device's state above them"),
                        signal->label);
  }
}

/* An annotation about some channels becomes a note for each, if the file has them all. */
static GArray *list_notes(const GalvoExcerpt *excerpt)
{
  g_autoptr(GHashTable) labels = g_hash_table_new(g_str_hash, g_str_equal);
  GArray *notes = galvo_annotation_array_new();

  for (guint i = 0; i < excerpt->header.signals->len; i++)
    g_hash_table_add(labels, galvo_excerpt_signal(excerpt, i)->label);
  for (guint i = 0; i < excerpt->annotations->len; i++) {
    const GalvoAnnotation *note = &g_array_index(excerpt->annotations, GalvoAnnotation, i);
    guint n_channels = note->channels != NULL ? g_strv_length(note->channels) : 0;

    for (guint c = 0; c < n_channels; c++)
      if (!g_hash_table_contains(labels, note->channels[c]))
        n_channels = 0;
    for (guint c = 0; c < MAX(n_channels, 1); c++) {
      g_autofree char *text = g_strjoin(GALVO_EDF_CHANNEL_SEPARATOR, note->text,
                                        n_channels > 0 ? note->channels[c] : NULL, NULL);
      galvo_annotation_array_add(notes, note->onset_s, note->duration_s, text);
    }
  }
  return notes;
}

static GalvoEdfWriter *start_file(const GalvoExcerpt *excerpt, GalvoEdfWidth width, int fd,
                                  const char *path, GError **error)
{
  g_autoptr(GArray) notes = list_notes(excerpt);
  GalvoEdfLayout layout = {width, &excerpt->header, 1, .duration_s = excerpt->span.duration_s};
  gsize total = excerpt->gaps->len * galvo_edf_note_bytes(GALVO_EDF_PADDING_TEXT);

  for (guint i = 0; i < notes->len; i++) {
    gsize bytes = galvo_edf_note_bytes(g_array_index(notes, GalvoAnnotation, i).text);
    total += bytes > LONGEST_WHOLE_NOTE_BYTES ? 2 * bytes : bytes;
    layout.longest_note_bytes =
        MAX(layout.longest_note_bytes, MIN(bytes, LONGEST_WHOLE_NOTE_BYTES));
  }
  layout.annotation_bytes_per_s =
      (gsize)ceil((double)total / (layout.duration_s > 0 ? layout.duration_s : 1));

  GalvoEdfWriter *writer = galvo_edf_writer_new(fd, path, &layout, error);
  if (writer == NULL)
    return NULL;
  for (guint i = 0; i < excerpt->gaps->len; i++)
    galvo_edf_writer_mark_padding(writer, g_array_index(excerpt->gaps, GalvoSpan, i));
  for (guint i = 0; i < notes->len; i++) {
    const GalvoAnnotation *note = &g_array_index(notes, GalvoAnnotation, i);
    galvo_edf_writer_annotate(writer, note->onset_s, note->duration_s, note->text);
  }
  if (excerpt->header.signals->len > 0)
    galvo_edf_writer_mark_end(writer, excerpt->span.duration_s);
  return writer;
}

/* One signal's counts in the records that are in hand. */
typedef struct {
  GalvoScale scale;
  GalvoExtent limits;
  gsize per_record;
  gint32 *counts;
  gint32 held; /* stands in where there is no sample, so that other viewers show no jump */
} Lane;

typedef struct {
  GalvoExcerpt *excerpt;
  GalvoEdfWriter *writer;
  Lane *lanes;
  GalvoBlock **blocks; /* one for each of the feed's groups */
  gsize n_records;     /* in hand at a time */
  guint64 n_missing;   /* samples that are missing outside gaps */
} Batch;

static void free_batch(Batch *batch)
{
  for (guint i = 0; i < batch->excerpt->header.signals->len; i++)
    g_free(batch->lanes[i].counts);
  for (guint g = 0; g < galvo_feed_count_groups(batch->excerpt->feed); g++)
    galvo_block_free(batch->blocks[g]);
  g_free(batch->lanes);
  g_free(batch->blocks);
  g_free(batch);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Batch, free_batch)

static Batch *make_batch(GalvoExcerpt *excerpt, GalvoEdfWriter *writer, GalvoEdfWidth width)
{
  guint n_signals = excerpt->header.signals->len;
  guint n_groups = galvo_feed_count_groups(excerpt->feed);
  double top = galvo_edf_largest_count(width);
  Batch *batch = g_new(Batch, 1);

  *batch = (Batch){excerpt, writer, g_new(Lane, n_signals), g_new(GalvoBlock *, n_groups),
                   MAX((gsize)2 * BLOCK_VALUES / galvo_edf_writer_record_bytes(writer), 1)};
  for (guint i = 0; i < n_signals; i++) {
    const GalvoSignal *signal = galvo_excerpt_signal(excerpt, i);
    Lane *lane = &batch->lanes[i];

    lane->scale = galvo_signal_get_scale(signal);
    lane->limits =
        signal->is_trigger ? (GalvoExtent){G_MININT32, G_MAXINT32} : (GalvoExtent){-top - 1, top};
    lane->per_record = galvo_edf_writer_samples_per_record(writer, i);
    lane->counts = g_new(gint32, lane->per_record * batch->n_records);
    galvo_counts_from_samples(&(double){0}, 1, lane->scale,
                              (GalvoExtent){signal->digital_min, signal->digital_max}, &lane->held);
  }
  for (guint g = 0; g < n_groups; g++) {
    const GArray *outputs = galvo_feed_get_group(excerpt->feed, g)->outputs;
    gsize per_record = batch->lanes[g_array_index(outputs, guint, 0)].per_record;
    batch->blocks[g] = galvo_block_new(outputs->len, per_record * batch->n_records);
  }
  return batch;
}

/* Fills the counts of the batch that begins with @record, for the signals of one rate. */
static gboolean load_group(Batch *batch, guint index, gint64 record, GError **error)
{
  const GalvoExcerpt *excerpt = batch->excerpt;
  const GalvoFeedGroup *group = galvo_feed_get_group(excerpt->feed, index);
  const GalvoBlock *block = batch->blocks[index];
  gint64 done = record * (gint64)(block->capacity / batch->n_records);
  gsize count = (gsize)CLAMP(galvo_excerpt_count_samples(excerpt, group->rate_hz) - done, 0,
                             (gint64)block->capacity);

  if (count > 0 && !galvo_feed_read(excerpt->feed, index,
                                    galvo_excerpt_first_sample(excerpt, group->rate_hz) + done,
                                    count, block->rows, error))
    return FALSE;
  for (guint row = 0; row < block->n_rows; row++) {
    Lane *lane = &batch->lanes[g_array_index(group->outputs, guint, row)];
    const double *samples = block->rows[row];
    gboolean complete =
        galvo_counts_from_samples(samples, count, lane->scale, lane->limits, lane->counts);

    for (gsize i = complete ? count : 0; i < block->capacity; i++) {
      if (i < count && !isnan(samples[i]))
        continue;
      lane->counts[i] = i > 0 ? lane->counts[i - 1] : lane->held;
      batch->n_missing +=
          i < count && !galvo_span_array_covers(excerpt->gaps, done + (gint64)i, group->rate_hz);
    }
    lane->held = lane->counts[block->capacity - 1];
  }
  return TRUE;
}

static gboolean write_records(Batch *batch, int fd, GalvoProgress *progress, double from,
                              GError **error)
{
  const GalvoExcerpt *excerpt = batch->excerpt;
  guint n_signals = excerpt->header.signals->len;
  g_autofree const gint32 **counts = g_new(const gint32 *, n_signals);
  gint64 flush_every = (gint64)(FLUSH_BYTES / galvo_edf_writer_record_bytes(batch->writer)) + 1;
  gint64 needed = 1;

  for (guint i = 0; i < n_signals; i++) {
    gint64 total = galvo_excerpt_count_samples(excerpt, galvo_excerpt_signal(excerpt, i)->rate_hz);
    needed = MAX(needed, (total - 1) / (gint64)batch->lanes[i].per_record + 1);
  }
  for (gint64 record = 0; record < needed || galvo_edf_writer_has_pending(batch->writer);
       record++) {
    gsize in_batch = (gsize)record % batch->n_records;
    double fraction = from + (1 - from) * MIN((double)(record + 1) / (double)needed, 1);

    for (guint g = 0; in_batch == 0 && g < galvo_feed_count_groups(excerpt->feed); g++)
      if (!load_group(batch, g, record, error))
        return FALSE;
    for (guint i = 0; i < n_signals; i++)
      counts[i] = batch->lanes[i].counts + in_batch * batch->lanes[i].per_record;
    if (!galvo_edf_writer_write_record(batch->writer, counts, error) ||
        !galvo_progress_step(progress, fraction, error))
      return FALSE;
    /* Lets the disk work while we compute, so that little is left for the final flush. */
    if ((record + 1) % flush_every == 0)
      sync_file_range(fd, 4096, 0, SYNC_FILE_RANGE_WRITE);
  }
  return TRUE;
}

gboolean galvo_export_edf(GalvoExcerpt *excerpt, GalvoEdfWidth width, int fd, const char *path,
                          GalvoProgress *progress, GError **error)
{
  gboolean all_fit = TRUE;

  fit_labels(excerpt);
  warn_of_trigger_bits(excerpt, width);
  for (guint i = 0; i < excerpt->header.signals->len; i++)
    all_fit = all_fit && galvo_range_fits(galvo_excerpt_signal(excerpt, i), width);
  if (!all_fit && !galvo_ranges_fit(excerpt, width, progress, MEASURING_SHARE, error))
    return FALSE;

  g_autoptr(GalvoEdfWriter) writer = start_file(excerpt, width, fd, path, error);
  if (writer == NULL)
    return FALSE;

  g_autoptr(Batch) batch = make_batch(excerpt, writer, width);
  if (!write_records(batch, fd, progress, all_fit ? 0 : MEASURING_SHARE, error))
    return FALSE;
  if (batch->n_missing > 0)
    galvo_export_warn(excerpt->export,
                      _("Single signals lack values (%.0f in all); as the format cannot say so, "
                        "each repeats the value before it"),
                      (double)batch->n_missing);
  return TRUE;
}
