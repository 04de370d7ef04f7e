#include "studies/jaw/analysis.h"

#include <glib/gi18n.h>

#include "acquire/checks/measures.h"
#include "base/error.h"
#include "signal/spectrum.h"
#include "studies/jaw/indices.h"
#include "studies/jaw/ticks.h"

enum {
  MAX_CURVE_POINTS = 1500,
  REST_BEFORE_ONSET = 5, /* ticks, like all that follow */
  REST_AFTER_END = 25,
  ENOUGH_REST = 20,
  STRENGTH_TICKS = 25
};

#define MAIN_SHARE 0.4 /* of the strongest contraction; a weaker one before it is passed over */
#define HOLD_SHARE 0.5
#define END_SHARE 0.25
#define STEP_SHARE 0.25
#define LEAST_STEP_UV 2.0
#define SPECTRUM_S 0.25

typedef struct {
  GalvoJawResult *result;
  GalvoJawTraces *traces;
  GArray *bursts[GALVO_JAW_N_SITES]; /* of GalvoJawRange; NULL for a site that is not measured */
  double *sum_uv;                    /* of the sites that lead the test */
  double sum_rest_uv;
  GArray *episodes; /* in which any of those is in a burst */
} Analysis;

static void clear_analysis(Analysis *self)
{
  for (guint site = 0; site < GALVO_JAW_N_SITES; site++)
    g_clear_pointer(&self->bursts[site], g_array_unref);
  g_clear_pointer(&self->episodes, g_array_unref);
  g_free(self->sum_uv);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Analysis, clear_analysis)

static GalvoJawTicks get_ticks(const Analysis *self, GalvoJawSite site)
{
  return (GalvoJawTicks){self->traces->sites[site].ticks_uv, self->traces->n_ticks};
}

static GalvoJawTicks get_sum(const Analysis *self)
{
  return (GalvoJawTicks){self->sum_uv, self->traces->n_ticks};
}

static GalvoJawRange get_range(const GArray *ranges, guint index)
{
  return g_array_index(ranges, GalvoJawRange, index);
}

static double to_seconds(gsize ticks)
{
  return (double)ticks * GALVO_JAW_TICK_S;
}

/* An onset can be told only where rest was recorded just before it. */
static gboolean follows_rest(GalvoJawTicks ticks, GalvoJawRange burst)
{
  return burst.first >= REST_BEFORE_ONSET && isfinite(ticks.uv[burst.first - 1]) &&
         isfinite(ticks.uv[burst.first - 2]);
}

/* Finer than a tick, for the firing order: the sample from which the rectified signal stays above
 * the threshold on average, which is where the running sum of their difference is least. */
static double time_onset(const Analysis *self, GalvoJawSite site, GalvoJawRange burst)
{
  const GalvoJawTrace *trace = &self->traces->sites[site];
  double threshold_uv = self->result->sites[site].figures[GALVO_JAW_THRESHOLD_UV];
  double sum = 0, least = 0;

  if (!follows_rest(get_ticks(self, site), burst))
    return NAN;

  gsize onset = galvo_jaw_traces_locate(self->traces, site, to_seconds(burst.first - 1));
  gsize end = galvo_jaw_traces_locate(self->traces, site, to_seconds(burst.first + 2));
  for (gsize i = onset; i < end; i++) {
    sum += fabs(trace->samples_uv[i]) - threshold_uv;
    if (sum < least) {
      least = sum;
      onset = i + 1;
    }
  }
  return (double)(trace->first_sample + (gint64)onset) / trace->rate_hz - self->traces->start_s;
}

