#include "studies/jaw/ticks.h"

#include "acquire/checks/measures.h"
#include "studies/jaw/traces.h"

enum {
  QUIET_TICKS = 15,
  SHORTEST_BURST = 5,
  LONGEST_DIP = 5,
  SHORTEST_CYCLE = 3,
  GROUP = 4,
  LONGEST_WAIT = 16
};

#define LEAST_MARGIN_UV 2.0
#define DEVIATION_PER_MAD 1.4826

double galvo_jaw_ticks_mean(GalvoJawTicks ticks, GalvoJawRange range)
{
  return galvo_mean_of(ticks.uv + range.first, range.end - range.first);
}

double galvo_jaw_ticks_find_threshold(GalvoJawTicks ticks)
{
  double quietest_uv = INFINITY;

  for (gsize first = 0; first + QUIET_TICKS <= ticks.count; first++) {
    double sum = 0;

    for (gsize i = 0; i < QUIET_TICKS; i++)
      sum += ticks.uv[first + i];
    quietest_uv = fmin(quietest_uv, sum / QUIET_TICKS);
  }
  if (!isfinite(quietest_uv))
    return NAN;

  /* The quietest stretch is by chance lower than the rest as a whole, so it only picks the ticks.
   */
  g_autofree double *resting = g_new(double, ticks.count);
  gsize count = 0;
  for (gsize i = 0; i < ticks.count; i++)
    if (ticks.uv[i] <= fmax(2.5 * quietest_uv, quietest_uv + LEAST_MARGIN_UV))
      resting[count++] = ticks.uv[i];

  double baseline_uv = galvo_median_of(resting, count);
  for (gsize i = 0; i < count; i++)
    resting[i] = fabs(resting[i] - baseline_uv);
  double deviation_uv = DEVIATION_PER_MAD * galvo_median_of(resting, count);
  return baseline_uv + fmax(fmax(baseline_uv, 4 * deviation_uv), LEAST_MARGIN_UV);
}

GArray *galvo_jaw_ticks_find_bursts(GalvoJawTicks ticks, double threshold_uv)
{
  GArray *bursts = g_array_new(FALSE, FALSE, sizeof(GalvoJawRange));

  for (gsize first = 0; first + 1 < ticks.count; first++) {
    if (!(ticks.uv[first] > threshold_uv && ticks.uv[first + 1] > threshold_uv))
      continue;

    GalvoJawRange burst = {first, first};
    gsize n_over = 0;
    for (gsize i = first; i < ticks.count && i <= burst.end + LONGEST_DIP; i++)
      if (ticks.uv[i] > threshold_uv) {
        burst.end = i + 1;
        n_over++;
      }
    if (n_over >= SHORTEST_BURST)
      g_array_append_val(bursts, burst);
    first = burst.end;
  }
  return bursts;
}

/* Weighted by the level itself, so that pauses and slow flanks hardly count. */
static double measure_typical_uv(GalvoJawTicks ticks, GalvoJawRange range)
{
  double sum = 0, squares = 0;

  for (gsize i = range.first; i < range.end; i++)
    if (isfinite(ticks.uv[i])) {
      sum += ticks.uv[i];
      squares += ticks.uv[i] * ticks.uv[i];
    }
  return sum > 0 ? squares / sum : 0;
}

GalvoJawRange galvo_jaw_ticks_trim(GalvoJawTicks ticks, GalvoJawRange range, double share)
{
  double level_uv = share * measure_typical_uv(ticks, range);

  while (range.first + 1 < range.end && !(ticks.uv[range.first] >= level_uv))
    range.first++;
  while (range.first + 1 < range.end && !(ticks.uv[range.end - 1] >= level_uv))
    range.end--;
  return range;
}

/* Between strokes a muscle need not come back to rest, so these levels follow the strokes' own. */
GArray *galvo_jaw_ticks_find_cycles(GalvoJawTicks ticks, double rest_uv, GalvoJawRange within)
{
  GArray *cycles = g_array_new(FALSE, FALSE, sizeof(GalvoJawRange));
  double height_uv = measure_typical_uv(ticks, within) - rest_uv;
  gsize first = within.first;
  gboolean risen = FALSE;

  for (gsize i = within.first; i <= within.end; i++) {
    GalvoJawRange around = {i > 0 ? i - 1 : 0, MIN(i + 2, ticks.count)};
    double level_uv = i < within.end ? galvo_jaw_ticks_mean(ticks, around) - rest_uv : NAN;

    risen = risen || level_uv > 0.5 * height_uv;
    if (level_uv > 0.25 * height_uv)
      continue;
    if (risen && i - first >= SHORTEST_CYCLE) {
      GalvoJawRange cycle = galvo_jaw_ticks_trim(ticks, (GalvoJawRange){first, i}, 0.25);
      g_array_append_val(cycles, cycle);
    }
    risen = FALSE;
    first = i + 1;
  }
  return cycles;
}

static double add_entry(GalvoJawTicks ticks, GalvoJawRange range, GArray *entries_uv,
                        GArray *times_s)
{
  double mean_uv = galvo_jaw_ticks_mean(ticks, range);
  double time_s = (double)range.first * GALVO_JAW_TICK_S;

  g_array_append_val(entries_uv, mean_uv);
  g_array_append_val(times_s, time_s);
  return mean_uv;
}

void galvo_jaw_ticks_list_rest(GalvoJawTicks ticks, GArray *entries_uv, GArray *times_s)
{
  for (gsize end = GALVO_JAW_REST_TICKS; end <= ticks.count; end += GALVO_JAW_REST_TICKS)
    add_entry(ticks, (GalvoJawRange){end - GALVO_JAW_REST_TICKS, end}, entries_uv, times_s);
}

void galvo_jaw_ticks_list_changes(GalvoJawTicks ticks, gsize onset, double step_uv,
                                  GArray *entries_uv, GArray *times_s)
{
  gsize since = onset + 2;
  double last_uv = add_entry(ticks, (GalvoJawRange){onset, since}, entries_uv, times_s);

  for (gsize end = since + GROUP; end <= ticks.count && entries_uv->len < GALVO_JAW_N_ENTRIES;
       end += GROUP) {
    GalvoJawRange group = {end - GROUP, end};
    gboolean differs = fabs(galvo_jaw_ticks_mean(ticks, group) - last_uv) >= step_uv;

    if (differs || end - since == LONGEST_WAIT) {
      last_uv =
          add_entry(ticks, differs ? group : (GalvoJawRange){since, end}, entries_uv, times_s);
      since = end;
    }
  }
}
