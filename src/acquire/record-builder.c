#include "acquire/record-builder.h"

#include <math.h>

#include "acquire/narrowing.h"

#define LONGEST_RECORD_S 0.5
#define SHORTEST_RECORD_S 0.05
/* A gap's mark must be written before its padding, so the padding waits for the gap's end, or for
 * this much of it. */
#define LONGEST_MARK_S 10.0
#define OVERRUN_MARGIN_S 3.0 /* keeps a recorder that was overtaken from being overtaken again */

enum {
  LONGEST_NOTE_BYTES = 64
};

struct GalvoRecordBuilder {
  GalvoRingRecording *recording;
  GalvoRing *ring;
  GalvoEdfWriter *writer;
  double rate_hz;
  guint n_inputs;
  gsize record_frames;
  gint64 first_sample;

  GalvoBuilderProgress progress;
  gint64 padded_end; /* frames before this that are not yet written are marked as padding */
  guint next_event;
  gboolean loaded; /* @rows holds the next record */
  gint32 *samples;
  gint32 **rows;
  gint32 *last;              /* each input's latest count, which padding repeats */
  GalvoNarrowing *narrowing; /* for each input */
};

/* Whether short records can hold exactly @n_samples, so that no reader sees a padded end. */
static gboolean divides_into_records(gint64 n_samples, double rate_hz)
{
  gint64 fewest = (gint64)ceil(SHORTEST_RECORD_S * rate_hz);

  for (gint64 n = (gint64)(LONGEST_RECORD_S * rate_hz); n >= fewest; n--) {
    double length_us = (double)n * 1e6 / rate_hz;

    if (n_samples % n == 0 && fabs(length_us - round(length_us)) < 1e-7)
      return TRUE;
  }
  return FALSE;
}

static GalvoEdfWriter *start_writer(GalvoRecordBuilder *self, const GalvoRecorderPlan *plan, int fd,
                                    GError **error)
{
  GalvoHeader header = *galvo_recording_get_header(GALVO_RECORDING(self->recording));
  g_autoptr(GArray) signals = galvo_signal_array_new();
  g_autoptr(GDateTime) start =
      g_date_time_add_seconds(header.start, (double)plan->first_sample / self->rate_hz);

  for (guint i = 0; i < self->n_inputs; i++) {
    GalvoSignal signal = galvo_signal_copy(&g_array_index(header.signals, GalvoSignal, i));

    galvo_ring_read(self->ring, i, plan->first_sample, 1, &self->last[i]);
    if (self->last[i] == GALVO_NO_COUNT)
      self->last[i] = signal.is_trigger ? 0 : CLAMP(0, signal.digital_min, signal.digital_max);
    if (plan->width == GALVO_EDF_16_BIT)
      self->narrowing[i] = galvo_narrowing_plan(&signal, self->last[i]);
    g_array_append_val(signals, signal);
  }
  header.signals = signals;
  header.start = start;
  header.subject = plan->subject;

  GalvoEdfLayout layout = {plan->width, &header, LONGEST_RECORD_S, GALVO_NOTE_BYTES_PER_S,
                           LONGEST_NOTE_BYTES};
  if (divides_into_records(plan->n_samples, self->rate_hz))
    layout.duration_s = (double)plan->n_samples / self->rate_hz;
  return galvo_edf_writer_new(fd, plan->path, &layout, error);
}

GalvoRecordBuilder *galvo_record_builder_new(GalvoRingRecording *recording,
                                             const GalvoRecorderPlan *plan, int fd, GError **error)
{
  GalvoRecordBuilder *self = g_new0(GalvoRecordBuilder, 1);

  self->recording = recording;
  self->ring = galvo_ring_recording_get_ring(recording);
  self->rate_hz = galvo_recording_get_signal(GALVO_RECORDING(recording), 0)->rate_hz;
  self->n_inputs = galvo_recording_count_signals(GALVO_RECORDING(recording));
  self->first_sample = self->progress.next_sample = self->padded_end = plan->first_sample;
  self->last = g_new(gint32, self->n_inputs);
  self->narrowing = g_new0(GalvoNarrowing, self->n_inputs);
  self->writer = start_writer(self, plan, fd, error);
  if (self->writer == NULL) {
    galvo_record_builder_free(self);
    return NULL;
  }

  self->record_frames = galvo_edf_writer_samples_per_record(self->writer, 0);
  self->samples = g_new(gint32, self->record_frames * self->n_inputs);
  self->rows = g_new(gint32 *, self->n_inputs);
  for (guint i = 0; i < self->n_inputs; i++)
    self->rows[i] = self->samples + i * self->record_frames;
  return self;
}

void galvo_record_builder_free(GalvoRecordBuilder *builder)
{
  g_clear_pointer(&builder->writer, galvo_edf_writer_free);
  g_free(builder->samples);
  g_free(builder->rows);
  g_free(builder->last);
  g_free(builder->narrowing);
  g_free(builder);
}

GalvoEdfWriter *galvo_record_builder_get_writer(GalvoRecordBuilder *builder)
{
  return builder->writer;
}

GalvoBuilderProgress galvo_record_builder_get_progress(const GalvoRecordBuilder *builder)
{
  return builder->progress;
}

