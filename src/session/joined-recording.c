#include "session/joined-recording.h"

#include <glib/gi18n.h>
#include <math.h>

#include "base/error.h"
#include "formats/open.h"
#include "store/sessions.h"

typedef struct {
  GalvoRecording *recording;
  GalvoSpan span;
} Part;

#define GALVO_TYPE_JOINED_RECORDING galvo_joined_recording_get_type()
G_DECLARE_FINAL_TYPE(GalvoJoinedRecording, galvo_joined_recording, GALVO, JOINED_RECORDING,
                     GalvoRecording)

struct _GalvoJoinedRecording {
  GalvoRecording parent_instance;

  GArray *parts; /* of Part, in time order; none reaches into the next */
};

G_DEFINE_FINAL_TYPE(GalvoJoinedRecording, galvo_joined_recording, GALVO_TYPE_RECORDING)

static GArray *get_parts(GalvoRecording *recording)
{
  return GALVO_JOINED_RECORDING(recording)->parts;
}

static double end_of(const Part *part)
{
  return part->span.onset_s + part->span.duration_s;
}

static double get_duration_s(GalvoRecording *recording)
{
  GArray *parts = get_parts(recording);

  return end_of(&g_array_index(parts, Part, parts->len - 1));
}

static void fill_with_nan(double *const *rows, guint n_rows, gint64 from, gint64 to)
{
  for (guint row = 0; row < n_rows; row++)
    for (gint64 i = from; i < to; i++)
      rows[row][i] = NAN;
}

static gboolean read_samples(GalvoRecording *recording, const guint *signals, guint n_signals,
                             gint64 first, gsize count, double *const *rows, GError **error)
{
  GArray *parts = get_parts(recording);
  double rate_hz = galvo_recording_get_signal(recording, signals[0])->rate_hz;
  g_autofree double **targets = g_new(double *, n_signals);
  gint64 done = 0;

  for (guint i = 0; i < parts->len; i++) {
    const Part *part = &g_array_index(parts, Part, i);
    gint64 offset = llround(part->span.onset_s * rate_hz) - first;
    gint64 from = MAX(offset, done);
    gint64 to = MIN(offset + galvo_samples_before(part->span.duration_s, rate_hz), (gint64)count);
    if (from >= to)
      continue;

    fill_with_nan(rows, n_signals, done, from);
    for (guint row = 0; row < n_signals; row++)
      targets[row] = rows[row] + from;
    if (!galvo_recording_read(part->recording, signals, n_signals, from - offset,
                              (gsize)(to - from), targets, error))
      return FALSE;
    done = to;
  }
  fill_with_nan(rows, n_signals, done, (gint64)count);
  return TRUE;
}

static GArray *list_annotations(GalvoRecording *recording)
{
  GArray *parts = get_parts(recording);
  GArray *all = galvo_annotation_array_new();

  for (guint i = 0; i < parts->len; i++) {
    const Part *part = &g_array_index(parts, Part, i);
    g_autoptr(GArray) own = galvo_recording_list_annotations(part->recording);
    for (guint j = 0; j < own->len; j++) {
      GalvoAnnotation annotation = galvo_annotation_copy(&g_array_index(own, GalvoAnnotation, j));
      annotation.onset_s += part->span.onset_s;
      g_array_append_val(all, annotation);
    }
  }
  galvo_annotation_array_sort(all);
  return all;
}

/* Gaps that touch become one. */
static void add_gap(GArray *gaps, double from_s, double to_s)
{
  const double negligible_s = 1e-6;
  GalvoSpan *last = gaps->len > 0 ? &g_array_index(gaps, GalvoSpan, gaps->len - 1) : NULL;

  if (to_s - from_s < negligible_s)
    return;
  if (last != NULL && from_s - (last->onset_s + last->duration_s) < negligible_s)
    last->duration_s = to_s - last->onset_s;
  else
    g_array_append_vals(gaps, &(GalvoSpan){from_s, to_s - from_s}, 1);
}

static GArray *list_gaps(GalvoRecording *recording)
{
  GArray *parts = get_parts(recording);
  GArray *gaps = g_array_new(FALSE, FALSE, sizeof(GalvoSpan));
  double reached_s = 0;

  for (guint i = 0; i < parts->len; i++) {
    const Part *part = &g_array_index(parts, Part, i);
    g_autoptr(GArray) own = galvo_recording_list_gaps(part->recording);
    add_gap(gaps, reached_s, part->span.onset_s);
    reached_s = end_of(part);
    for (guint j = 0; j < own->len; j++) {
      GalvoSpan gap = g_array_index(own, GalvoSpan, j);
      double from_s = part->span.onset_s + gap.onset_s;
      add_gap(gaps, from_s, MIN(from_s + gap.duration_s, reached_s));
    }
  }
  return gaps;
}

static GPtrArray *list_late_warnings(GalvoRecording *recording)
{
  GArray *parts = get_parts(recording);
  GPtrArray *all = g_ptr_array_new_with_free_func(g_free);

  for (guint i = 0; i < parts->len; i++) {
    GalvoRecording *part = g_array_index(parts, Part, i).recording;
    g_auto(GStrv) own = galvo_recording_list_warnings(part);
    for (guint j = galvo_recording_get_header(part)->warnings->len; own[j] != NULL; j++)
      g_ptr_array_add(all, g_strdup(own[j]));
  }
  return all;
}

