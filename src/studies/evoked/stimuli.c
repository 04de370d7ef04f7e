#include "studies/evoked/stimuli.h"

#include <glib/gi18n.h>
#include <math.h>
#include <string.h>

#include "base/error.h"
#include "base/number.h"
#include "derive/stream.h"
#include "studies/evoked/series.h"

/* Longer than the longest pulse, and shorter than the time between stimuli at 50 a second. */
static const double dead_time_s = 0.015;
static const double longest_rise_s = 0.002;

GalvoView *galvo_evoked_input_make_view(const GalvoEvokedInput *input, const GalvoChannel *channels,
                                        guint n_channels)
{
  GalvoView *view = galvo_view_copy(input->view);

  view->controls = GALVO_CONTROLS_UNFILTERED;
  g_array_set_size(view->montage->channels, 0);
  for (guint i = 0; i < n_channels; i++) {
    GalvoChannel raw = galvo_channel_make(channels[i].grid1, channels[i].grid2);

    g_array_append_val(view->montage->channels, raw);
  }
  return view;
}

/* "stim 12.5 mA" gives "stim", and fills in the strength. Any other text is given back. */
static char *split_strength(const char *text, GalvoStimulus *stimulus)
{
  static const char *const units[] = {"mA", "V", "%"};
  char *name = g_strstrip(g_strdup(text));

  for (guint i = 0; i < G_N_ELEMENTS(units); i++) {
    if (!g_str_has_suffix(name, units[i]))
      continue;

    g_autofree char *head = g_strchomp(g_strndup(name, strlen(name) - strlen(units[i])));
    const char *space = strrchr(head, ' ');
    if (space != NULL && galvo_number_parse(space, &stimulus->strength)) {
      g_strlcpy(stimulus->unit, units[i], sizeof stimulus->unit);
      name[space - head] = '\0';
      break;
    }
  }
  return g_strchomp(name);
}

/* Without spaces and letter case, so that "s1" finds BrainVision's "S  1". */
static char *fold(const char *text)
{
  char *folded = g_utf8_casefold(text, -1), *to = folded;

  for (const char *from = folded; *from != '\0'; from++)
    if (!g_ascii_isspace(*from))
      *to++ = *from;
  *to = '\0';
  return folded;
}

typedef enum {
  MATCH_NONE,
  MATCH_PART,
  MATCH_FOLDED,
  MATCH_EXACT,
} Match;

static Match match(const char *text, const char *name, const char *event, const char *folded_event)
{
  if (g_str_equal(text, event) || g_str_equal(name, event))
    return MATCH_EXACT;

  g_autofree char *whole = fold(text), *folded = fold(name);
  if (g_str_equal(whole, folded_event) || g_str_equal(folded, folded_event))
    return MATCH_FOLDED;

  const char *type_end = strpbrk(folded, "/,:");
  if ((type_end != NULL && g_str_equal(type_end + 1, folded_event)) ||
      (g_str_has_prefix(folded, "trigger") &&
       g_str_equal(folded + strlen("trigger"), folded_event)))
    return MATCH_PART;
  return MATCH_NONE;
}

static void find_annotated(const GArray *annotations, const char *event, GArray *stimuli)
{
  g_autofree char *folded_event = fold(event);
  Match best = MATCH_PART;

  for (guint i = 0; i < annotations->len; i++) {
    const GalvoAnnotation *annotation = &g_array_index(annotations, GalvoAnnotation, i);
    GalvoStimulus stimulus = {annotation->onset_s, NAN};
    g_autofree char *name = split_strength(annotation->text, &stimulus);
    Match found = match(annotation->text, name, event, folded_event);

    if (found > best) {
      best = found;
      g_array_set_size(stimuli, 0);
    }
    if (found == best)
      g_array_append_val(stimuli, stimulus);
  }
}

/* Goes through one channel in blocks, each led by the two samples before it. */
typedef struct {
  GalvoStream *stream;
  double rate_hz;
  gsize length;
  gint64 next, total;
  double *samples;
} Scan;

static void scan_clear(Scan *scan)
{
  galvo_stream_free(scan->stream);
  g_free(scan->samples);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Scan, scan_clear)

static Scan scan_make(const GalvoEvokedInput *input, const GalvoChannel *channel)
{
  g_autoptr(GalvoView) view = galvo_evoked_input_make_view(input, channel, 1);
  Scan scan = {galvo_stream_new(input->recording, view)};

  scan.rate_hz = galvo_stream_get_rate_hz(scan.stream);
  scan.length = (gsize)fmax(16, scan.rate_hz * 0.02);
  scan.total = galvo_stream_count_samples(scan.stream);
  scan.samples = g_new(double, scan.length + 2);
  return scan;
}

static gboolean scan_read(Scan *scan, GalvoProgress *progress, GError **error)
{
  double *block = scan->samples + 2;

  if (scan->next == 0 && !galvo_stream_seek(scan->stream, 0, error))
    return FALSE;
  for (guint i = 0; i < 2; i++)
    scan->samples[i] = scan->next > 0 ? scan->samples[scan->length + i] : NAN;
  scan->next += (gint64)scan->length;
  return galvo_progress_step(progress, fmin(1, (double)scan->next / (double)scan->total), error) &&
         galvo_stream_read(scan->stream, scan->length, &block, error);
}

