#include "formats/edf-writer.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <math.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "formats/edf/edf-header-text.h"
#include "formats/edf/edf-notes.h"
#include "formats/edf/edf-record-length.h"
#include "formats/edf/edf-samples.h"
#include "formats/limits.h"

#define MOST_RECORDS 99999999
#define MOST_NOTE_BYTES (1 << 20)

/* The two times of a list, with all its separators, take at most this. */
#define TIMES_BYTES 42

/* Every record has room for its time stamp, for one span of padding and for the end mark. */
#define STAMP_BYTES 24
#define PADDING_MARK_BYTES (TIMES_BYTES + sizeof GALVO_EDF_PADDING_TEXT)
#define END_MARK_BYTES (STAMP_BYTES + sizeof GALVO_EDF_END_TEXT)
#define LEAST_NOTE_BYTES (TIMES_BYTES + 64)

struct GalvoEdfWriter {
  int fd;
  char *path;
  guint sample_bytes;
  guint n_signals;
  guint *samples_per_record;
  gsize header_bytes;
  gsize record_bytes;
  gsize annotation_bytes; /* in each record */
  gsize note_bytes;       /* the part of those that one note may take */
  gint64 record_ticks;
  gint64 origin_ticks; /* the start's fraction of a second */
  /* A hair off where the header cannot state the rate exactly, so that times stay on their samples.
   */
  double ticks_per_s;
  gint64 n_records;
  gint64 end_ticks; /* G_MAXINT64 until it is marked */
  gboolean end_written;
  gboolean header_says_padded;
  GQueue padding; /* of GString, each one list */
  GQueue notes;
  guint8 *record;
};

gint32 galvo_edf_largest_count(GalvoEdfWidth width)
{
  return width == GALVO_BDF_24_BIT ? (1 << 23) - 1 : G_MAXINT16;
}

static gboolean write_at(int fd, const void *bytes, gsize size, gint64 offset, const char *path,
                         GError **error)
{
  for (gsize done = 0; done < size;) {
    ssize_t written = pwrite(fd, (const char *)bytes + done, size - done, offset + (gint64)done);
    if (written < 0 && errno != EINTR)
      return galvo_fail_errno(error, errno, path);
    done += (gsize)MAX(written, 0);
  }
  return TRUE;
}

static gboolean write_record_count(int fd, gint64 n_records, const char *path, GError **error)
{
  char text[24];

  g_snprintf(text, sizeof text, "%-8" G_GINT64_FORMAT, n_records);
  return write_at(fd, text, 8, GALVO_EDF_RECORD_COUNT_AT, path, error);
}

static gboolean check_signals(const GalvoEdfLayout *layout, const char *path, GError **error)
{
  const GArray *signals = layout->header->signals;
  gint32 top = galvo_edf_largest_count(layout->width);

  if (signals->len >= GALVO_MAX_SIGNALS)
    return galvo_fail(error, GALVO_ERROR_LIMIT, _("%s: %u signals are over the limit of %d"), path,
                      signals->len, GALVO_MAX_SIGNALS - 1);
  for (guint i = 0; i < signals->len; i++) {
    const GalvoSignal *signal = &g_array_index(signals, GalvoSignal, i);
    if (!signal->is_trigger && (signal->digital_min < -top - 1 || signal->digital_max > top ||
                                signal->digital_min >= signal->digital_max ||
                                !(galvo_edf_calibration_error(signal) <
                                  (signal->digital_max - signal->digital_min) / 8.0)))
      return galvo_fail(error, GALVO_ERROR_UNSUPPORTED,
                        _("%s: this format cannot hold the range of signal “%s”"), path,
                        signal->label);
  }
  return TRUE;
}

