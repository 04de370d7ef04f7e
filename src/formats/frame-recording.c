#include "formats/frame-recording.h"

#include <glib/gi18n.h>
#include <math.h>
#include <unistd.h>

#include "base/error.h"
#include "base/output.h"
#include "formats/limits.h"
#include "formats/open.h"

#define BLOCK_BYTES (256 << 10)

/* Frames that follow one another both in the file and in time. */
typedef struct {
  gint64 sample, frame, offset; /* of the first: on the time axis, as stored, and in bytes */
  gint64 count;
} Run;

struct _GalvoFrameRecording {
  GalvoRecording parent_instance;
  char *path; /* of the file that holds the samples */
  int fd;
  GalvoSampleType type;
  gboolean big_endian;
  gint64 stride;
  GArray *unwritten; /* of double, on their way to the temporary file */
  GArray *slots, *runs;
  double rate_hz;
  GArray *annotations, *gaps;
  gsize annotation_bytes;
  gboolean full;
  gsize sorted; /* a guard for g_once_init_enter() */
};

G_DEFINE_FINAL_TYPE(GalvoFrameRecording, galvo_frame_recording, GALVO_TYPE_RECORDING)

guint galvo_sample_type_bytes(GalvoSampleType type)
{
  return type == GALVO_SAMPLE_FLOAT64 ? 8 : type >= GALVO_SAMPLE_INT32 ? 4 : 2;
}

static const Run *get_run(const GalvoFrameRecording *self, guint index)
{
  return &g_array_index(self->runs, Run, index);
}

/* An empty run where the next one would begin. */
static Run get_end(const GalvoFrameRecording *self)
{
  if (self->runs->len == 0)
    return (Run){0};

  const Run *last = get_run(self, self->runs->len - 1);
  return (Run){last->sample + last->count, last->frame + last->count,
               last->offset + last->count * self->stride};
}

/* The last run that begins at or before both @sample and @frame, or else the first. */
static guint find_run(const GalvoFrameRecording *self, gint64 sample, gint64 frame)
{
  guint low = 0, high = self->runs->len;

  while (high - low > 1) {
    guint middle = low + (high - low) / 2;
    if (get_run(self, middle)->sample <= sample && get_run(self, middle)->frame <= frame)
      low = middle;
    else
      high = middle;
  }
  return low;
}

static inline double decode(const guint8 *bytes, GalvoSampleType type, gboolean big_endian)
{
  union {
    guint16 u16;
    guint32 u32;
    float f32;
    double f64;
  } word;

  if (type == GALVO_SAMPLE_FLOAT64) {
    memcpy(&word, bytes, 8);
    return word.f64;
  }
  if (type == GALVO_SAMPLE_INT16 || type == GALVO_SAMPLE_UINT16) {
    memcpy(&word, bytes, 2);
    guint16 bits = big_endian ? GUINT16_FROM_BE(word.u16) : GUINT16_FROM_LE(word.u16);
    return type == GALVO_SAMPLE_INT16 ? (double)(gint16)bits : bits;
  }
  memcpy(&word, bytes, 4);
  word.u32 = big_endian ? GUINT32_FROM_BE(word.u32) : GUINT32_FROM_LE(word.u32);
  if (type == GALVO_SAMPLE_INT32)
    return (gint32)word.u32;
  return isfinite(word.f32) ? word.f32 : NAN;
}

static void convert(const GalvoFrameRecording *self, const guint8 *bytes, GalvoScale scale,
                    gint64 count, double *values)
{
  for (gint64 i = 0; i < count; i++, bytes += self->stride)
    values[i] = decode(bytes, self->type, self->big_endian) * scale.gain + scale.offset;
}