/* The rest before the first burst if there is enough of it, else all that lies between bursts. */
static double measure_rest_uv(GalvoJawTicks ticks, const GArray *bursts)
{
  double sum = 0;
  gsize count = 0, first = 0;

  for (guint i = 0; i <= bursts->len && (i != 1 || count < ENOUGH_REST); i++) {
    GalvoJawRange next =
        i < bursts->len ? get_range(bursts, i) : (GalvoJawRange){ticks.count + REST_BEFORE_ONSET};

    for (gsize tick = first; tick + REST_BEFORE_ONSET < next.first; tick++)
      if (isfinite(ticks.uv[tick])) {
        sum += ticks.uv[tick];
        count++;
      }
    first = next.end + REST_AFTER_END;
  }
  return count > 0 ? sum / (double)count : NAN;
}

/* Mean, peak, RMS and median frequency over @ranges. */
static void measure_levels(Analysis *self, GalvoJawSite site, const GalvoJawRange *ranges,
                           guint n_ranges)
{
  const GalvoJawTrace *trace = &self->traces->sites[site];
  double *figures = self->result->sites[site].figures;
  g_autoptr(GArray) joined = g_array_new(FALSE, FALSE, sizeof(double));
  double sum = 0, squares = 0;

  for (const GalvoJawRange *range = ranges; range < ranges + n_ranges; range++) {
    gsize end = galvo_jaw_traces_locate(self->traces, site, to_seconds(range->end));

    for (gsize tick = range->first; tick < range->end; tick++)
      figures[GALVO_JAW_PEAK_UV] = fmax(figures[GALVO_JAW_PEAK_UV], trace->ticks_uv[tick]);
    for (gsize i = galvo_jaw_traces_locate(self->traces, site, to_seconds(range->first)); i < end;
         i++)
      if (isfinite(trace->samples_uv[i])) {
        sum += fabs(trace->samples_uv[i]);
        squares += trace->samples_uv[i] * trace->samples_uv[i];
        g_array_append_val(joined, trace->samples_uv[i]);
      }
  }
  if (joined->len == 0)
    return;
  figures[GALVO_JAW_MEAN_UV] = sum / joined->len;
  figures[GALVO_JAW_RMS_UV] = sqrt(squares / joined->len);

  /* A resting muscle's spectrum is mostly the amplifier's. */
  gsize segment = (gsize)(SPECTRUM_S * trace->rate_hz);
  if (isnan(figures[GALVO_JAW_END_S]) || trace->rate_hz < GALVO_JAW_FULL_RATE_HZ ||
      joined->len < segment)
    return;

  g_autoptr(GalvoSpectrum) spectrum =
      galvo_spectrum_welch(&g_array_index(joined, double, 0), joined->len, trace->rate_hz, segment);
  figures[GALVO_JAW_MEDIAN_HZ] = galvo_spectrum_median_hz(
      spectrum, GALVO_JAW_LOW_HZ, fmin(GALVO_JAW_HIGH_HZ, trace->rate_hz / 2));
}

static void measure_at_rest(Analysis *self, GalvoJawSite site)
{
  GalvoJawSiteResult *found = &self->result->sites[site];

  measure_levels(self, site, &(GalvoJawRange){0, self->traces->n_ticks}, 1);
  found->figures[GALVO_JAW_REST_UV] = found->figures[GALVO_JAW_MEAN_UV];
  galvo_jaw_ticks_list_rest(get_ticks(self, site), found->entries_uv, found->entry_times_s);
}

static void find_bursts(Analysis *self, GalvoJawSite site)
{
  GalvoJawSiteResult *found = &self->result->sites[site];
  GalvoJawTicks ticks = get_ticks(self, site);
  double threshold_uv = galvo_jaw_ticks_find_threshold(ticks);
  GArray *bursts = self->bursts[site] = galvo_jaw_ticks_find_bursts(ticks, threshold_uv);

  found->figures[GALVO_JAW_THRESHOLD_UV] = threshold_uv;
  found->figures[GALVO_JAW_REST_UV] = measure_rest_uv(ticks, bursts);
  for (guint i = 0; i < bursts->len; i++) {
    double onset_s = time_onset(self, site, get_range(bursts, i));

    if (isfinite(onset_s))
      g_array_append_val(found->bursts_s, onset_s);
  }
}