static void lay_out_record(GalvoEdfWriter *writer, const GalvoEdfLayout *layout, double record_s)
{
  gsize wanted = (gsize)ceil((double)layout->annotation_bytes_per_s * record_s);

  writer->note_bytes =
      CLAMP(wanted + layout->longest_note_bytes, LEAST_NOTE_BYTES, MOST_NOTE_BYTES);

  gsize bytes = STAMP_BYTES + PADDING_MARK_BYTES + END_MARK_BYTES + writer->note_bytes;
  writer->annotation_bytes = (bytes / writer->sample_bytes + 1) * writer->sample_bytes;
  writer->record_bytes = writer->annotation_bytes;
  writer->samples_per_record = g_new(guint, writer->n_signals);
  for (guint i = 0; i < writer->n_signals; i++) {
    double rate_hz = g_array_index(layout->header->signals, GalvoSignal, i).rate_hz;
    writer->samples_per_record[i] = (guint)lround(rate_hz * record_s);
    writer->record_bytes += (gsize)writer->samples_per_record[i] * writer->sample_bytes;
  }
  if (writer->n_signals > 0)
    writer->ticks_per_s *= g_array_index(layout->header->signals, GalvoSignal, 0).rate_hz *
                           record_s / writer->samples_per_record[0];
  writer->record = g_malloc(writer->record_bytes);
}

GalvoEdfWriter *galvo_edf_writer_new(int fd, const char *path, const GalvoEdfLayout *layout,
                                     GError **error)
{
  if (!check_signals(layout, path, error))
    return NULL;

  gint64 record_us = galvo_edf_choose_record_us(layout);
  if (record_us == 0) {
    galvo_fail(error, GALVO_ERROR_UNSUPPORTED,
               _("%s: no data record holds a whole number of samples at all of these rates"), path);
    return NULL;
  }

  GDateTime *start = layout->header->start;
  gint64 ticks_per_us = GALVO_EDF_TICKS_PER_S / G_USEC_PER_SEC;
  g_autoptr(GalvoEdfWriter) writer = g_new(GalvoEdfWriter, 1);
  *writer = (GalvoEdfWriter){
      .fd = fd,
      .path = g_strdup(path),
      .sample_bytes = layout->width == GALVO_BDF_24_BIT ? 3 : 2,
      .n_signals = layout->header->signals->len,
      .record_ticks = record_us * ticks_per_us,
      .origin_ticks = start != NULL ? g_date_time_get_microsecond(start) * ticks_per_us : 0,
      .ticks_per_s = GALVO_EDF_TICKS_PER_S,
      .end_ticks = G_MAXINT64,
  };
  lay_out_record(writer, layout, (double)record_us / 1e6);

  g_autoptr(GString) header =
      galvo_edf_compose_header(layout, record_us, writer->samples_per_record,
                               writer->annotation_bytes / writer->sample_bytes);
  writer->header_bytes = header->len;
  return write_at(fd, header->str, header->len, 0, path, error) ? g_steal_pointer(&writer) : NULL;
}

static void free_list(gpointer list)
{
  g_string_free(list, TRUE);
}

void galvo_edf_writer_free(GalvoEdfWriter *writer)
{
  g_queue_clear_full(&writer->padding, free_list);
  g_queue_clear_full(&writer->notes, free_list);
  g_free(writer->record);
  g_free(writer->samples_per_record);
  g_free(writer->path);
  g_free(writer);
}

guint galvo_edf_writer_samples_per_record(const GalvoEdfWriter *writer, guint signal)
{
  return writer->samples_per_record[signal];
}

gsize galvo_edf_writer_record_bytes(const GalvoEdfWriter *writer)
{
  return writer->record_bytes;
}

static gint64 to_ticks(const GalvoEdfWriter *writer, double seconds)
{
  return llround(fmax(fmin(seconds, 9e9), -9e9) * writer->ticks_per_s);
}

static void queue_list(const GalvoEdfWriter *writer, GQueue *queue, GalvoSpan span,
                       const char *text)
{
  GString *list = g_string_new(NULL);

  galvo_edf_append_list(list, writer->origin_ticks + to_ticks(writer, span.onset_s),
                        to_ticks(writer, span.duration_s), text);
  g_queue_push_tail(queue, list);
}