/* Reads @piece, which fits @bytes, into @rows from their index @at. */
static gboolean read_piece(const GalvoFrameRecording *self, Run piece, guint8 *bytes,
                           const guint *signals, guint n_signals, double *const *rows, gint64 at,
                           GError **error)
{
  gboolean interleaved = self->stride > galvo_sample_type_bytes(self->type);

  if (interleaved && !galvo_format_read_at(self->fd, bytes, (gsize)(piece.count * self->stride),
                                           piece.offset, self->path, error))
    return FALSE;
  for (guint i = 0; i < n_signals; i++) {
    const GalvoFrameSlot *slot = &g_array_index(self->slots, GalvoFrameSlot, signals[i]);
    gint64 count = CLAMP(slot->n_frames - piece.frame, 0, piece.count);

    if (!interleaved && !galvo_format_read_at(self->fd, bytes, (gsize)(count * self->stride),
                                              piece.offset + slot->offset, self->path, error))
      return FALSE;
    convert(self, interleaved ? bytes + slot->offset : bytes, slot->scale, count, rows[i] + at);
    for (gint64 missing = count; missing < piece.count; missing++)
      rows[i][at + missing] = NAN;
  }
  return TRUE;
}

static gboolean read_samples(GalvoRecording *recording, const guint *signals, guint n_signals,
                             gint64 first, gsize count, double *const *rows, GError **error)
{
  const GalvoFrameRecording *self = GALVO_FRAME_RECORDING(recording);
  gint64 most = CLAMP(BLOCK_BYTES / self->stride, 1, (gint64)count);
  g_autofree guint8 *bytes = g_malloc((gsize)(most * self->stride));
  gint64 at = first, end = first + (gint64)count;

  for (guint index = find_run(self, first, G_MAXINT64); at < end; index++) {
    const Run *run = index < self->runs->len ? get_run(self, index) : &(Run){.sample = end};

    for (; at < MIN(run->sample, end); at++)
      for (guint i = 0; i < n_signals; i++)
        rows[i][at - first] = NAN;
    for (gint64 stop = MIN(run->sample + run->count, end); at < stop; at = MIN(at + most, stop)) {
      gint64 into = at - run->sample;
      Run piece = {at, run->frame + into, run->offset + into * self->stride, MIN(most, stop - at)};
      if (!read_piece(self, piece, bytes, signals, n_signals, rows, at - first, error))
        return FALSE;
    }
  }
  return TRUE;
}

static double get_duration_s(GalvoRecording *recording)
{
  const GalvoFrameRecording *self = GALVO_FRAME_RECORDING(recording);

  return (double)get_end(self).sample / self->rate_hz;
}

static GArray *list_annotations(GalvoRecording *recording)
{
  GalvoFrameRecording *self = GALVO_FRAME_RECORDING(recording);

  if (g_once_init_enter(&self->sorted)) {
    galvo_annotation_array_sort(self->annotations);
    g_once_init_leave(&self->sorted, TRUE);
  }
  return g_array_ref(self->annotations);
}

static GArray *list_gaps(GalvoRecording *recording)
{
  return g_array_ref(GALVO_FRAME_RECORDING(recording)->gaps);
}

static void galvo_frame_recording_finalize(GObject *object)
{
  GalvoFrameRecording *self = GALVO_FRAME_RECORDING(object);

  if (self->fd >= 0)
    close(self->fd);
  g_free(self->path);
  g_array_unref(self->unwritten);
  g_array_unref(self->slots);
  g_array_unref(self->runs);
  g_array_unref(self->annotations);
  g_array_unref(self->gaps);
  G_OBJECT_CLASS(galvo_frame_recording_parent_class)->finalize(object);
}

static void galvo_frame_recording_class_init(GalvoFrameRecordingClass *class)
{
  GalvoRecordingClass *recording = GALVO_RECORDING_CLASS(class);

  G_OBJECT_CLASS(class)->finalize = galvo_frame_recording_finalize;
  recording->get_duration_s = get_duration_s;
  recording->read = read_samples;
  recording->list_annotations = list_annotations;
  recording->list_gaps = list_gaps;
}

