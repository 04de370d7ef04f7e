/* EDF, EDF+, BDF and BDF+ as a recording. Opening reads the header and a few time stamps; the
 * annotations are read when they are first asked for. */
#include <math.h>

#include "base/output.h"
#include "formats/edf/edf-events.h"
#include "formats/edf/edf-samples.h"
#include "formats/open.h"

#define GALVO_TYPE_EDF_RECORDING galvo_edf_recording_get_type()
G_DECLARE_FINAL_TYPE(GalvoEdfRecording, galvo_edf_recording, GALVO, EDF_RECORDING, GalvoRecording)

struct _GalvoEdfRecording {
  GalvoRecording parent_instance;
  GalvoEdfFile file;
  GalvoEdfTimeline timeline;
  GalvoEdfEvents *events; /* read at first use */
};

G_DEFINE_FINAL_TYPE(GalvoEdfRecording, galvo_edf_recording, GALVO_TYPE_RECORDING)

static const GalvoEdfEvents *get_events(GalvoEdfRecording *self)
{
  if (g_once_init_enter(&self->events)) {
    const GalvoHeader *header = galvo_recording_get_header(GALVO_RECORDING(self));
    g_once_init_leave(&self->events,
                      galvo_edf_events_read(&self->file, &self->timeline, header->signals));
  }
  return self->events;
}

static double get_duration_s(GalvoRecording *recording)
{
  return GALVO_EDF_RECORDING(recording)->timeline.duration_s;
}

/* One call of galvo_recording_read(). */
typedef struct {
  GalvoEdfTarget *targets;
  guint n_targets;
  double rate_hz;
  gint64 first, end;
} Request;

static void blank(const Request *request, gint64 from, gint64 to)
{
  from = MAX(from, request->first) - request->first;
  to = MIN(to, request->end) - request->first;
  for (guint t = 0; t < request->n_targets; t++)
    for (gint64 i = from; i < to; i++)
      request->targets[t].samples[i] = NAN;
}

static void blank_padding(const Request *request, const GArray *padding)
{
  for (guint i = galvo_span_array_find(padding, request->first, request->rate_hz); i < padding->len;
       i++) {
    const GalvoSpan *span = &g_array_index(padding, GalvoSpan, i);
    gint64 from = galvo_samples_before(span->onset_s, request->rate_hz);
    if (from >= request->end)
      break;
    blank(request, from, galvo_samples_before(span->onset_s + span->duration_s, request->rate_hz));
  }
}

/* The last segment that starts at or before the request, or else the first. */
static guint find_segment(const GArray *segments, const Request *request)
{
  guint low = 0;

  for (guint high = segments->len; high - low > 1;) {
    guint middle = low + (high - low) / 2;
    const GalvoEdfSegment *segment = &g_array_index(segments, GalvoEdfSegment, middle);
    if (galvo_edf_segment_first_sample(segment, request->rate_hz) <= request->first)
      low = middle;
    else
      high = middle;
  }
  return low;
}

static gboolean read_segments(const GalvoEdfRecording *self, const Request *request, GError **error)
{
  const GArray *segments = self->timeline.segments;
  gint64 per_record = (gint64)request->targets[0].slot->n_samples;
  gint64 done = request->first;

  for (guint s = find_segment(segments, request); s < segments->len; s++) {
    const GalvoEdfSegment *segment = &g_array_index(segments, GalvoEdfSegment, s);
    gint64 start = galvo_edf_segment_first_sample(segment, request->rate_hz);
    gint64 from = MAX(start, done);
    gint64 to = MIN(start + segment->n_records * per_record, request->end);

    if (start >= request->end)
      break;
    if (from >= to)
      continue;
    blank(request, done, from);
    if (!galvo_edf_read_samples(&self->file, request->targets, request->n_targets,
                                segment->first_record * per_record + from - start,
                                (gsize)(to - from), (gsize)(from - request->first), error))
      return FALSE;
    done = to;
  }
  blank(request, done, request->end);
  return TRUE;
}

static int compare_places(const void *a, const void *b)
{
  const GalvoEdfTarget *first = a;
  const GalvoEdfTarget *second = b;

  return (first->slot > second->slot) - (first->slot < second->slot);
}

static gboolean read_samples(GalvoRecording *recording, const guint *signals, guint n_signals,
                             gint64 first, gsize count, double *const *rows, GError **error)
{
  GalvoEdfRecording *self = GALVO_EDF_RECORDING(recording);
  g_autofree GalvoEdfTarget *targets = g_new(GalvoEdfTarget, n_signals);
  Request request = {targets, n_signals, galvo_recording_get_signal(recording, signals[0])->rate_hz,
                     first, first + (gint64)count};

  for (guint i = 0; i < n_signals; i++) {
    const GalvoSignal *signal = galvo_recording_get_signal(recording, signals[i]);
    g_return_val_if_fail(signal->rate_hz == request.rate_hz, FALSE);
    targets[i] = (GalvoEdfTarget){&g_array_index(self->file.slots, GalvoEdfSlot, signals[i]),
                                  galvo_signal_get_scale(signal), signal->is_trigger, rows[i]};
  }
  qsort(targets, n_signals, sizeof *targets, compare_places);
  if (!read_segments(self, &request, error))
    return FALSE;
  if (self->file.padded)
    blank_padding(&request, get_events(self)->padding);
  return TRUE;
}