/* Without the bytes that structure a list, and never taken for a time stamp or a mark. */
static GString *make_safe(const char *text)
{
  g_autofree char *valid = g_utf8_make_valid(text, -1);
  GString *safe = g_string_new(NULL);

  for (const char *at = valid; *at != '\0'; at++) {
    if (*at == '\n')
      g_string_append(safe, GALVO_EDF_LINE_BREAK);
    else
      g_string_append_c(safe, g_ascii_iscntrl(*at) && *at != '\t' && *at != '\r' ? ' ' : *at);
  }
  if (safe->len == 0 || strcmp(safe->str, GALVO_EDF_PADDING_TEXT) == 0 ||
      strcmp(safe->str, GALVO_EDF_END_TEXT) == 0)
    g_string_append_c(safe, ' ');
  return safe;
}

gsize galvo_edf_note_bytes(const char *text)
{
  g_autoptr(GString) safe = make_safe(text);

  return TIMES_BYTES + safe->len;
}

void galvo_edf_writer_annotate(GalvoEdfWriter *writer, double onset_s, double duration_s,
                               const char *text)
{
  g_autoptr(GString) safe = make_safe(text);
  GalvoSpan span = {onset_s, duration_s};
  gsize room = writer->note_bytes - TIMES_BYTES;

  for (const char *rest = safe->str, *end = rest + safe->len; rest < end;) {
    g_autoptr(GString) part = g_string_new(rest > safe->str ? GALVO_EDF_CONTINUED : "");
    const char *cut = end;
    if (part->len + (gsize)(end - rest) > room)
      cut = g_utf8_find_prev_char(rest, rest + room - 2 * strlen(GALVO_EDF_CONTINUED));
    g_string_append_len(part, rest, cut - rest);
    if (cut < end)
      g_string_append(part, GALVO_EDF_CONTINUED);
    queue_list(writer, &writer->notes, span, part->str);
    rest = cut;
  }
}

void galvo_edf_writer_mark_padding(GalvoEdfWriter *writer, GalvoSpan padded)
{
  queue_list(writer, &writer->padding, padded, GALVO_EDF_PADDING_TEXT);
}

void galvo_edf_writer_mark_end(GalvoEdfWriter *writer, double end_s)
{
  writer->end_ticks = to_ticks(writer, end_s);
  writer->end_written = FALSE;
}

/* A file that ends with a whole record needs no mark. */
static gboolean ends_within(const GalvoEdfWriter *writer, gint64 n_records)
{
  return writer->end_ticks < n_records * writer->record_ticks - 1;
}

gboolean galvo_edf_writer_has_pending(const GalvoEdfWriter *writer)
{
  return writer->padding.length > 0 || writer->notes.length > 0 ||
         (!writer->end_written && ends_within(writer, writer->n_records));
}

/* Copies lists from the head of @queue while they fit, and returns how many. They stay queued
 * until the record is written. */
static guint take_lists(const GQueue *queue, GString *out, gsize room)
{
  guint count = 0;

  for (const GList *link = queue->head; link != NULL; link = link->next, count++) {
    const GString *list = link->data;
    if (out->len + list->len > room)
      break;
    g_string_append_len(out, list->str, (gssize)list->len);
  }
  return count;
}

static void drop_lists(GQueue *queue, guint count)
{
  for (; count > 0; count--)
    free_list(g_queue_pop_head(queue));
}

static gboolean note_padding_in_header(GalvoEdfWriter *writer, GError **error)
{
  gsize offset =
      galvo_edf_field_offset(GALVO_EDF_RESERVED, writer->n_signals, writer->n_signals + 1);

  if (writer->padding.length == 0 || writer->header_says_padded)
    return TRUE;
  writer->header_says_padded =
      write_at(writer->fd, GALVO_EDF_OWN_PADDED, strlen(GALVO_EDF_OWN_PADDED), (gint64)offset,
               writer->path, error);
  return writer->header_says_padded;
}