static double scan_get_time_s(const Scan *scan, gsize index)
{
  return (double)(scan->next - (gint64)scan->length + (gint64)index) / scan->rate_hz;
}

/* The edges at which a trigger input leaves its resting level. */
static gboolean find_edges(Scan *scan, GArray *stimuli, GalvoProgress *progress, GError **error)
{
  double low = INFINITY, high = -INFINITY, sum = 0, count = 0;
  const double *block = scan->samples + 2;

  while (scan->next < scan->total) {
    if (!scan_read(scan, progress, error))
      return FALSE;
    for (gsize i = 0; i < scan->length; i++)
      if (isfinite(block[i])) {
        low = fmin(low, block[i]);
        high = fmax(high, block[i]);
        sum += block[i];
        count++;
      }
  }
  if (!(high > low))
    return TRUE;

  double middle = (low + high) / 2, way = sum / count > middle ? -1 : 1;
  for (scan->next = 0; scan->next < scan->total;) {
    if (!scan_read(scan, progress, error))
      return FALSE;
    for (gsize i = 0; i < scan->length; i++)
      if (way * (block[i] - middle) > 0 && way * (scan->samples[i + 1] - middle) <= 0) {
        GalvoStimulus stimulus = {scan_get_time_s(scan, i), NAN};

        g_array_append_val(stimuli, stimulus);
      }
  }
  return TRUE;
}

/* An artefact bends far more sharply than any response. NAN in a gap. */
static double get_bend(const Scan *scan, gsize index)
{
  return fabs(scan->samples[index + 2] - 2 * scan->samples[index + 1] + scan->samples[index]);
}

static gboolean choose_thresholds(Scan *scan, double *threshold, double *stir,
                                  GalvoProgress *progress, GError **error)
{
  g_autoptr(GArray) usual = g_array_new(FALSE, FALSE, sizeof(double));
  g_autoptr(GArray) sharpest = g_array_new(FALSE, FALSE, sizeof(double));
  g_autofree double *bends = g_new(double, scan->length);

  while (scan->next < scan->total) {
    gsize count = 0;
    double most = 0;

    if (!scan_read(scan, progress, error))
      return FALSE;
    for (gsize i = 0; i < scan->length; i++)
      if (isfinite(bends[count] = get_bend(scan, i)))
        most = fmax(most, bends[count++]);
    if (count == 0)
      continue;

    /* The last few do for the noise, and are quickly sorted. */
    gsize few = MIN(count, 32);
    double middle = galvo_series_quantile(bends + count - few, few, 0.6);
    g_array_append_val(usual, middle);
    g_array_append_val(sharpest, most);
  }
  *threshold = *stir = INFINITY;
  if (usual->len == 0)
    return TRUE;

  double least = 10 * galvo_series_quantile(&g_array_index(usual, double, 0), usual->len, 0.5);
  double *peaks = &g_array_index(sharpest, double, 0);
  gsize n_peaks = 0;
  for (guint i = 0; i < sharpest->len; i++)
    if (peaks[i] > least)
      peaks[n_peaks++] = peaks[i];
  if (n_peaks > 0) {
    *threshold = fmax(least, 0.25 * galvo_series_quantile(peaks, n_peaks, 0.9));
    *stir = fmax(least, 0.02 * *threshold);
  }
  return TRUE;
}

/* An artefact starts with the lesser bends that lead up to its sharp one. */
static gboolean find_artefacts(Scan *scan, GArray *stimuli, GalvoProgress *progress, GError **error)
{
  GalvoStimulus last = {-INFINITY, NAN};
  double threshold, stir, stir_start_s = 0, stir_end_s = -INFINITY;

  if (!choose_thresholds(scan, &threshold, &stir, progress, error))
    return FALSE;
  for (scan->next = 0; scan->next < scan->total;) {
    if (!scan_read(scan, progress, error))
      return FALSE;
    for (gsize i = 0; i < scan->length; i++) {
      double bend = get_bend(scan, i), time_s = scan_get_time_s(scan, i);

      if (!(bend > stir))
        continue;
      if (time_s > stir_end_s + 2.5 / scan->rate_hz || time_s > stir_start_s + longest_rise_s)
        stir_start_s = time_s;
      stir_end_s = time_s;
      if (bend > threshold && stir_start_s > last.time_s + dead_time_s) {
        last.time_s = stir_start_s;
        g_array_append_val(stimuli, last);
      }
    }
  }
  return TRUE;
}