/* The digastric works between the strokes of chewing and would fill their pauses. */
static void find_episodes(Analysis *self)
{
  gsize n_ticks = self->traces->n_ticks;
  g_autofree double *active = g_new0(double, n_ticks);
  gboolean any = FALSE;

  self->sum_uv = g_new0(double, n_ticks);
  for (GalvoJawSite site = 0; site < GALVO_JAW_N_SITES; site++) {
    const GArray *bursts = self->bursts[site];

    if (site == GALVO_JAW_LDA && any && self->result->test == GALVO_JAW_CHEW)
      break;
    if (bursts == NULL || bursts->len == 0)
      continue;
    any = TRUE;
    self->sum_rest_uv += fmax(self->result->sites[site].figures[GALVO_JAW_REST_UV], 0);
    for (gsize tick = 0; tick < n_ticks; tick++)
      self->sum_uv[tick] += self->traces->sites[site].ticks_uv[tick];
    for (guint i = 0; i < bursts->len; i++)
      for (gsize tick = get_range(bursts, i).first; tick < get_range(bursts, i).end; tick++)
        active[tick] = 1;
  }
  self->episodes = galvo_jaw_ticks_find_bursts((GalvoJawTicks){active, n_ticks}, 0);
}

/* The highest level that is kept up for a while, so that a blink or a knock counts little. */
static double measure_strength_uv(GalvoJawTicks ticks, GalvoJawRange episode)
{
  double strength_uv = 0;

  for (gsize first = episode.first; first < episode.end; first++)
    strength_uv = fmax(strength_uv,
                       galvo_median_of(ticks.uv + first, MIN(STRENGTH_TICKS, ticks.count - first)));
  return strength_uv;
}

/* The first that is about as strong as any. One whose onset is unknown is the last resort. */
static GalvoJawRange choose_episode(const Analysis *self)
{
  g_autofree double *strengths_uv = g_new(double, self->episodes->len);
  double strongest_uv = 0;
  int chosen = -1;

  for (guint i = 0; i < self->episodes->len; i++) {
    strengths_uv[i] =
        measure_strength_uv(get_sum(self), get_range(self->episodes, i)) - self->sum_rest_uv;
    strongest_uv = fmax(strongest_uv, strengths_uv[i]);
  }
  for (guint i = 0; i < self->episodes->len; i++) {
    if (strengths_uv[i] < MAIN_SHARE * strongest_uv)
      continue;
    if (follows_rest(get_sum(self), get_range(self->episodes, i)))
      return get_range(self->episodes, i);
    chosen = chosen < 0 ? (int)i : chosen;
  }
  return get_range(self->episodes, (guint)MAX(chosen, 0));
}

/* From the site's first to its last burst that touches @episode; empty if none does. */
static GalvoJawRange find_own_part(const Analysis *self, GalvoJawSite site, GalvoJawRange episode)
{
  GalvoJawRange own = {0, 0};

  for (guint i = 0; i < self->bursts[site]->len; i++) {
    GalvoJawRange burst = get_range(self->bursts[site], i);

    if (burst.first < episode.end && burst.end > episode.first)
      own = (GalvoJawRange){own.end > 0 ? own.first : burst.first, burst.end};
  }
  return own;
}

static GArray *find_strokes(GalvoJawTicks ticks, GalvoJawRange within)
{
  double floor_uv = INFINITY;

  for (gsize tick = 0; tick < ticks.count; tick++)
    floor_uv = fmin(floor_uv, ticks.uv[tick]);
  return galvo_jaw_ticks_find_cycles(ticks, floor_uv, within);
}