static GArray *list_annotations(GalvoRecording *recording)
{
  return g_array_ref(get_events(GALVO_EDF_RECORDING(recording))->annotations);
}

static GPtrArray *list_late_warnings(GalvoRecording *recording)
{
  return g_ptr_array_ref(get_events(GALVO_EDF_RECORDING(recording))->warnings);
}

static GArray *list_gaps(GalvoRecording *recording)
{
  GalvoEdfRecording *self = GALVO_EDF_RECORDING(recording);
  const GArray *segments = self->timeline.segments;
  GArray *gaps = g_array_new(FALSE, FALSE, sizeof(GalvoSpan));
  GalvoSpan gap = {0, self->timeline.duration_s};

  for (guint s = 0; s < segments->len; s++) {
    const GalvoEdfSegment *segment = &g_array_index(segments, GalvoEdfSegment, s);
    gap.duration_s = segment->onset_s - gap.onset_s;
    g_array_append_val(gaps, gap);
    gap.onset_s = segment->onset_s + (double)segment->n_records * self->file.record_s;
  }
  if (self->file.garbled)
    g_array_append_val(gaps, gap);
  if (self->file.padded)
    g_array_append_vals(gaps, get_events(self)->padding->data, get_events(self)->padding->len);
  galvo_span_array_merge(gaps, self->timeline.duration_s);
  return gaps;
}

static void galvo_edf_recording_finalize(GObject *object)
{
  GalvoEdfRecording *self = GALVO_EDF_RECORDING(object);

  galvo_edf_file_clear(&self->file);
  g_clear_pointer(&self->timeline.segments, g_array_unref);
  g_clear_pointer(&self->events, galvo_edf_events_free);
  G_OBJECT_CLASS(galvo_edf_recording_parent_class)->finalize(object);
}

static void galvo_edf_recording_class_init(GalvoEdfRecordingClass *class)
{
  GalvoRecordingClass *recording_class = GALVO_RECORDING_CLASS(class);

  G_OBJECT_CLASS(class)->finalize = galvo_edf_recording_finalize;
  recording_class->get_duration_s = get_duration_s;
  recording_class->read = read_samples;
  recording_class->list_annotations = list_annotations;
  recording_class->list_gaps = list_gaps;
  recording_class->list_late_warnings = list_late_warnings;
}

static void galvo_edf_recording_init(GalvoEdfRecording *self)
{
  self->file.fd = -1;
}

static void fill_in_units(GArray *signals, const char *unit)
{
  for (guint i = 0; i < signals->len; i++) {
    GalvoSignal *signal = &g_array_index(signals, GalvoSignal, i);
    if (signal->unit[0] == '\0' && !signal->is_trigger) {
      g_free(signal->unit);
      signal->unit = g_utf8_make_valid(unit, -1);
      signal->microvolts_per_unit = galvo_unit_microvolts(unit);
    }
  }
}

static GalvoRecording *open_edf(const char *path, const GalvoOpenHints *hints, GError **error)
{
  g_autoptr(GalvoEdfRecording) self = g_object_new(GALVO_TYPE_EDF_RECORDING, NULL);
  GalvoHeader *header = galvo_recording_edit_header(GALVO_RECORDING(self));

  header->path = g_strdup(path);
  self->file.path = header->path;
  self->file.fd = galvo_format_open_file(path, &self->file.size, error);
  if (self->file.fd < 0 || !galvo_edf_file_read_header(&self->file, header, error) ||
      !galvo_edf_timeline_read(&self->timeline, &self->file, header->warnings, error))
    return NULL;

  if (header->start != NULL) {
    g_autoptr(GDateTime) whole_second = header->start;
    header->start = g_date_time_add(whole_second, llround(self->timeline.origin_s * 1e6));
  }
  if (hints->unit != NULL)
    fill_in_units(header->signals, hints->unit);
  return GALVO_RECORDING(g_steal_pointer(&self));
}

static const char *const extensions[] = {".edf", ".bdf", ".rec", NULL};

static GalvoMatch match_edf(const char *path, const guint8 *head, gsize head_size)
{
  /* A table of numbers can begin with "0" and spaces too, but it has line ends. */
  if (head_size >= GALVO_EDF_BLOCK_BYTES &&
      (memcmp(head, "\377BIOSEMI", 8) == 0 ||
       (memcmp(head, "0       ", 8) == 0 && head[170] == head[173] && head[178] == head[181] &&
        g_ascii_ispunct(head[170]) && memchr(head + 168, '\n', 88) == NULL)))
    return GALVO_MATCH_BY_CONTENT;
  for (const char *const *extension = extensions; *extension != NULL; extension++)
    if (galvo_path_has_extension(path, *extension))
      return GALVO_MATCH_BY_NAME;
  return GALVO_MATCH_NONE;
}

const GalvoFormat galvo_format_edf = {
    .title = "EDF, BDF",
    .extensions = extensions,
    .match = match_edf,
    .open = open_edf,
};
