#include "studies/jaw/indices.h"

#define WINDOW_S 0.05

static gboolean is_wired(const GalvoJawWiring *wiring, GalvoJawMuscle muscle)
{
  return wiring->plus[galvo_jaw_left(muscle)] >= 0 || wiring->plus[galvo_jaw_right(muscle)] >= 0;
}

static double contrast(double first, double second)
{
  return first + second > 0 ? 100 * (first - second) / (first + second) : NAN;
}

double galvo_jaw_asymmetry(const double *levels_uv, const GalvoJawWiring *wired)
{
  gboolean set_a = is_wired(wired, GALVO_JAW_TA) || is_wired(wired, GALVO_JAW_MM);
  GalvoJawMuscle first = set_a ? GALVO_JAW_TA : GALVO_JAW_TP;
  double left_uv = 0, right_uv = 0;

  for (GalvoJawMuscle muscle = first; muscle < first + 2; muscle++)
    if (is_wired(wired, muscle)) {
      left_uv += levels_uv[galvo_jaw_left(muscle)];
      right_uv += levels_uv[galvo_jaw_right(muscle)];
    }
  return contrast(right_uv, left_uv);
}

/* Each site's 100%. They are all 1 unless the rolls give one for every site that closes the jaw;
 * the digastric opens it, so a clench says nothing of its strength. */
static gboolean find_references(const GalvoJawResult *result, const GalvoJawResult *rolls,
                                double *references_uv)
{
  gboolean whole = rolls != NULL && rolls->contracted && result->test != GALVO_JAW_ROLLS;

  for (GalvoJawSite site = 0; site < GALVO_JAW_LDA && whole; site++)
    whole = result->sites[site].state != GALVO_JAW_MEASURED ||
            isfinite(rolls->sites[site].figures[GALVO_JAW_END_S]);
  for (GalvoJawSite site = 0; site < GALVO_JAW_N_SITES; site++)
    references_uv[site] =
        whole && site < GALVO_JAW_LDA ? rolls->sites[site].figures[GALVO_JAW_MEAN_UV] : 1;
  return whole;
}

typedef struct {
  double differences, sums;
} Mismatch;

static void add_window(Mismatch *mismatch, double first, double second)
{
  if (isfinite(first + second)) {
    mismatch->differences += fabs(first - second);
    mismatch->sums += first + second;
  }
}

static double get_percent(Mismatch mismatch)
{
  return mismatch.sums > 0 ? 100 * mismatch.differences / mismatch.sums : NAN;
}

static void measure_overlaps(GalvoJawResult *result, const GalvoJawTraces *traces, double from_s,
                             double to_s, const double *references_uv)
{
  Mismatch pairs[GALVO_JAW_N_MUSCLES] = {0}, couples = {0};

  for (guint window = 0; from_s + (window + 1) * WINDOW_S <= to_s + 1e-6; window++) {
    double start_s = from_s + window * WINDOW_S, levels[GALVO_JAW_N_SITES];

    for (GalvoJawSite site = 0; site < GALVO_JAW_N_SITES; site++)
      levels[site] = result->sites[site].state == GALVO_JAW_MEASURED
                         ? galvo_jaw_traces_rectify(traces, site, start_s, start_s + WINDOW_S) /
                               references_uv[site]
                         : NAN;
    for (GalvoJawMuscle muscle = 0; muscle < GALVO_JAW_N_MUSCLES; muscle++)
      add_window(&pairs[muscle], levels[galvo_jaw_right(muscle)], levels[galvo_jaw_left(muscle)]);
    add_window(&couples, levels[GALVO_JAW_RTA] + levels[GALVO_JAW_LMM],
               levels[GALVO_JAW_LTA] + levels[GALVO_JAW_RMM]);
  }
  for (GalvoJawMuscle muscle = 0; muscle < GALVO_JAW_N_MUSCLES; muscle++)
    result->indices[GALVO_JAW_PAIR_POC + muscle] = 100 - get_percent(pairs[muscle]);
  result->indices[GALVO_JAW_TORQUE] = get_percent(couples);
}

void galvo_jaw_measure_indices(GalvoJawResult *result, const GalvoJawTraces *traces, double from_s,
                               double to_s, const GalvoJawResult *rolls)
{
  double means_uv[GALVO_JAW_N_SITES], references_uv[GALVO_JAW_N_SITES];
  double on_teeth_uv = 0, on_rolls_uv = 0;

  for (GalvoJawSite site = 0; site < GALVO_JAW_N_SITES; site++)
    means_uv[site] = result->sites[site].figures[GALVO_JAW_MEAN_UV];
  for (GalvoJawMuscle muscle = 0; muscle < GALVO_JAW_N_MUSCLES; muscle++)
    result->indices[GALVO_JAW_PAIR_ASYMMETRY + muscle] =
        contrast(means_uv[galvo_jaw_right(muscle)], means_uv[galvo_jaw_left(muscle)]);
  result->indices[GALVO_JAW_ASYMMETRY] = galvo_jaw_asymmetry(means_uv, &traces->wiring);
  result->indices[GALVO_JAW_ACTIVITY] = contrast(means_uv[GALVO_JAW_LMM] + means_uv[GALVO_JAW_RMM],
                                                 means_uv[GALVO_JAW_LTA] + means_uv[GALVO_JAW_RTA]);
  if (result->test == GALVO_JAW_REST)
    return;

  result->normalised = find_references(result, rolls, references_uv);
  measure_overlaps(result, traces, from_s, to_s, references_uv);
  for (GalvoJawSite site = 0; site < GALVO_JAW_LTP; site++) {
    on_teeth_uv += means_uv[site];
    on_rolls_uv += references_uv[site];
  }
  if (result->normalised && result->test == GALVO_JAW_CLENCH)
    result->indices[GALVO_JAW_IMPACT] = 100 * on_teeth_uv / on_rolls_uv;
}