/* A muscle that takes no part is measured while the others hold, and has no times. */
static void measure_contraction(Analysis *self, GalvoJawSite site, GalvoJawRange episode,
                                GalvoJawRange hold)
{
  GalvoJawSiteResult *found = &self->result->sites[site];
  GalvoJawTicks ticks = get_ticks(self, site);
  GalvoJawRange own = find_own_part(self, site, episode);

  if (own.end == 0) {
    measure_levels(self, site, &hold, 1);
    return;
  }
  found->figures[GALVO_JAW_ONSET_S] = time_onset(self, site, own);
  found->figures[GALVO_JAW_END_S] = to_seconds(galvo_jaw_ticks_trim(ticks, own, END_SHARE).end);

  g_autoptr(GArray) parts = self->result->test == GALVO_JAW_CHEW
                                ? find_strokes(ticks, own)
                                : g_array_new(FALSE, FALSE, sizeof(GalvoJawRange));
  if (parts->len == 0)
    g_array_append_val(parts, own);
  for (guint i = 0; i < parts->len; i++)
    g_array_index(parts, GalvoJawRange, i) =
        galvo_jaw_ticks_trim(ticks, get_range(parts, i), HOLD_SHARE);
  measure_levels(self, site, &g_array_index(parts, GalvoJawRange, 0), parts->len);

  g_array_append_val(found->entries_uv, found->figures[GALVO_JAW_REST_UV]);
  g_array_append_val(found->entry_times_s, (double){0});
  galvo_jaw_ticks_list_changes(ticks, own.first,
                               fmax(STEP_SHARE * found->figures[GALVO_JAW_MEAN_UV], LEAST_STEP_UV),
                               found->entries_uv, found->entry_times_s);
}

/* Gives the ticks from the first stroke to the last. */
static GalvoJawRange count_cycles(Analysis *self)
{
  GalvoJawRange all = {get_range(self->episodes, 0).first,
                       get_range(self->episodes, self->episodes->len - 1).end};
  g_autoptr(GArray) strokes = find_strokes(get_sum(self), all);
  double *indices = self->result->indices;
  double active_s = 0;

  indices[GALVO_JAW_CYCLES] = strokes->len;
  if (strokes->len == 0)
    return all;
  for (guint i = 0; i < strokes->len; i++) {
    double onset_s = to_seconds(get_range(strokes, i).first);

    g_array_append_val(self->result->cycles_s, onset_s);
    active_s += to_seconds(get_range(strokes, i).end) - onset_s;
  }

  GalvoJawRange first = get_range(strokes, 0), last = get_range(strokes, strokes->len - 1);
  indices[GALVO_JAW_STROKE_S] = active_s / strokes->len;
  if (strokes->len > 1 && self->result->missing_s == 0) {
    indices[GALVO_JAW_CYCLE_S] = to_seconds(last.first - first.first) / (strokes->len - 1);
    indices[GALVO_JAW_CYCLE_RATE] = 60 / indices[GALVO_JAW_CYCLE_S];
  }
  return (GalvoJawRange){first.first, last.end};
}

static void rank_onsets(GalvoJawResult *result)
{
  for (guint site = 0; site < GALVO_JAW_N_SITES; site++) {
    double *figures = result->sites[site].figures;

    figures[GALVO_JAW_ORDER] = isfinite(figures[GALVO_JAW_ONSET_S]) ? 1 : NAN;
    for (guint other = 0; other < GALVO_JAW_N_SITES; other++)
      if (result->sites[other].figures[GALVO_JAW_ONSET_S] < figures[GALVO_JAW_ONSET_S])
        figures[GALVO_JAW_ORDER]++;
  }
}

static void measure_function(Analysis *self, const GalvoJawResult *rolls)
{
  find_episodes(self);
  self->result->contracted = self->episodes->len > 0;
  if (!self->result->contracted)
    return;

  GalvoJawRange episode =
      self->result->test == GALVO_JAW_CHEW ? count_cycles(self) : choose_episode(self);
  GalvoJawRange hold = galvo_jaw_ticks_trim(get_sum(self), episode, HOLD_SHARE);
  for (GalvoJawSite site = 0; site < GALVO_JAW_N_SITES; site++)
    if (self->bursts[site] != NULL)
      measure_contraction(self, site, episode, hold);
  rank_onsets(self->result);
  galvo_jaw_measure_indices(self->result, self->traces, to_seconds(hold.first),
                            to_seconds(hold.end), rolls);
}

