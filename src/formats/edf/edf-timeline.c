#include "formats/edf/edf-timeline.h"

#include <glib/gi18n.h>
#include <math.h>

#include "base/error.h"
#include "formats/edf/edf-notes.h"
#include "formats/limits.h"
#include "formats/open.h"

/* How many records before one without a time are tried in its place. */
#define STAND_INS 8

typedef struct {
  const GalvoEdfFile *file;
  double origin_s;
  double tolerance_s;
} Search;

/* How much later @record starts than it would in a file without gaps; NAN if it does not say. */
static double read_delay(const Search *search, gint64 record)
{
  double delay_s = galvo_edf_file_read_onset(search->file, record) - search->origin_s -
                   (double)record * search->file->record_s;

  return fabs(delay_s) <= GALVO_MAX_DURATION_S ? delay_s : NAN;
}

/* A record without a time goes with those before it. */
static gboolean continues(const Search *search, gint64 first, double delay_s, gint64 record)
{
  for (gint64 at = record; at > first && at > record - STAND_INS; at--) {
    double found_s = read_delay(search, at);
    if (!isnan(found_s))
      return fabs(found_s - delay_s) <= search->tolerance_s;
  }
  return TRUE;
}

/* Gaps only add up, so a record that is on time vouches for all before it. */
static gint64 find_end_of_run(const Search *search, gint64 first, double delay_s)
{
  gint64 inside = first;
  gint64 outside = search->file->n_records;

  for (gint64 step = 1; outside - inside > 1; step = MIN(2 * step, outside)) {
    gint64 probe = inside + MIN(step, (outside - inside) / 2);
    if (continues(search, first, delay_s, probe))
      inside = probe;
    else
      outside = probe;
  }
  return outside;
}

static gsize count_fastest_samples(const GalvoEdfFile *file)
{
  gsize most = 0;

  for (guint i = 0; i < file->slots->len; i++)
    most = MAX(most, g_array_index(file->slots, GalvoEdfSlot, i).n_samples);
  return most;
}

static void find_segments(GalvoEdfTimeline *timeline, const GalvoEdfFile *file, GPtrArray *warnings)
{
  double sample_s = file->record_s / (double)count_fastest_samples(file);
  /* A file that calls itself continuous is doubted only on strong evidence. */
  Search search = {file, timeline->origin_s,
                   (file->discontinuous ? sample_s : file->record_s) * 0.51};
  GalvoEdfSegment segment = {0};
  double delay_s = 0;
  double placed_delay_s = 0;
  gboolean overlap = FALSE;

  for (gint64 at = 0; (at = find_end_of_run(&search, at, delay_s)) < file->n_records;) {
    double found_s = read_delay(&search, at);
    if (isnan(found_s))
      continue;
    delay_s = found_s;
    overlap |= delay_s < placed_delay_s - search.tolerance_s;
    if (delay_s <= placed_delay_s + search.tolerance_s ||
        (!file->discontinuous && delay_s - read_delay(&search, at - 1) <= search.tolerance_s))
      continue;
    segment.n_records = at - segment.first_record;
    g_array_append_val(timeline->segments, segment);
    placed_delay_s = round(delay_s / sample_s) * sample_s;
    segment = (GalvoEdfSegment){at, 0, (double)at * file->record_s + placed_delay_s};
  }
  segment.n_records = file->n_records - segment.first_record;
  g_array_append_val(timeline->segments, segment);
  timeline->duration_s = segment.onset_s + (double)segment.n_records * file->record_s;

  if (overlap)
    galvo_edf_warn(warnings, _("Some data records claim to start before the one ahead of them "
                               "ends; they are shown one after another"));
  if (timeline->segments->len > 1 && !file->discontinuous)
    galvo_edf_warn(warnings, _("The file calls itself continuous, but its records' times have "
                               "gaps; the gaps are shown"));
}

/* Galvo fills up its last record, and says there where the samples end. */
static void apply_end_mark(GalvoEdfTimeline *timeline, const GalvoEdfFile *file)
{
  const GalvoEdfSlot *slot = &g_array_index(file->note_slots, GalvoEdfSlot, 0);
  gsize size = slot->n_samples * file->sample_bytes;
  g_autofree char *bytes = g_malloc(size);
  g_autoptr(GArray) notes = galvo_annotation_array_new();

  if (!galvo_format_read_at(file->fd, bytes, size,
                            galvo_edf_file_locate(file, file->n_records - 1, slot), file->path,
                            NULL))
    return;
  for (gsize at = 0, length = 0; at < size; at += length + 1) {
    length = strnlen(bytes + at, size - at);
    if (length > 0)
      galvo_edf_parse_list(bytes + at, length, GALVO_MAX_ANNOTATIONS, notes);
  }
  for (guint i = 0; i < notes->len; i++) {
    const GalvoAnnotation *note = &g_array_index(notes, GalvoAnnotation, i);
    if (strcmp(note->text, GALVO_EDF_END_TEXT) == 0)
      timeline->duration_s = CLAMP(note->onset_s - timeline->origin_s, 0, timeline->duration_s);
  }
}

gboolean galvo_edf_timeline_read(GalvoEdfTimeline *timeline, const GalvoEdfFile *file,
                                 GPtrArray *warnings, GError **error)
{
  double origin_s = file->garbled ? NAN : galvo_edf_file_read_onset(file, 0);

  timeline->segments = g_array_new(FALSE, FALSE, sizeof(GalvoEdfSegment));
  timeline->origin_s = isnan(origin_s) ? 0 : origin_s;
  if (file->slots->len == 0 || file->n_records == 0)
    return TRUE;

  timeline->duration_s = (double)file->n_records * file->record_s;
  if (timeline->duration_s > GALVO_MAX_DURATION_S)
    return galvo_fail(error, GALVO_ERROR_LIMIT,
                      _("%s: the recording's length is over the limit of %.0f days"), file->path,
                      GALVO_MAX_DURATION_S / 86400);
  if (file->garbled)
    return TRUE;

  if (file->note_slots->len == 0) {
    GalvoEdfSegment whole = {.n_records = file->n_records};
    g_array_append_val(timeline->segments, whole);
    if (file->discontinuous)
      galvo_edf_warn(warnings, _("The file may have gaps, but does not say where"));
    return TRUE;
  }
  find_segments(timeline, file, warnings);
  if (file->own)
    apply_end_mark(timeline, file);
  return TRUE;
}

gint64 galvo_edf_segment_first_sample(const GalvoEdfSegment *segment, double rate_hz)
{
  return galvo_samples_before(segment->onset_s, rate_hz);
}