/* A table of sweeps may give the strengths in a column of their own. */
static gboolean read_strengths(GalvoRecording *recording, GArray *stimuli, GError **error)
{
  int found = galvo_inputs_find(galvo_recording_get_inputs(recording), "stimulus");

  if (found < 0)
    return TRUE;

  guint index = (guint)found;
  const GalvoSignal *signal = galvo_recording_get_signal(recording, index);
  gboolean is_voltage = signal->microvolts_per_unit > 0;
  for (guint i = 0; i < stimuli->len; i++) {
    GalvoStimulus *stimulus = &g_array_index(stimuli, GalvoStimulus, i);
    double value, *row = &value;

    if (*stimulus->unit != '\0' || strlen(signal->unit) >= sizeof stimulus->unit)
      continue;
    if (!galvo_recording_read(recording, &index, 1,
                              galvo_samples_before(stimulus->time_s, signal->rate_hz), 1, &row,
                              error))
      return FALSE;
    if (isfinite(value)) {
      stimulus->strength = is_voltage ? value / signal->microvolts_per_unit : value;
      g_strlcpy(stimulus->unit, signal->unit, sizeof stimulus->unit);
    }
  }
  return TRUE;
}

static void drop_seconds_of_pairs(GArray *stimuli, double pair_ms)
{
  GalvoStimulus *all = &g_array_index(stimuli, GalvoStimulus, 0);
  guint n_kept = 1;

  for (guint i = 1; i < stimuli->len; i++)
    if ((all[i].time_s - all[n_kept - 1].time_s) * 1000 > 1.05 * pair_ms + 1)
      all[n_kept++] = all[i];
  g_array_set_size(stimuli, n_kept);
}

static void explain_absence(const GArray *annotations, const char *event, GError **error)
{
  g_auto(GStrv) events = galvo_stimuli_list_events(annotations, 6);
  g_autofree char *list = g_strjoinv(", ", events);

  if (events[0] != NULL)
    galvo_fail(error, GALVO_ERROR_NOT_FOUND, _("No event matches “%s”; the commonest are: %s"),
               event, list);
  else
    galvo_fail(error, GALVO_ERROR_NOT_FOUND,
               _("No event matches “%s”, as there are no annotations; name a trigger input, or "
                 "“artefact” to cut at the artefact itself"),
               event);
}

GArray *galvo_stimuli_find(const GalvoEvokedInput *input, const char *event, double pair_ms,
                           GalvoProgress *progress, GError **error)
{
  g_autoptr(GArray) stimuli = g_array_new(FALSE, FALSE, sizeof(GalvoStimulus));
  GalvoInputs *inputs = galvo_recording_get_inputs(input->recording);
  int trigger = galvo_inputs_find(inputs, event);

  find_annotated(input->annotations, event, stimuli);
  if (stimuli->len == 0 && trigger >= 0) {
    GalvoChannel channel = galvo_channel_from_input(inputs, (guint)trigger);
    g_auto(Scan) scan = scan_make(input, &channel);

    if (!find_edges(&scan, stimuli, progress, error))
      return NULL;
    if (stimuli->len == 0) {
      galvo_fail(error, GALVO_ERROR_NOT_FOUND, _("The input “%s” holds no trigger pulse"), event);
      return NULL;
    }
  } else if (stimuli->len == 0 && g_ascii_strcasecmp(event, GALVO_EVENT_ARTEFACT) == 0) {
    g_auto(Scan) scan =
        scan_make(input, galvo_montage_channel(input->view->montage, input->channel));

    if (!find_artefacts(&scan, stimuli, progress, error))
      return NULL;
    if (stimuli->len == 0) {
      galvo_fail(error, GALVO_ERROR_NOT_FOUND, _("No stimulus artefact stands out of the noise"));
      return NULL;
    }
  } else if (stimuli->len == 0) {
    explain_absence(input->annotations, event, error);
    return NULL;
  }
  if (trigger < 0 && !read_strengths(input->recording, stimuli, error))
    return NULL;
  if (pair_ms > 0)
    drop_seconds_of_pairs(stimuli, pair_ms);
  return g_steal_pointer(&stimuli);
}

static int compare_counts(gconstpointer a, gconstpointer b, gpointer counts)
{
  return GPOINTER_TO_INT(g_hash_table_lookup(counts, *(char *const *)b)) -
         GPOINTER_TO_INT(g_hash_table_lookup(counts, *(char *const *)a));
}

GStrv galvo_stimuli_list_events(const GArray *annotations, guint limit)
{
  g_autoptr(GHashTable) counts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  GPtrArray *names = g_ptr_array_new_with_free_func(g_free);

  for (guint i = 0; i < annotations->len; i++) {
    char *name =
        split_strength(g_array_index(annotations, GalvoAnnotation, i).text, &(GalvoStimulus){0});
    int count = GPOINTER_TO_INT(g_hash_table_lookup(counts, name));

    if (count == 0 && *name != '\0' && strlen(name) < GALVO_EVENT_NAME_SIZE)
      g_ptr_array_add(names, g_strdup(name));
    g_hash_table_insert(counts, name, GINT_TO_POINTER(count + 1));
  }
  g_ptr_array_sort_with_data(names, compare_counts, counts);
  g_ptr_array_set_size(names, (int)MIN(names->len, limit));
  g_ptr_array_add(names, NULL);
  return (GStrv)g_ptr_array_free(names, FALSE);
}
