/* The filter is learned from stimuli that may be ten times weaker than those it must cancel, so
 * every error of the fit comes back ten times larger. Three things keep the error small: the fit is
 * to the average; the noise that is left in that is measured and taken out of the normal equations,
 * where it would shrink the weights; and a term is used only if it explains more than noise can. */
#include "studies/evoked/balance.h"

#include <math.h>

#include "signal/block.h"

enum {
  MAX_CANDIDATES = 48,
  MAX_DELAY = 3,
  NOISE_GROUPS = 6,
  REFINEMENTS = 3,
  MAX_TERMS = GALVO_BALANCE_MAX_TERMS,
};

/* How many noise variances a term must explain. */
static const double price_of_term = 6;
static const GalvoInterval first_edge = {-0.2, 0.2};

/* Sums of products of every candidate term and, in the last place, of X − Y. */
typedef double Products[MAX_CANDIDATES + 1][MAX_CANDIDATES + 1];

typedef struct {
  GalvoBalanceTerm candidates[MAX_CANDIDATES];
  guint n_candidates;
  gsize length;
  Products all;   /* of the average */
  Products noise; /* the part of that which noise is expected to make */
} Problem;

typedef struct {
  guint n_terms;
  guint chosen[MAX_TERMS];
  double weights[MAX_TERMS];
  double misfit; /* the sum of squares that is left, less the noise's share */
  double noise;  /* that share */
} Fit;

static void run_term(GalvoBalanceTerm term, const double *in, double *out, gsize count)
{
  if (term.time_constant == 0) {
    for (gint64 i = 0; i < (gint64)count; i++)
      out[i] = in[CLAMP(i - term.delay, 0, (gint64)count - 1)];
    return;
  }

  double pole = -expm1(-1 / fabs(term.time_constant)), level = 0;
  for (gsize i = 0; i < count; i++) {
    gsize at = term.time_constant > 0 ? i : count - 1 - i;

    level += pole * (in[at] - level);
    out[at] = level;
  }
}

static void list_candidates(Problem *problem, GalvoBalanceMode mode, GalvoSweepAxis axis)
{
  GalvoBalanceTerm *terms = problem->candidates;
  double longest = fmax(2, fmin((double)axis.length, 0.05 * axis.rate_hz));
  guint count = 1;

  if (mode == GALVO_BALANCE_FILTER) {
    int n_poles = (int)fmin(24, 2 * log2(2 * longest));

    for (int delay = -MAX_DELAY; delay <= MAX_DELAY; delay++)
      if (delay != 0)
        terms[count++].delay = delay;
    for (int i = 0; i <= n_poles; i++) {
      double time_constant = 0.5 * pow(2 * longest, (double)i / n_poles);

      terms[count++].time_constant = time_constant;
      /* Where Y − Z changes its sign during a pulse, only a filter that looks ahead is stable. */
      if (i % 2 == 1)
        terms[count++].time_constant = -time_constant;
    }
  }
  problem->n_candidates = count;
}

static GalvoBlock *make_rows(const Problem *problem, const double *values, const double *third)
{
  guint n = problem->n_candidates;
  GalvoBlock *block = galvo_block_new(n + 1, problem->length);

  for (guint i = 0; i < n; i++)
    run_term(problem->candidates[i], third, block->rows[i], problem->length);
  galvo_series_add(block->rows[n], values, 1, problem->length);
  return block;
}

/* Each row loses its mean, so that an error of the baseline does not steer the fit. */
static void add_products(const Problem *problem, const double *values, const double *third,
                         gsize length, double weight, Products products)
{
  guint n = problem->n_candidates;
  g_autoptr(GalvoBlock) block = make_rows(problem, values, third);

  for (guint i = 0; i <= n; i++) {
    double *row = block->rows[i];

    galvo_series_remove_baseline(row, (GalvoSweepAxis){1, -(gint64)length, length});
    for (guint j = 0; j <= i; j++) {
      products[i][j] += weight * galvo_series_dot(row, block->rows[j], length);
      products[j][i] = products[i][j];
    }
  }
}

static void set_up(Problem *problem, const GalvoSweeps *sweeps)
{
  gsize length = sweeps->axis.length;
  guint n_groups = MIN(NOISE_GROUPS, sweeps->list->len);
  g_autofree double *values = galvo_sweeps_average(sweeps, 0, 1);
  g_autofree double *third = galvo_sweeps_average_third(sweeps, 0, 1);

  problem->length = length;
  add_products(problem, values, third, length, 1, problem->all);
  for (guint group = 0; n_groups > 1 && group < n_groups; group++) {
    g_autofree double *group_values = galvo_sweeps_average(sweeps, group, n_groups);
    g_autofree double *group_third = galvo_sweeps_average_third(sweeps, group, n_groups);
    guint n_members = (sweeps->list->len - group + n_groups - 1) / n_groups;

    galvo_series_add(group_values, values, -1, length);
    galvo_series_add(group_third, third, -1, length);
    add_products(problem, group_values, group_third, length,
                 (double)n_members / sweeps->list->len / (n_groups - 1), problem->noise);
  }
}

/* The fastest terms rest on a few samples at the pulse's edges, which the weak stimuli give poorly.
 * The strong ones give the first edge well, and no response comes as early as that. */
