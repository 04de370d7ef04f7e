#include "export/counts.h"

#include <math.h>
#ifdef __x86_64__
#include <immintrin.h>
#endif

/* Compilers do not vectorise these loops, because of what NAN does to a comparison. Each vector
 * version returns how many samples it did. Its minimum and maximum give the second operand when the
 * first is NAN. */
#ifdef __x86_64__
__attribute__((target("avx"))) static gsize include_with_avx(GalvoExtent *extent,
                                                             const double *samples, gsize count)
{
  __m256d low[2] = {_mm256_set1_pd(extent->low), _mm256_set1_pd(extent->low)};
  __m256d high[2] = {_mm256_set1_pd(extent->high), _mm256_set1_pd(extent->high)};
  GalvoExtent found = *extent;
  gsize i = 0;

  for (; i + 8 <= count; i += 8)
    for (gsize half = 0; half < 2; half++) {
      __m256d values = _mm256_loadu_pd(samples + i + 4 * half);
      low[half] = _mm256_min_pd(values, low[half]);
      high[half] = _mm256_max_pd(values, high[half]);
    }
  for (int lane = 0; lane < 8; lane++) {
    found.low = MIN(found.low, low[lane / 4][lane % 4]);
    found.high = MAX(found.high, high[lane / 4][lane % 4]);
  }
  if (found.low == -INFINITY || found.high == INFINITY)
    return 0;
  *extent = found;
  return i;
}

__attribute__((target("avx"))) static gsize round_with_avx(const double *samples, gsize count,
                                                           GalvoScale scale, GalvoExtent limits,
                                                           gint32 *counts, gboolean *complete)
{
  const __m256d offset = _mm256_set1_pd(scale.offset);
  const __m256d per_unit = _mm256_set1_pd(1 / scale.gain);
  const __m256d low = _mm256_set1_pd(limits.low);
  const __m256d high = _mm256_set1_pd(limits.high);
  __m256d missing = _mm256_setzero_pd();
  gsize i = 0;

  for (; i + 4 <= count; i += 4) {
    __m256d exact = _mm256_mul_pd(_mm256_sub_pd(_mm256_loadu_pd(samples + i), offset), per_unit);
    missing = _mm256_or_pd(missing, _mm256_cmp_pd(exact, exact, _CMP_UNORD_Q));
    _mm_storeu_si128((__m128i_u *)(counts + i),
                     _mm256_cvtpd_epi32(_mm256_min_pd(_mm256_max_pd(exact, low), high)));
  }
  *complete = _mm256_movemask_pd(missing) == 0;
  return i;
}
#endif

void galvo_extent_include(GalvoExtent *extent, const double *samples, gsize count)
{
  gsize i = 0;

#ifdef __x86_64__
  if (__builtin_cpu_supports("avx"))
    i = include_with_avx(extent, samples, count);
#endif
  for (; i < count; i++)
    if (isfinite(samples[i]))
      *extent = (GalvoExtent){MIN(extent->low, samples[i]), MAX(extent->high, samples[i])};
}

gboolean galvo_counts_from_samples(const double *samples, gsize count, GalvoScale scale,
                                   GalvoExtent limits, gint32 *counts)
{
  double per_unit = 1 / scale.gain;
  gboolean complete = TRUE;
  gsize i = 0;

#ifdef __x86_64__
  if (__builtin_cpu_supports("avx"))
    i = round_with_avx(samples, count, scale, limits, counts, &complete);
#endif
  for (; i < count; i++) {
    double exact = (samples[i] - scale.offset) * per_unit;
    complete &= !isnan(exact);
    counts[i] = (gint32)lrint(fmin(fmax(exact, limits.low), limits.high));
  }
  return complete;
}
