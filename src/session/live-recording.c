#include "session/live-recording.h"

#include "formats/open.h"

typedef struct {
  char *path;
  gint64 first, end;
  GalvoRecording *file; /* opened when it is needed; it does not see later growth */
} Run;

struct _GalvoLiveRecording {
  GalvoRecording parent_instance;
  GalvoRecording *recent;
  const GalvoRing *ring;
  GMutex mutex;
  GArray *runs;
};

G_DEFINE_FINAL_TYPE(GalvoLiveRecording, galvo_live_recording, GALVO_TYPE_RECORDING)

static GalvoRecording *get_recent(GalvoRecording *recording)
{
  return GALVO_LIVE_RECORDING(recording)->recent;
}

static double get_duration_s(GalvoRecording *recording)
{
  return galvo_recording_get_duration_s(get_recent(recording));
}

static GArray *list_annotations(GalvoRecording *recording)
{
  return galvo_recording_list_annotations(get_recent(recording));
}

static GArray *list_gaps(GalvoRecording *recording)
{
  return galvo_recording_list_gaps(get_recent(recording));
}

static GArray *list_switches(GalvoRecording *recording)
{
  return galvo_recording_list_switches(get_recent(recording));
}

/* The run's file, read as far as sample @end if it goes that far. NULL if it cannot be opened: the
 * recorder reports a failing disk, and the traces must go on regardless. */
static GalvoRecording *open_run(Run *run, gint64 end)
{
  if (run->file == NULL || run->first + galvo_recording_count_samples(run->file, 0) < end) {
    g_clear_object(&run->file);
    run->file = galvo_recording_open(run->path, NULL, NULL);
  }
  return run->file;
}

static gboolean read_rows(GalvoRecording *recording, const guint *signals, guint n_signals,
                          gint64 first, gsize count, double *const *rows, GError **error)
{
  GalvoLiveRecording *self = GALVO_LIVE_RECORDING(recording);

  if (!galvo_recording_read(self->recent, signals, n_signals, first, count, rows, error))
    return FALSE;

  gint64 dropped_end = MIN(galvo_ring_oldest(self->ring), first + (gint64)count);
  if (dropped_end <= first)
    return TRUE;

  G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->mutex);
  g_autofree double **targets = g_new(double *, n_signals);
  for (guint i = 0; i < self->runs->len; i++) {
    Run *run = &g_array_index(self->runs, Run, i);
    gint64 from = MAX(first, run->first);
    gint64 to = MIN(dropped_end, run->end);
    GalvoRecording *file = from < to ? open_run(run, to) : NULL;

    if (file == NULL)
      continue;
    for (guint row = 0; row < n_signals; row++)
      targets[row] = rows[row] + (from - first);
    if (!galvo_recording_read(file, signals, n_signals, from - run->first, (gsize)(to - from),
                              targets, error))
      return FALSE;
  }
  return TRUE;
}

static void clear_run(gpointer element)
{
  Run *run = element;

  g_free(run->path);
  g_clear_object(&run->file);
}

static void galvo_live_recording_finalize(GObject *object)
{
  GalvoLiveRecording *self = GALVO_LIVE_RECORDING(object);

  g_object_unref(self->recent);
  g_array_unref(self->runs);
  g_mutex_clear(&self->mutex);
  G_OBJECT_CLASS(galvo_live_recording_parent_class)->finalize(object);
}

static void galvo_live_recording_class_init(GalvoLiveRecordingClass *class)
{
  G_OBJECT_CLASS(class)->finalize = galvo_live_recording_finalize;
  GALVO_RECORDING_CLASS(class)->get_duration_s = get_duration_s;
  GALVO_RECORDING_CLASS(class)->read = read_rows;
  GALVO_RECORDING_CLASS(class)->list_annotations = list_annotations;
  GALVO_RECORDING_CLASS(class)->list_gaps = list_gaps;
  GALVO_RECORDING_CLASS(class)->list_switches = list_switches;
}

static void galvo_live_recording_init(GalvoLiveRecording *self)
{
  g_mutex_init(&self->mutex);
  self->runs = g_array_new(FALSE, FALSE, sizeof(Run));
  g_array_set_clear_func(self->runs, clear_run);
}

GalvoLiveRecording *galvo_live_recording_new(GalvoAcquisition *acquisition)
{
  GalvoLiveRecording *self = g_object_new(GALVO_TYPE_LIVE_RECORDING, NULL);
  GalvoHeader *header = galvo_recording_edit_header(GALVO_RECORDING(self));

  self->recent = galvo_acquisition_dup_recording(acquisition);
  self->ring = galvo_ring_recording_get_ring(galvo_acquisition_get_ring_recording(acquisition));

  const GalvoHeader *origin = galvo_recording_get_header(self->recent);
  header->format = g_strdup(origin->format);
  header->start = g_date_time_ref(origin->start);
  header->equipment = g_strdup(origin->equipment);
  header->simulated = origin->simulated;
  for (guint i = 0; i < origin->signals->len; i++) {
    GalvoSignal signal = galvo_signal_copy(&g_array_index(origin->signals, GalvoSignal, i));

    g_array_append_val(header->signals, signal);
  }
  return self;
}

void galvo_live_recording_begin_run(GalvoLiveRecording *self, const char *path, gint64 first_sample)
{
  G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->mutex);
  Run run = {g_strdup(path), first_sample, G_MAXINT64};

  g_array_append_val(self->runs, run);
}

void galvo_live_recording_end_run(GalvoLiveRecording *self, gint64 n_samples)
{
  G_GNUC_UNUSED g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&self->mutex);
  Run *run = &g_array_index(self->runs, Run, self->runs->len - 1);

  run->end = run->first + n_samples;
}