static void add_first_edge(Problem *problem, const GalvoSweeps *strong, guint n_weak)
{
  GalvoRange edge = galvo_sweep_axis_get_range(strong->axis, first_edge);
  guint n = problem->n_candidates;
  g_autofree double *values = galvo_sweeps_average(strong, 0, 1);
  g_autofree double *third = galvo_sweeps_average_third(strong, 0, 1);
  g_autoptr(GalvoBlock) block = make_rows(problem, values, third);

  for (guint i = 0; i <= n; i++)
    for (guint j = 0; j <= n; j++)
      problem->all[i][j] += (double)strong->list->len / n_weak *
                            galvo_series_dot(block->rows[i] + edge.start,
                                             block->rows[j] + edge.start, edge.end - edge.start);
}

static double sum_residual_squares(const Products products, guint target, const Fit *fit)
{
  double sum = products[target][target];

  for (guint i = 0; i < fit->n_terms; i++) {
    sum -= 2 * fit->weights[i] * products[fit->chosen[i]][target];
    for (guint j = 0; j < fit->n_terms; j++)
      sum += fit->weights[i] * fit->weights[j] * products[fit->chosen[i]][fit->chosen[j]];
  }
  return sum;
}

/* The noise-free equations may be singular, so they are approached in a few damped steps, which
 * settle wherever the artefact is above the noise and move little elsewhere. */
static gboolean solve(const Problem *problem, Fit *fit)
{
  guint n = fit->n_terms, target = problem->n_candidates;
  double damped[MAX_TERMS * MAX_TERMS], step[MAX_TERMS];

  for (guint round = 0; round < REFINEMENTS; round++) {
    for (guint i = 0; i < n; i++) {
      const double *all = problem->all[fit->chosen[i]], *noise = problem->noise[fit->chosen[i]];

      step[i] = all[target] - noise[target];
      for (guint j = 0; j < n; j++) {
        guint other = fit->chosen[j];

        damped[i * n + j] = all[other] + noise[other];
        step[i] -= (all[other] - noise[other]) * fit->weights[j];
      }
    }
    if (!galvo_series_solve(damped, step, n))
      return FALSE;
    galvo_series_add(fit->weights, step, 1, n);
  }
  fit->noise = sum_residual_squares(problem->noise, target, fit);
  fit->misfit = sum_residual_squares(problem->all, target, fit) - fit->noise;
  return TRUE;
}

/* The misfit is only as sure as the noise that the fit lets through, so that has its price too. */
static double get_cost(const Problem *problem, const Fit *fit)
{
  double length = (double)problem->length;
  double rounding = 1e-12 * problem->all[problem->n_candidates][problem->n_candidates];

  return fit->misfit + fit->noise * sqrt(2 / length) +
         fit->n_terms * (price_of_term * fit->noise / length + rounding);
}

/* Every trial starts from the single control, lest the steps of solve() add up and run away. */
static gboolean add_best_term(const Problem *problem, const Fit *single, Fit *grown)
{
  const Fit from = *grown;
  double least = INFINITY;

  for (guint candidate = 1; candidate < problem->n_candidates; candidate++) {
    Fit fit = *single;
    gboolean is_used = FALSE;

    for (fit.n_terms = 0; fit.n_terms < from.n_terms; fit.n_terms++) {
      fit.chosen[fit.n_terms] = from.chosen[fit.n_terms];
      is_used |= from.chosen[fit.n_terms] == candidate;
    }
    fit.chosen[fit.n_terms++] = candidate;
    if (!is_used && solve(problem, &fit) && get_cost(problem, &fit) < least) {
      least = get_cost(problem, &fit);
      *grown = fit;
    }
  }
  return isfinite(least);
}

static Fit choose_fit(const Problem *problem, const Fit *single)
{
  Fit best = *single, grown = *single;

  while (grown.n_terms < MAX_TERMS && add_best_term(problem, single, &grown))
    if (get_cost(problem, &grown) < get_cost(problem, &best))
      best = grown;
  return best;
}

GalvoBalance galvo_balance_from_control(double control)
{
  return (GalvoBalance){.n_terms = 1, .weights = {1 / control - 2}, .control = control};
}

gboolean galvo_balance_learn(const GalvoSweeps *weak, const GalvoSweeps *strong,
                             GalvoBalanceMode mode, GalvoBalance *balance)
{
  g_autofree Problem *problem = g_new0(Problem, 1);
  Fit single = {.n_terms = 1};

  list_candidates(problem, mode, strong->axis);
  set_up(problem, weak != NULL ? weak : strong);
  if (problem->all[0][0] <= 3 * problem->noise[0][0])
    return FALSE;
  if (weak != NULL && mode == GALVO_BALANCE_FILTER)
    add_first_edge(problem, strong, weak->list->len);
  if (!solve(problem, &single))
    return FALSE;

  Fit fit = choose_fit(problem, &single);
  *balance = (GalvoBalance){.n_terms = fit.n_terms, .control = 1 / (single.weights[0] + 2)};
  for (guint i = 0; i < fit.n_terms; i++) {
    balance->terms[i] = problem->candidates[fit.chosen[i]];
    balance->weights[i] = fit.weights[i];
  }
  return TRUE;
}

gboolean galvo_balance_is_forbidden(const GalvoBalance *balance)
{
  /* Z may lie on X's own potential, and noise must not tip that over. */
  return balance->control < 0 || balance->control > 1.01;
}

void galvo_balance_apply(const GalvoBalance *balance, double *values, const double *third,
                         GalvoSweepAxis axis)
{
  g_autofree double *part = g_new(double, axis.length);

  for (guint i = 0; i < balance->n_terms; i++) {
    run_term(balance->terms[i], third, part, axis.length);
    galvo_series_add(values, part, -balance->weights[i], axis.length);
  }
  galvo_series_remove_baseline(values, axis);
}