static void take_trace(Analysis *self, GalvoJawSite site, gsize ticks_per_point)
{
  const GalvoJawTrace *trace = &self->traces->sites[site];
  GalvoJawSiteResult *found = &self->result->sites[site];
  GalvoJawTicks ticks = get_ticks(self, site);
  gsize n_missing = 0;

  found->state = trace->state;
  found->figures[GALVO_JAW_RATE_HZ] = trace->rate_hz;
  if (trace->state != GALVO_JAW_MEASURED)
    return;
  found->figures[GALVO_JAW_HUM_UV] = trace->hum_uv;
  for (gsize end = ticks_per_point; end <= ticks.count; end += ticks_per_point) {
    double level_uv = galvo_jaw_ticks_mean(ticks, (GalvoJawRange){end - ticks_per_point, end});

    level_uv = round(4 * level_uv) / 4; /* short in JSON */
    g_array_append_val(found->curve_uv, level_uv);
  }
  for (gsize tick = 0; tick < ticks.count; tick++)
    n_missing += isnan(ticks.uv[tick]) != 0;
  self->result->missing_s = fmax(self->result->missing_s, to_seconds(n_missing));

  if (self->result->test == GALVO_JAW_REST)
    measure_at_rest(self, site);
  else
    find_bursts(self, site);
}

static gboolean check_request(const GalvoJawRequest *request, GError **error)
{
  if (galvo_jaw_wiring_count_sites(&request->wiring) == 0)
    return galvo_fail(error, GALVO_ERROR_NOT_FOUND, _("No input is assigned to a jaw site"));
  if (!(request->span.duration_s >= GALVO_JAW_SHORTEST_S))
    return galvo_fail(error, GALVO_ERROR_LIMIT, _("A jaw test needs at least half a second"));
  return TRUE;
}

GalvoJawResult *galvo_jaw_analyse(GalvoRecording *recording, const GalvoJawRequest *request,
                                  GError **error)
{
  if (!check_request(request, error))
    return NULL;

  g_autoptr(GalvoJawTraces) traces =
      galvo_jaw_traces_read(recording, &request->wiring, request->span, request->notch_hz, error);
  if (traces == NULL)
    return NULL;

  const GalvoHeader *header = galvo_recording_get_header(recording);
  GalvoJawResult *result = galvo_jaw_result_new(request->test);
  g_auto(Analysis) analysis = {result, traces};
  gsize ticks_per_point = (traces->n_ticks + MAX_CURVE_POINTS - 1) / MAX_CURVE_POINTS;

  result->span = request->span;
  result->simulated = header->simulated;
  result->notch_hz = traces->notch_hz;
  result->found_hz = traces->found_hz;
  result->curve_step_s = to_seconds(ticks_per_point);
  result->labels = galvo_jaw_wiring_to_labels(&request->wiring, recording);
  if (header->start != NULL)
    result->made = g_date_time_add_seconds(header->start, request->span.onset_s);

  for (GalvoJawSite site = 0; site < GALVO_JAW_N_SITES; site++)
    take_trace(&analysis, site, ticks_per_point);
  if (request->test == GALVO_JAW_REST)
    galvo_jaw_measure_indices(result, traces, 0, 0, NULL);
  else
    measure_function(&analysis, request->rolls);
  for (GalvoJawSiteResult *site = result->sites; site < result->sites + GALVO_JAW_N_SITES; site++)
    if (site->entries_uv->len > 0)
      site->figures[GALVO_JAW_AVERAGE_UV] =
          galvo_mean_of(&g_array_index(site->entries_uv, double, 0), site->entries_uv->len);
  return result;
}