static double to_file_s(const GalvoRecordBuilder *self, gint64 sample)
{
  return (double)(sample - self->first_sample) / self->rate_hz;
}

static gboolean is_lost(const GalvoRecordBuilder *self, gint64 sample)
{
  gint32 count;

  galvo_ring_read(self->ring, 0, sample, 1, &count);
  return count == GALVO_NO_COUNT;
}

/* Where the gap that reaches @sample ends, or the part of it that one mark covers; -1 if the ring
 * does not show that yet. */
static gint64 find_gap_end(const GalvoRecordBuilder *self, gint64 sample, gint64 end_sample)
{
  gint64 limit = MIN(sample + (gint64)ceil(LONGEST_MARK_S * self->rate_hz), end_sample);
  gint64 written = galvo_ring_count(self->ring);

  for (; sample < MIN(limit, written); sample++)
    if (!is_lost(self, sample))
      return sample;
  return sample >= limit ? limit : -1;
}

static void mark_padding(GalvoRecordBuilder *self, gint64 first, gint64 end)
{
  galvo_edf_writer_mark_padding(
      self->writer, (GalvoSpan){to_file_s(self, first), (double)(end - first) / self->rate_hz});
  self->padded_end = end;
}

/* Marks the gaps that begin among the record's @count frames. The one that reaches past them ends
 * at @gap_end. */
static void mark_gaps(GalvoRecordBuilder *self, gint64 count, gint64 gap_end)
{
  const gint64 first = self->progress.next_sample;
  const gint32 *row = self->rows[0];

  for (gint64 i = MAX(self->padded_end - first, 0); i < count; i++) {
    gint64 gap_first = i;

    while (i < count && row[i] == GALVO_NO_COUNT)
      i++;
    if (i > gap_first)
      mark_padding(self, first + gap_first, i < count ? first + i : MAX(gap_end, first + i));
  }
}

/* Repeating the last value spares other programs' filters a step of the electrode's offset. */
static void fill_rows(GalvoRecordBuilder *self, gsize n_padded, gsize count)
{
  for (guint input = 0; input < self->n_inputs; input++) {
    gint32 *row = self->rows[input];
    gint32 last = self->last[input];

    for (gsize i = 0; i < self->record_frames; i++) {
      if (i >= n_padded && i < count && row[i] != GALVO_NO_COUNT)
        last = row[i];
      row[i] = last;
    }
    self->last[input] = last;
    self->progress.n_clipped +=
        (gint64)galvo_narrowing_apply(&self->narrowing[input], row, self->record_frames);
  }
}

static void pass_events(GalvoRecordBuilder *self, gint64 end)
{
  GalvoRingEvent event;

  for (; galvo_ring_recording_get_event(self->recording, self->next_event, &event) &&
         event.sample < end;
       self->next_event++)
    if (event.sample >= self->first_sample)
      galvo_edf_writer_annotate(self->writer, to_file_s(self, event.sample), event.duration_s,
                                event.text);
}

static gboolean load_record(GalvoRecordBuilder *self, gint64 end_sample)
{
  const gint64 first = self->progress.next_sample;
  const gint64 end = CLAMP(end_sample, first, first + (gint64)self->record_frames);
  const gint64 unpadded = CLAMP(self->padded_end, first, end);
  gint64 gap_end = end;

  if (first < end && galvo_ring_count(self->ring) < end)
    return FALSE;
  if (unpadded < end && is_lost(self, end - 1) &&
      (gap_end = find_gap_end(self, end, end_sample)) < 0)
    return FALSE;

  gboolean intact = TRUE;
  for (guint input = 0; input < self->n_inputs; input++)
    intact &= galvo_ring_read(self->ring, input, unpadded, (gsize)(end - unpadded),
                              self->rows[input] + (unpadded - first));
  if (intact) {
    mark_gaps(self, end - first, gap_end);
    fill_rows(self, (gsize)(unpadded - first), (gsize)(end - first));
  } else {
    gint64 safe = galvo_ring_oldest(self->ring) + (gint64)(OVERRUN_MARGIN_S * self->rate_hz);

    mark_padding(self, unpadded, CLAMP(safe, end, end_sample));
    self->progress.n_overrun += self->padded_end - unpadded;
    fill_rows(self, 0, 0);
  }
  pass_events(self, end);
  return TRUE;
}

GalvoBuildResult galvo_record_builder_step(GalvoRecordBuilder *builder, gint64 end_sample,
                                           GError **error)
{
  gint64 record_end = builder->progress.next_sample + (gint64)builder->record_frames;

  if (builder->progress.next_sample >= end_sample) {
    pass_events(builder, end_sample);
    if (builder->progress.next_sample == builder->first_sample ||
        !galvo_edf_writer_has_pending(builder->writer))
      return GALVO_BUILD_DONE;
  }
  if (!builder->loaded && !(builder->loaded = load_record(builder, end_sample)))
    return GALVO_BUILD_WAITING;
  if (record_end > end_sample)
    galvo_edf_writer_mark_end(builder->writer, to_file_s(builder, end_sample));
  if (!galvo_edf_writer_write_record(builder->writer, (const gint32 *const *)builder->rows, error))
    return GALVO_BUILD_FAILED;
  builder->loaded = FALSE;
  builder->progress.next_sample = record_end;
  return GALVO_BUILD_WROTE;
}
