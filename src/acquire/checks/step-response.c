#include "acquire/checks/step-response.h"

#include <math.h>

double galvo_step_length_s(double frequency_hz)
{
  return (GALVO_STEP_N_EDGES + 1.7) / (2 * frequency_hz);
}

static gsize find_largest_jump(const double *samples, gsize first, gsize count)
{
  gsize best = first;

  for (gsize i = first; i < first + count; i++)
    if (fabs(samples[i] - samples[i - 1]) > fabs(samples[best] - samples[best - 1]))
      best = i;
  return best;
}

GalvoStepEdges galvo_step_find_edges(const GalvoBlock *block, double rate_hz, double frequency_hz)
{
  g_autofree double *samples = g_new0(double, block->capacity);

  for (guint row = 0; row < block->n_rows; row++)
    for (gsize i = 0; i < block->capacity; i++)
      samples[i] += block->rows[row][i];

  double half_period = rate_hz / (2 * frequency_hz);
  GalvoStepEdges edges = {.half_period = (gsize)half_period, .rate_hz = rate_hz};
  gsize first = find_largest_jump(samples, edges.half_period / 2, edges.half_period + 2);

  edges.first_sign = samples[first] > samples[first - 1] ? 1 : -1;
  for (guint i = 0; i < GALVO_STEP_N_EDGES; i++)
    edges.at[i] = find_largest_jump(samples, first + (gsize)lround(i * half_period) - 2, 5);
  return edges;
}

/* The mean over all edges, with falling ones turned over, of @count samples from @offset. */
static double mean_at(const double *samples, const GalvoStepEdges *edges, gssize offset,
                      gsize count)
{
  double sum = 0, sign = edges->first_sign;

  for (guint edge = 0; edge < GALVO_STEP_N_EDGES; edge++) {
    const double *from = samples + edges->at[edge] + offset;

    for (gsize i = 0; i < count; i++)
      sum += sign * from[i];
    sign = -sign;
  }
  return sum / (double)(count * GALVO_STEP_N_EDGES);
}

/* The mean of exp(-decay * t) over the same samples. The edge lies half a sample before its own. */
static double mean_decay(double decay_per_sample, gssize offset, gsize count)
{
  double half_width = decay_per_sample * (double)count / 2;

  return exp(-decay_per_sample * (double)offset - half_width) *
         (half_width != 0 ? sinh(half_width) / half_width : 1);
}

/* From second differences, which the slow decay hardly enters. */
static double measure_noise(const double *samples, gsize count)
{
  double sum = 0;

  for (gsize i = 2; i < count; i++)
    sum += pow(samples[i] - 2 * samples[i - 1] + samples[i - 2], 2);
  return sqrt(sum / (6 * (double)(count - 2)));
}

GalvoStep galvo_step_measure(const double *samples, const GalvoStepEdges *edges, double expected_s)
{
  /* The amplifier's own band rounds the corner. */
  gssize margin = (gssize)fmax(3, 0.01 * edges->rate_hz);
  double widest = (double)edges->half_period / 2 - (double)margin - 1;
  gsize width = (gsize)fmax(2, fmin(widest, expected_s * edges->rate_hz));
  gssize before = -margin - (gssize)width;

  double early = mean_at(samples, edges, margin, width);
  double late = mean_at(samples, edges, margin + (gssize)width, width);
  double decay = log(CLAMP(early / late, 0.01, 100)) / (double)width;
  double level_after = early / mean_decay(decay, margin, width);
  double level_before = mean_at(samples, edges, before, width) / mean_decay(decay, before, width);

  double noise = measure_noise(samples + edges->at[1] + before, width + (gsize)margin - 2);
  double error = noise / sqrt((double)width * GALVO_STEP_N_EDGES);
  double ratio_error = hypot(error / early, error / late);

  return (GalvoStep){
      .height = early != 0 ? level_after - level_before : 0,
      .height_error = fabs(level_after) * ratio_error,
      .decay_per_s = decay * edges->rate_hz,
      .decay_error_per_s = ratio_error / (double)width * edges->rate_hz,
  };
}