static void galvo_frame_recording_init(GalvoFrameRecording *self)
{
  self->fd = -1;
  self->type = GALVO_SAMPLE_FLOAT64;
  self->unwritten = g_array_new(FALSE, FALSE, sizeof(double));
  self->slots = g_array_new(FALSE, FALSE, sizeof(GalvoFrameSlot));
  self->runs = g_array_new(FALSE, FALSE, sizeof(Run));
  self->annotations = galvo_annotation_array_new();
  self->gaps = g_array_new(FALSE, FALSE, sizeof(GalvoSpan));
}

GalvoFrameRecording *galvo_frame_recording_new(const char *path, const char *format)
{
  GalvoFrameRecording *self = g_object_new(GALVO_TYPE_FRAME_RECORDING, NULL);
  GalvoHeader *header = galvo_recording_edit_header(GALVO_RECORDING(self));

  self->path = g_strdup(path);
  header->path = g_strdup(path);
  header->format = g_strdup(format);
  return self;
}

gboolean galvo_frame_recording_use_file(GalvoFrameRecording *self, const char *path,
                                        GalvoSampleType type, gboolean big_endian, gint64 *size,
                                        GError **error)
{
  g_free(self->path);
  self->path = g_strdup(path);
  self->type = type;
  self->big_endian = big_endian;
  self->fd = galvo_format_open_file(path, size, error);
  return self->fd >= 0;
}

static gboolean write_out(GalvoFrameRecording *self, GError **error)
{
  g_autofree char *name = NULL;

  if (self->fd < 0 && (self->fd = g_file_open_tmp("galvo-XXXXXX", &name, error)) >= 0)
    unlink(name);
  if (self->fd < 0 ||
      !galvo_write_all(self->fd, self->unwritten->data, self->unwritten->len * sizeof(double),
                       g_get_tmp_dir(), error)) {
    g_prefix_error(error, _("%s: reading it needs a temporary file: "), self->path);
    return FALSE;
  }
  g_array_set_size(self->unwritten, 0);
  return TRUE;
}

gboolean galvo_frame_recording_spool(GalvoFrameRecording *self, const double *values, gsize count,
                                     GError **error)
{
  g_array_append_vals(self->unwritten, values, (guint)count);
  return self->unwritten->len < BLOCK_BYTES / sizeof(double) || write_out(self, error);
}

void galvo_frame_recording_set_stride(GalvoFrameRecording *self, gint64 bytes)
{
  self->stride = bytes;
}

void galvo_frame_recording_add_signal(GalvoFrameRecording *self, GalvoSignal signal,
                                      GalvoFrameSlot slot)
{
  g_array_append_val(galvo_recording_edit_header(GALVO_RECORDING(self))->signals, signal);
  g_array_append_val(self->slots, slot);
}

void galvo_frame_recording_add_column(GalvoFrameRecording *self, const char *label,
                                      const char *unit, guint column)
{
  GalvoSignal signal = {g_strdup(label), g_utf8_make_valid(unit, -1), galvo_unit_microvolts(unit)};

  galvo_frame_recording_add_signal(self, signal,
                                   (GalvoFrameSlot){column * (gint64)sizeof(double), G_MAXINT64,
                                                    galvo_signal_get_scale(&signal)});
}

void galvo_frame_recording_add_frames(GalvoFrameRecording *self, gint64 n_lost, gint64 count,
                                      gint64 offset)
{
  /* Far past the longest recording at the highest rate, and far from overflowing. */
  const gint64 farthest = G_GINT64_CONSTANT(1) << 56;
  Run run = get_end(self);

  if (count == 0)
    return;
  if (self->runs->len > 0 && n_lost == 0 && offset < 0) {
    g_array_index(self->runs, Run, self->runs->len - 1).count += count;
    return;
  }
  run.sample += MIN(n_lost, MAX(farthest - run.sample, 0));
  run.count = count;
  if (offset >= 0)
    run.offset = offset;
  g_array_append_val(self->runs, run);
}