static gboolean append_record(GalvoEdfWriter *writer, GError **error)
{
  gint64 offset = (gint64)writer->header_bytes + writer->n_records * (gint64)writer->record_bytes;

  if (writer->n_records == MOST_RECORDS)
    return galvo_fail(error, GALVO_ERROR_LIMIT, _("%s: the format holds no more data records"),
                      writer->path);
  if (note_padding_in_header(writer, error) &&
      write_at(writer->fd, writer->record, writer->record_bytes, offset, writer->path, error) &&
      write_record_count(writer->fd, writer->n_records + 1, writer->path, error)) {
    writer->n_records++;
    return TRUE;
  }
  /* The first error is the one to report, and readers leave out a part of a record anyway. */
  if (ftruncate(writer->fd, offset) != 0)
    g_debug("could not cut off a partial record: %s", g_strerror(errno));
  return FALSE;
}

gboolean galvo_edf_writer_write_record(GalvoEdfWriter *writer, const gint32 *const *counts,
                                       GError **error)
{
  g_autoptr(GString) lists = g_string_sized_new(writer->annotation_bytes);
  gsize room = writer->annotation_bytes - END_MARK_BYTES;
  guint8 *at = writer->record;

  for (guint i = 0; i < writer->n_signals; i++) {
    galvo_edf_encode(counts[i], writer->samples_per_record[i], writer->sample_bytes, at);
    at += (gsize)writer->samples_per_record[i] * writer->sample_bytes;
  }

  /* Padding goes first: after a crash, nothing else would tell it from a signal. */
  galvo_edf_append_list(lists, writer->origin_ticks + writer->n_records * writer->record_ticks, 0,
                        "");
  guint n_padding = take_lists(&writer->padding, lists, room);
  guint n_notes = take_lists(&writer->notes, lists, room);
  gboolean is_last = n_padding == writer->padding.length && n_notes == writer->notes.length &&
                     ends_within(writer, writer->n_records + 1);
  if (is_last)
    galvo_edf_append_list(lists, writer->origin_ticks + writer->end_ticks, 0, GALVO_EDF_END_TEXT);
  memset(at, 0, writer->annotation_bytes);
  memcpy(at, lists->str, lists->len);

  if (!append_record(writer, error))
    return FALSE;
  drop_lists(&writer->padding, n_padding);
  drop_lists(&writer->notes, n_notes);
  writer->end_written = is_last;
  return TRUE;
}

static gboolean repair_file(GalvoEdfFile *file, GError **error)
{
  g_auto(GalvoHeader) header = galvo_header_make();
  struct stat status;

  if (file->fd < 0 || fstat(file->fd, &status) != 0)
    return galvo_fail_errno(error, errno, file->path);
  file->size = status.st_size;
  if (!galvo_edf_file_read_header(file, &header, error))
    return FALSE;
  if (!file->own || file->garbled)
    return galvo_fail(error, GALVO_ERROR_UNSUPPORTED,
                      _("%s: Galvo repairs only files as it recorded them"), file->path);
  if (!write_record_count(file->fd, file->n_records, file->path, error))
    return FALSE;

  gint64 size = file->data_offset + file->n_records * (gint64)file->record_bytes;
  return (ftruncate(file->fd, size) == 0 && fsync(file->fd) == 0) ||
         galvo_fail_errno(error, errno, file->path);
}

gboolean galvo_edf_repair(const char *path, GError **error)
{
  GalvoEdfFile file = {.fd = open(path, O_RDWR | O_CLOEXEC), .path = path};
  gboolean repaired = repair_file(&file, error);

  galvo_edf_file_clear(&file);
  return repaired;
}
