#include "formats/memory-recording.h"

#include <math.h>

struct _GalvoMemoryRecording {
  GalvoRecording parent_instance;
  GPtrArray *samples; /* a GArray of double for each signal */
  GArray *annotations;
  GArray *gaps;
  double duration_s;
};

G_DEFINE_FINAL_TYPE(GalvoMemoryRecording, galvo_memory_recording, GALVO_TYPE_RECORDING)

static double get_duration_s(GalvoRecording *recording)
{
  return GALVO_MEMORY_RECORDING(recording)->duration_s;
}

static gboolean read_samples(GalvoRecording *recording, const guint *signals, guint n_signals,
                             gint64 first, gsize count, double *const *rows, GError **error)
{
  GalvoMemoryRecording *self = GALVO_MEMORY_RECORDING(recording);

  for (guint s = 0; s < n_signals; s++) {
    const GArray *samples = g_ptr_array_index(self->samples, signals[s]);
    for (gsize i = 0, at = (gsize)first; i < count; i++, at++)
      rows[s][i] = at < samples->len ? g_array_index(samples, double, at) : NAN;
  }
  return TRUE;
}

static GArray *list_annotations(GalvoRecording *recording)
{
  return g_array_ref(GALVO_MEMORY_RECORDING(recording)->annotations);
}

static GArray *list_gaps(GalvoRecording *recording)
{
  return g_array_ref(GALVO_MEMORY_RECORDING(recording)->gaps);
}

static void galvo_memory_recording_finalize(GObject *object)
{
  GalvoMemoryRecording *self = GALVO_MEMORY_RECORDING(object);

  g_ptr_array_unref(self->samples);
  g_array_unref(self->annotations);
  g_array_unref(self->gaps);
  G_OBJECT_CLASS(galvo_memory_recording_parent_class)->finalize(object);
}

static void galvo_memory_recording_class_init(GalvoMemoryRecordingClass *class)
{
  GalvoRecordingClass *recording_class = GALVO_RECORDING_CLASS(class);

  G_OBJECT_CLASS(class)->finalize = galvo_memory_recording_finalize;
  recording_class->get_duration_s = get_duration_s;
  recording_class->read = read_samples;
  recording_class->list_annotations = list_annotations;
  recording_class->list_gaps = list_gaps;
}

static void galvo_memory_recording_init(GalvoMemoryRecording *self)
{
  self->samples = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
  self->annotations = galvo_annotation_array_new();
  self->gaps = g_array_new(FALSE, FALSE, sizeof(GalvoSpan));
  galvo_recording_edit_header(GALVO_RECORDING(self))->format = g_strdup("Memory");
}

GalvoMemoryRecording *galvo_memory_recording_new(void)
{
  return g_object_new(GALVO_TYPE_MEMORY_RECORDING, NULL);
}

void galvo_memory_recording_add_signal(GalvoMemoryRecording *self, const char *label,
                                       double rate_hz, const double *samples_uv, gsize count)
{
  GalvoSignal signal = {
      .label = g_strdup(label),
      .unit = g_strdup("uV"),
      .microvolts_per_unit = 1,
      .rate_hz = rate_hz,
  };
  GArray *samples = g_array_sized_new(FALSE, FALSE, sizeof(double), (guint)count);

  g_array_append_val(galvo_recording_edit_header(GALVO_RECORDING(self))->signals, signal);
  g_ptr_array_add(self->samples, g_array_append_vals(samples, samples_uv, (guint)count));
  self->duration_s = MAX(self->duration_s, (double)count / rate_hz);
}

void galvo_memory_recording_annotate(GalvoMemoryRecording *self, double onset_s, double duration_s,
                                     const char *text)
{
  guint n_before = self->annotations->len;

  galvo_annotation_array_add(self->annotations, onset_s, duration_s, text);
  if (n_before > 0 &&
      onset_s < g_array_index(self->annotations, GalvoAnnotation, n_before - 1).onset_s)
    galvo_annotation_array_sort(self->annotations);
}

void galvo_memory_recording_add_gap(GalvoMemoryRecording *self, GalvoSpan gap)
{
  g_array_append_val(self->gaps, gap);
  for (guint s = 0; s < self->samples->len; s++) {
    GArray *samples = g_ptr_array_index(self->samples, s);
    double rate_hz = galvo_recording_get_signal(GALVO_RECORDING(self), s)->rate_hz;
    gint64 first = galvo_samples_before(gap.onset_s, rate_hz);
    gint64 end = galvo_samples_before(gap.onset_s + gap.duration_s, rate_hz);
    for (gint64 i = MAX(first, 0); i < MIN(end, samples->len); i++)
      g_array_index(samples, double, i) = NAN;
  }
}