gboolean galvo_frame_recording_finish(GalvoFrameRecording *self, double rate_hz, GError **error)
{
  const GalvoHeader *header = galvo_recording_edit_header(GALVO_RECORDING(self));

  if (!(rate_hz > 0 && rate_hz <= GALVO_MAX_RATE_HZ))
    return galvo_fail(error, GALVO_ERROR_LIMIT, _("%s: the sampling rate can be 1 MHz at most"),
                      header->path);
  if ((double)get_end(self).sample / rate_hz > GALVO_MAX_DURATION_S)
    return galvo_fail(error, GALVO_ERROR_LIMIT,
                      _("%s: with its gaps, a recording can last 366 days at most"), header->path);

  self->rate_hz = rate_hz;
  for (guint i = 0; i < header->signals->len; i++)
    g_array_index(header->signals, GalvoSignal, i).rate_hz = rate_hz;
  gint64 end = 0;
  for (guint i = 0; i < self->runs->len; i++) {
    const Run *run = get_run(self, i);
    GalvoSpan gap = {(double)end / rate_hz, (double)(run->sample - end) / rate_hz};
    if (run->sample > end)
      g_array_append_val(self->gaps, gap);
    end = run->sample + run->count;
  }
  return self->unwritten->len == 0 || write_out(self, error);
}

static gboolean annotate_sample(GalvoFrameRecording *self, double sample, double duration_s,
                                const char *text, const char *channel)
{
  GArray *all = self->annotations;

  self->annotation_bytes += strlen(text) + (channel != NULL ? strlen(channel) : 0);
  if (!self->full &&
      (all->len == GALVO_MAX_ANNOTATIONS || self->annotation_bytes > GALVO_MAX_ANNOTATION_BYTES)) {
    galvo_recording_warn(GALVO_RECORDING(self),
                         _("There are more annotations than Galvo reads; the first %u are shown"),
                         all->len);
    self->full = TRUE;
  }
  if (self->full)
    return FALSE;
  galvo_annotation_array_add(all, sample / self->rate_hz, duration_s, text);
  if (channel != NULL)
    g_array_index(all, GalvoAnnotation, all->len - 1).channels =
        g_strdupv((char *[]){(char *)channel, NULL});
  return TRUE;
}

gboolean galvo_frame_recording_annotate(GalvoFrameRecording *self, double frame, double duration_s,
                                        const char *text, const char *channel)
{
  const Run *run =
      self->runs->len > 0 ? get_run(self, find_run(self, G_MAXINT64, (gint64)frame)) : &(Run){0};

  return annotate_sample(self, frame + (double)(run->sample - run->frame), duration_s, text,
                         channel);
}

static gboolean annotate_codes(GalvoFrameRecording *self, guint signal, GError **error)
{
  double codes[1024];
  double previous = NAN;

  for (guint index = 0; index < self->runs->len; index++) {
    const Run *run = get_run(self, index);
    for (gint64 done = 0; done < run->count && !self->full; done += G_N_ELEMENTS(codes)) {
      gint64 count = MIN(run->count - done, (gint64)G_N_ELEMENTS(codes));
      if (!read_samples(GALVO_RECORDING(self), &signal, 1, run->sample + done, (gsize)count,
                        (double *[]){codes}, error))
        return FALSE;
      for (gint64 i = 0; i < count; i++) {
        double code = isnan(codes[i]) ? 0 : codes[i];
        if (code != 0 && code != previous && !isnan(previous)) {
          char digits[G_ASCII_DTOSTR_BUF_SIZE];
          g_autofree char *text =
              g_strconcat("Trigger ", g_ascii_formatd(digits, sizeof digits, "%.10g", code), NULL);
          annotate_sample(self, (double)(run->sample + done + i), 0, text, NULL);
        }
        previous = code;
      }
    }
  }
  return TRUE;
}

gboolean galvo_frame_recording_annotate_triggers(GalvoFrameRecording *self, GError **error)
{
  for (guint i = 0; i < self->slots->len; i++)
    if (galvo_recording_get_signal(GALVO_RECORDING(self), i)->is_trigger &&
        !annotate_codes(self, i, error))
      return FALSE;
  return TRUE;
}
