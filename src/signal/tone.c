#include <math.h>

#include "signal/spectrum.h"

/* What is fitted. Eliminating in this order leaves the sine's two parts in the last rows. */
enum {
  OFFSET,
  DRIFT,
  COSINE,
  SINE,
  N_PARTS,
  SAMPLE = N_PARTS,
};

typedef double NormalEquations[N_PARTS][N_PARTS + 1];

static gboolean eliminate(NormalEquations equations)
{
  double least_pivot = 1e-9 * equations[OFFSET][OFFSET];

  for (int pivot = 0; pivot < N_PARTS; pivot++) {
    if (!(equations[pivot][pivot] > least_pivot))
      return FALSE;
    for (int row = pivot + 1; row < N_PARTS; row++) {
      double factor = equations[pivot][row] / equations[pivot][pivot];

      for (int column = row; column <= SAMPLE; column++)
        equations[row][column] -= factor * equations[pivot][column];
    }
  }
  return TRUE;
}

GalvoTone galvo_tone_measure(const double *samples, gsize count, double rate_hz,
                             double frequency_hz)
{
  NormalEquations equations = {{0}}; /* symmetric, so only the upper half is kept */

  for (gsize i = 0; i < count; i++) {
    double along = ((double)i + 0.5) / (double)count;
    double weight = 1 - cos(2 * G_PI * along);
    double parts[] = {[OFFSET] = 1, [DRIFT] = along - 0.5, [SAMPLE] = samples[i]};

    if (!isfinite(samples[i]))
      continue;
    sincos(2 * G_PI * frequency_hz * (double)i / rate_hz, &parts[SINE], &parts[COSINE]);
    for (int row = 0; row < N_PARTS; row++)
      for (int column = row; column <= SAMPLE; column++)
        equations[row][column] += weight * parts[row] * parts[column];
  }
  if (!eliminate(equations))
    return (GalvoTone){NAN, NAN};

  double sine = equations[SINE][SAMPLE] / equations[SINE][SINE];
  double cosine =
      (equations[COSINE][SAMPLE] - equations[COSINE][SINE] * sine) / equations[COSINE][COSINE];

  return (GalvoTone){hypot(cosine, sine), atan2(-sine, cosine)};
}
