#include "signal/vector.h"

#include <string.h>

#ifdef __x86_64__
#include <immintrin.h>
#endif

/* A filter's state would decay into denormal numbers on a flat input, which processors handle a
 * hundred times slower. Adding this to every sum holds it above them and costs nothing. */
#define NEVER_DENORMAL 1e-100

enum {
  TILE_SAMPLES = 64
};

/* Vectors that may lie at any double's address. */
#define OF_DOUBLES(lanes) __attribute__((vector_size(8 * (lanes)), aligned(8), may_alias))
#define PICK __builtin_shufflevector

typedef double plain_Vector OF_DOUBLES(1);

static inline void plain_transpose(plain_Vector *square) {}

#define UNIT(name) plain_##name
#define NAME "plain"
#define LANES 1
#define TARGET
#define MUL_ADD(a, b, c) ((a) * (b) + (c))
#include "signal/vector-loops.h"

/* SSE2 or NEON, which every 64-bit processor has. */
typedef double pair_Vector OF_DOUBLES(2);

static inline void pair_transpose(pair_Vector *v)
{
  pair_Vector low = PICK(v[0], v[1], 0, 2);

  v[1] = PICK(v[0], v[1], 1, 3);
  v[0] = low;
}

#define UNIT(name) pair_##name
#define NAME "128-bit"
#define LANES 2
#define TARGET
#define MUL_ADD(a, b, c) ((a) * (b) + (c))
#include "signal/vector-loops.h"

#ifdef __x86_64__

#define UNIT(name) avx2_##name
#define NAME "AVX2"
#define LANES 4
#define TARGET __attribute__((target("avx2,fma")))
#define MUL_ADD _mm256_fmadd_pd

typedef double avx2_Vector OF_DOUBLES(4);

TARGET static inline void avx2_transpose(avx2_Vector *v)
{
  avx2_Vector t[4];

  for (int i = 0; i < 4; i += 2) {
    t[i] = PICK(v[i], v[i + 1], 0, 4, 2, 6);
    t[i + 1] = PICK(v[i], v[i + 1], 1, 5, 3, 7);
  }
  for (int i = 0; i < 2; i++) {
    v[i] = PICK(t[i], t[i + 2], 0, 1, 4, 5);
    v[i + 2] = PICK(t[i], t[i + 2], 2, 3, 6, 7);
  }
}

#include "signal/vector-loops.h"

#define UNIT(name) avx512_##name
#define NAME "AVX-512"
#define LANES 8
#define TARGET __attribute__((target("avx512f")))
#define MUL_ADD _mm512_fmadd_pd

typedef double avx512_Vector OF_DOUBLES(8);

TARGET static inline void avx512_transpose(avx512_Vector *v)
{
  avx512_Vector t[8], u[8];

  for (int i = 0; i < 8; i += 2) {
    t[i] = PICK(v[i], v[i + 1], 0, 8, 2, 10, 4, 12, 6, 14);
    t[i + 1] = PICK(v[i], v[i + 1], 1, 9, 3, 11, 5, 13, 7, 15);
  }
  for (int half = 0; half < 8; half += 4) {
    for (int i = half; i < half + 2; i++) {
      u[i] = PICK(t[i], t[i + 2], 0, 1, 4, 5, 8, 9, 12, 13);
      u[i + 2] = PICK(t[i], t[i + 2], 2, 3, 6, 7, 10, 11, 14, 15);
    }
  }
  for (int i = 0; i < 4; i++) {
    v[i] = PICK(u[i], u[i + 4], 0, 1, 4, 5, 8, 9, 12, 13);
    v[i + 4] = PICK(u[i], u[i + 4], 2, 3, 6, 7, 10, 11, 14, 15);
  }
}

#include "signal/vector-loops.h"

#endif

const GalvoVectorUnit *const *galvo_vector_list_units(void)
{
  static const GalvoVectorUnit *const basic[] = {&plain_unit, &pair_unit, NULL};

#ifdef __x86_64__
  static const GalvoVectorUnit *const wide[] = {&plain_unit, &pair_unit, &avx2_unit, NULL};
  static const GalvoVectorUnit *const widest[] = {&plain_unit, &pair_unit, &avx2_unit, &avx512_unit,
                                                  NULL};

  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    return __builtin_cpu_supports("avx512f") ? widest : wide;
#endif
  return basic;
}

const GalvoVectorUnit *galvo_vector_get_best_unit(void)
{
  const GalvoVectorUnit *const *unit = galvo_vector_list_units();

  while (unit[1] != NULL)
    unit++;
  return *unit;
}