static void galvo_joined_recording_finalize(GObject *object)
{
  g_array_unref(GALVO_JOINED_RECORDING(object)->parts);
  G_OBJECT_CLASS(galvo_joined_recording_parent_class)->finalize(object);
}

static void galvo_joined_recording_class_init(GalvoJoinedRecordingClass *klass)
{
  GalvoRecordingClass *recording_class = GALVO_RECORDING_CLASS(klass);

  G_OBJECT_CLASS(klass)->finalize = galvo_joined_recording_finalize;
  recording_class->get_duration_s = get_duration_s;
  recording_class->read = read_samples;
  recording_class->list_annotations = list_annotations;
  recording_class->list_gaps = list_gaps;
  recording_class->list_late_warnings = list_late_warnings;
}

static void clear_part(Part *part)
{
  g_object_unref(part->recording);
}

static void galvo_joined_recording_init(GalvoJoinedRecording *self)
{
  self->parts = g_array_new(FALSE, FALSE, sizeof(Part));
  g_array_set_clear_func(self->parts, (GDestroyNotify)clear_part);
}

static void copy_header(GalvoHeader *header, const GalvoHeader *first, double onset_s)
{
  header->format = g_strdup(first->format);
  header->start = first->start != NULL ? g_date_time_add_seconds(first->start, -onset_s) : NULL;
  header->subject = (GalvoSubject){g_strdup(first->subject.code), g_strdup(first->subject.name),
                                   g_strdup(first->subject.sex), first->subject.birth_date};
  header->equipment = g_strdup(first->equipment);
  for (guint i = 0; i < first->signals->len; i++) {
    GalvoSignal signal = galvo_signal_copy(&g_array_index(first->signals, GalvoSignal, i));
    g_array_append_val(header->signals, signal);
  }
}

/* Each run names the patient that the session had then. */
static void add_identifiers(GalvoHeader *header, const GalvoHeader *part)
{
  g_autofree char *earlier = header->identifiers;

  header->identifiers = g_strjoin(" ", earlier != NULL ? earlier : "", part->identifiers, NULL);
}

static gboolean have_same_signals(GalvoRecording *a, GalvoRecording *b)
{
  if (galvo_recording_count_signals(a) != galvo_recording_count_signals(b))
    return FALSE;
  for (guint i = 0; i < galvo_recording_count_signals(a); i++) {
    const GalvoSignal *first = galvo_recording_get_signal(a, i);
    const GalvoSignal *second = galvo_recording_get_signal(b, i);
    if (!g_str_equal(first->label, second->label) ||
        fabs(first->rate_hz / second->rate_hz - 1) > 1e-9)
      return FALSE;
  }
  return TRUE;
}

static gboolean add_part(GalvoRecording *joined, const GalvoSessionFile *file, GError **error)
{
  g_autoptr(GalvoRecording) recording = galvo_recording_open(file->path, NULL, error);
  if (recording == NULL)
    return FALSE;

  GArray *parts = get_parts(joined);
  const GalvoHeader *own = galvo_recording_get_header(recording);
  GalvoHeader *header = galvo_recording_edit_header(joined);
  if (parts->len == 0) {
    copy_header(header, own, file->onset_s);
  } else if (have_same_signals(joined, recording)) {
    GalvoSpan *before = &g_array_index(parts, Part, parts->len - 1).span;
    before->duration_s = MIN(before->duration_s, file->onset_s - before->onset_s);
  } else {
    return galvo_fail(error, GALVO_ERROR_FORMAT,
                      _("%s: its signals are not those of the session's other files"), file->path);
  }
  header->simulated |= own->simulated;
  add_identifiers(header, own);
  for (guint i = 0; i < own->warnings->len; i++)
    g_ptr_array_add(header->warnings, g_strdup(own->warnings->pdata[i]));

  Part part = {g_object_ref(recording), {file->onset_s, galvo_recording_get_duration_s(recording)}};
  g_array_append_val(parts, part);
  return TRUE;
}

GalvoRecording *galvo_joined_recording_open(const GArray *files, GError **error)
{
  if (files->len == 0) {
    galvo_fail(error, GALVO_ERROR_FAILED, _("Nothing was recorded in this session"));
    return NULL;
  }

  const GalvoSessionFile *first = &g_array_index(files, GalvoSessionFile, 0);
  if (files->len == 1 && first->onset_s == 0)
    return galvo_recording_open(first->path, NULL, error);

  g_autoptr(GalvoRecording) joined = g_object_new(GALVO_TYPE_JOINED_RECORDING, NULL);
  g_autoptr(GError) first_failure = NULL;
  for (guint i = 0; i < files->len; i++) {
    g_autoptr(GError) failure = NULL;
    if (add_part(joined, &g_array_index(files, GalvoSessionFile, i), &failure))
      continue;
    galvo_recording_warn(joined, _("Part %u of %u of the session is left out: %s"), i + 1,
                         files->len, failure->message);
    if (first_failure == NULL)
      first_failure = g_steal_pointer(&failure);
  }
  if (get_parts(joined)->len > 0)
    return g_steal_pointer(&joined);
  g_propagate_error(error, g_steal_pointer(&first_failure));
  return NULL;
}
