#include "acquire/ring-recording.h"

#include <glib/gi18n.h>
#include <math.h>

#include "acquire/lock.h"
#include "base/error.h"

/* The recorder's 30 s of slack, and a margin. Small amplifiers get more, for slow paper speeds. */
#define SHORTEST_S 36.0
#define LONGEST_S 300.0
#define USUAL_BYTES 16e6
#define MOST_BYTES 2e9

enum {
  FEWEST_FRAMES = 4096,
  READ_CHUNK = 1024,
};

struct _GalvoRingRecording {
  GalvoRecording parent_instance;
  GalvoRing *ring;
  double rate_hz;
  gint64 last_gap_first, last_gap_end; /* the writer's own */

  pthread_mutex_t mutex; /* for what follows; the writer takes it only for an event or a loss */
  GArray *events;        /* of GalvoRingEvent */
  GStringChunk *texts;
  GArray *gaps, *switches; /* of GalvoSpan */

  pthread_mutex_t listing_mutex; /* so that listing many events never holds the writer up */
  GArray *annotations;           /* the last listing */
};

G_DEFINE_FINAL_TYPE(GalvoRingRecording, galvo_ring_recording, GALVO_TYPE_RECORDING)

static double get_duration_s(GalvoRecording *recording)
{
  GalvoRingRecording *self = GALVO_RING_RECORDING(recording);

  return (double)galvo_ring_count(self->ring) / self->rate_hz;
}

static gboolean read_rows(GalvoRecording *recording, const guint *signals, guint n_signals,
                          gint64 first, gsize count, double *const *rows, GError **error)
{
  GalvoRingRecording *self = GALVO_RING_RECORDING(recording);
  gint32 counts[READ_CHUNK];

  for (guint s = 0; s < n_signals; s++) {
    GalvoScale scale = galvo_signal_get_scale(galvo_recording_get_signal(recording, signals[s]));

    for (gsize done = 0; done < count; done += READ_CHUNK) {
      gsize n = MIN(count - done, READ_CHUNK);

      galvo_ring_read(self->ring, signals[s], first + (gint64)done, n, counts);
      for (gsize i = 0; i < n; i++)
        rows[s][done + i] =
            counts[i] == GALVO_NO_COUNT ? NAN : counts[i] * scale.gain + scale.offset;
    }
  }
  return TRUE;
}

static GArray *list_annotations(GalvoRecording *recording)
{
  GalvoRingRecording *self = GALVO_RING_RECORDING(recording);
  GalvoRingEvent event;
  GALVO_LOCK(&self->listing_mutex);

  if (galvo_ring_recording_get_event(self, self->annotations->len, &event)) {
    /* Callers may still hold the last listing, so it is replaced. */
    GArray *listing = galvo_annotation_array_new();

    for (guint i = 0; galvo_ring_recording_get_event(self, i, &event); i++)
      galvo_annotation_array_add(listing, (double)event.sample / self->rate_hz, event.duration_s,
                                 event.text);
    galvo_annotation_array_sort(listing);
    g_array_unref(self->annotations);
    self->annotations = listing;
  }
  return g_array_ref(self->annotations);
}

static GArray *list_gaps(GalvoRecording *recording)
{
  GalvoRingRecording *self = GALVO_RING_RECORDING(recording);
  GALVO_LOCK(&self->mutex);

  return g_array_copy(self->gaps);
}

static GArray *list_switches(GalvoRecording *recording)
{
  GalvoRingRecording *self = GALVO_RING_RECORDING(recording);
  GALVO_LOCK(&self->mutex);

  return g_array_copy(self->switches);
}

static void galvo_ring_recording_finalize(GObject *object)
{
  GalvoRingRecording *self = GALVO_RING_RECORDING(object);

  galvo_ring_free(self->ring);
  g_array_unref(self->events);
  g_string_chunk_free(self->texts);
  g_array_unref(self->gaps);
  g_array_unref(self->switches);
  g_array_unref(self->annotations);
  pthread_mutex_destroy(&self->mutex);
  pthread_mutex_destroy(&self->listing_mutex);
  G_OBJECT_CLASS(galvo_ring_recording_parent_class)->finalize(object);
}

static void galvo_ring_recording_class_init(GalvoRingRecordingClass *class)
{
  G_OBJECT_CLASS(class)->finalize = galvo_ring_recording_finalize;
  GALVO_RECORDING_CLASS(class)->get_duration_s = get_duration_s;
  GALVO_RECORDING_CLASS(class)->read = read_rows;
  GALVO_RECORDING_CLASS(class)->list_annotations = list_annotations;
  GALVO_RECORDING_CLASS(class)->list_gaps = list_gaps;
  GALVO_RECORDING_CLASS(class)->list_switches = list_switches;
}

