#include "signal/upsample.h"

#include <math.h>

enum {
  REACH = 16, /* input samples to each side */
  TAPS = 2 * REACH,
  PHASES = 128,
};

/* An output sample this close to an input sample is that sample, whatever the rates' rounding. */
#define SNAP 1e-6

typedef double Taps[TAPS];

static void fill_taps(Taps taps, double phase)
{
  double sum = 0;

  for (int i = 0; i < TAPS; i++) {
    double x = G_PI * (i - (REACH - 1) - phase);
    double blackman = 0.42 + 0.5 * cos(x / REACH) + 0.08 * cos(2 * x / REACH);

    taps[i] = x == 0 ? 1 : blackman * sin(x) / x;
    sum += taps[i];
  }
  /* Else an electrode offset would come out as a ripple. */
  for (int i = 0; i < TAPS; i++)
    taps[i] /= sum;
}

static const double *get_taps(int phase)
{
  static Taps table[PHASES + 1];
  static gsize filled;

  if (g_once_init_enter(&filled)) {
    for (int i = 0; i <= PHASES; i++)
      fill_taps(table[i], (double)i / PHASES);
    g_once_init_leave(&filled, 1);
  }
  return table[phase];
}

static double locate(const GalvoUpsamplePiece *piece, gsize sample)
{
  return (double)(piece->first + (gint64)sample) * piece->from_hz / piece->to_hz;
}

GalvoUpsamplePiece galvo_upsample_plan(double from_hz, double to_hz, gint64 first, gsize count)
{
  GalvoUpsamplePiece piece = {from_hz, to_hz, first, count};

  piece.input_first = (gint64)floor(locate(&piece, 0)) - REACH;
  piece.input_count = (gsize)((gint64)floor(locate(&piece, count)) + REACH + 2 - piece.input_first);
  return piece;
}

gsize galvo_upsample_count_input(double from_hz, double to_hz, gsize count)
{
  return (gsize)ceil((double)count * from_hz / to_hz) + TAPS + 4;
}

static double apply_taps(const double *taps, const double *before)
{
  const double *samples = before - (REACH - 1);
  double sums[4] = {0};

  for (int i = 0; i < TAPS; i += 4)
    for (int j = 0; j < 4; j++)
      sums[j] += taps[i + j] * samples[i + j];
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

static double interpolate_sinc(const double *before, double phase)
{
  int step = (int)(phase * PHASES);
  double rest = phase * PHASES - step;
  double value = apply_taps(get_taps(step), before);

  return rest == 0 ? value : value + rest * (apply_taps(get_taps(step + 1), before) - value);
}

static double interpolate(GalvoUpsampleMethod method, const double *before, double phase)
{
  if (method == GALVO_UPSAMPLE_HOLD || phase < SNAP || isnan(before[0]) || isnan(before[1]))
    return before[0];

  double value = method == GALVO_UPSAMPLE_SINC ? interpolate_sinc(before, phase) : NAN;

  return isnan(value) ? before[0] + phase * (before[1] - before[0]) : value;
}

void galvo_upsample_run(const GalvoUpsamplePiece *piece, GalvoUpsampleMethod method,
                        const double *input, double *output)
{
  for (gsize i = 0; i < piece->count; i++) {
    double position = locate(piece, i);
    double whole = floor(position + SNAP);

    output[i] = interpolate(method, input + ((gint64)whole - piece->input_first), position - whole);
  }
}