static void galvo_ring_recording_init(GalvoRingRecording *self)
{
  pthread_mutex_init(&self->mutex, NULL);
  pthread_mutex_init(&self->listing_mutex, NULL);
  self->last_gap_end = -1;
  self->events = g_array_new(FALSE, FALSE, sizeof(GalvoRingEvent));
  self->texts = g_string_chunk_new(4096);
  self->gaps = g_array_new(FALSE, FALSE, sizeof(GalvoSpan));
  self->switches = g_array_new(FALSE, FALSE, sizeof(GalvoSpan));
  self->annotations = galvo_annotation_array_new();
}

static GalvoRing *make_ring(const GalvoSourceInfo *info)
{
  double bytes_per_s = info->rate_hz * info->inputs->len * sizeof(gint32);
  double length_s = CLAMP(USUAL_BYTES / bytes_per_s, SHORTEST_S, LONGEST_S);

  if (length_s * bytes_per_s > MOST_BYTES)
    return NULL;
  return galvo_ring_new(info->inputs->len,
                        MAX((gsize)ceil(length_s * info->rate_hz), FEWEST_FRAMES));
}

GalvoRingRecording *galvo_ring_recording_new(const GalvoSourceInfo *info, GError **error)
{
  if (info->inputs->len == 0 || !(info->rate_hz > 0)) {
    galvo_fail(error, GALVO_ERROR_DEVICE, _("%s: there are no signals to record"), info->name);
    return NULL;
  }

  GalvoRing *ring = make_ring(info);
  if (ring == NULL) {
    galvo_fail(error, GALVO_ERROR_LIMIT,
               _("%s: %u inputs at %g Hz need too much memory; lower the rate"), info->name,
               info->inputs->len, info->rate_hz);
    return NULL;
  }

  GalvoRingRecording *self = g_object_new(GALVO_TYPE_RING_RECORDING, NULL);
  GalvoHeader *header = galvo_recording_edit_header(GALVO_RECORDING(self));

  self->ring = ring;
  self->rate_hz = info->rate_hz;
  header->format = g_strdup("Live");
  header->equipment = g_strdup(info->name);
  header->simulated = info->simulated;
  for (guint i = 0; i < info->inputs->len; i++) {
    GalvoSignal signal = galvo_signal_copy(&g_array_index(info->inputs, GalvoSignal, i));

    signal.rate_hz = info->rate_hz;
    g_array_append_val(header->signals, signal);
  }
  return self;
}

GalvoRing *galvo_ring_recording_get_ring(GalvoRingRecording *self)
{
  return self->ring;
}

void galvo_ring_recording_pad(GalvoRingRecording *self, guint64 n_frames)
{
  gint64 first = galvo_ring_count(self->ring);

  galvo_ring_write(self->ring, NULL, n_frames);

  GALVO_LOCK(&self->mutex);
  if (first == self->last_gap_end)
    g_array_set_size(self->gaps, self->gaps->len - 1);
  else
    self->last_gap_first = first;
  self->last_gap_end = first + (gint64)n_frames;

  GalvoSpan gap = {(double)self->last_gap_first / self->rate_hz,
                   (double)(self->last_gap_end - self->last_gap_first) / self->rate_hz};
  g_array_append_val(self->gaps, gap);
}

void galvo_ring_recording_add_switch(GalvoRingRecording *self, double duration_s)
{
  GalvoSpan span = {get_duration_s(GALVO_RECORDING(self)), duration_s};
  GALVO_LOCK(&self->mutex);

  g_array_append_val(self->switches, span);
}

void galvo_ring_recording_add_event(GalvoRingRecording *self, gint64 sample, double duration_s,
                                    const char *text)
{
  GALVO_LOCK(&self->mutex);
  GalvoRingEvent event = {sample, duration_s, g_string_chunk_insert_const(self->texts, text)};

  g_array_append_val(self->events, event);
}

gboolean galvo_ring_recording_get_event(GalvoRingRecording *self, guint index,
                                        GalvoRingEvent *event)
{
  GALVO_LOCK(&self->mutex);

  if (index >= self->events->len)
    return FALSE;
  *event = g_array_index(self->events, GalvoRingEvent, index);
  return TRUE;
}
