/* The body of a GalvoVectorUnit. vector.c includes it once for each unit, having defined:
 *   UNIT(name)         @name made unique
 *   NAME               of the instructions
 *   LANES              doubles in a vector
 *   TARGET             the functions' attributes
 *   MUL_ADD(a, b, c)   a * b + c
 * and UNIT(Vector) and UNIT(transpose)(), which turns LANES vectors over in place. */

#define Vector UNIT(Vector)
#define AT(address) (*(Vector *)(address))

TARGET static void UNIT(run_stage)(GalvoLaneStage *stage, Vector *tile, gsize count)
{
  const Vector b0 = AT(stage->b0[0]), b1 = AT(stage->b1[0]), b2 = AT(stage->b2[0]);
  const Vector a1 = -AT(stage->a1[0]), a2 = -AT(stage->a2[0]);
  const Vector d0 = AT(stage->b0[1]), d1 = AT(stage->b1[1]), d2 = AT(stage->b2[1]);
  const Vector c1 = -AT(stage->a1[1]), c2 = -AT(stage->a2[1]);
  const Vector tiny = (Vector){0} + NEVER_DENORMAL;
  Vector x1 = AT(stage->x1), x2 = AT(stage->x2), m1 = AT(stage->m1), m2 = AT(stage->m2);
  Vector y1 = AT(stage->y1), y2 = AT(stage->y2);

  /* The newest output comes into each sum last, so that a sample waits for one operation only. */
#pragma GCC unroll 2
  for (gsize i = 0; i < count; i++) {
    Vector x = tile[i];
    Vector m = MUL_ADD(b0, x, MUL_ADD(b1, x1, MUL_ADD(b2, x2, tiny)));

    m = MUL_ADD(a1, m1, MUL_ADD(a2, m2, m));

    Vector y = MUL_ADD(d0, m, MUL_ADD(d1, m1, MUL_ADD(d2, m2, tiny)));

    y = MUL_ADD(c1, y1, MUL_ADD(c2, y2, y));
    x2 = x1, x1 = x;
    m2 = m1, m1 = m;
    y2 = y1, y1 = y;
    tile[i] = y;
  }
  AT(stage->x1) = x1, AT(stage->x2) = x2;
  AT(stage->m1) = m1, AT(stage->m2) = m2;
  AT(stage->y1) = y1, AT(stage->y2) = y2;
}

TARGET static void UNIT(gather)(Vector *tile, double *const *rows, gsize first, gsize count,
                                Vector origin)
{
  gsize i = 0;

  for (; i + LANES <= count; i += LANES) {
    Vector square[LANES];

    for (int lane = 0; lane < LANES; lane++)
      square[lane] = AT(rows[lane] + first + i);
    UNIT(transpose)(square);
    for (int lane = 0; lane < LANES; lane++)
      tile[i + lane] = square[lane] - origin;
  }
  for (; i < count; i++)
    for (int lane = 0; lane < LANES; lane++)
      tile[i][lane] = rows[lane][first + i] - origin[lane];
}

TARGET static void UNIT(scatter)(const Vector *tile, double *const *rows, gsize first, gsize count,
                                 Vector level)
{
  gsize i = 0;

  for (; i + LANES <= count; i += LANES) {
    Vector square[LANES];

    for (int lane = 0; lane < LANES; lane++)
      square[lane] = tile[i + lane] + level;
    UNIT(transpose)(square);
    for (int lane = 0; lane < LANES; lane++)
      AT(rows[lane] + first + i) = square[lane];
  }
  for (; i < count; i++)
    for (int lane = 0; lane < LANES; lane++)
      rows[lane][first + i] = tile[i][lane] + level[lane];
}

TARGET static void UNIT(filter)(GalvoLaneFilter *filter, double *const *rows, gsize first,
                                gsize end)
{
  _Alignas(64) Vector tile[TILE_SAMPLES];
  double *own_rows[LANES]; /* a copy that the compiler knows no store can change */

  memcpy(own_rows, rows, sizeof own_rows);
  for (; first < end; first += TILE_SAMPLES) {
    gsize count = MIN(end - first, TILE_SAMPLES);

    UNIT(gather)(tile, own_rows, first, count, AT(filter->origin));
    for (guint stage = 0; stage < filter->n_stages; stage++)
      UNIT(run_stage)(&filter->stages[stage], tile, count);
    UNIT(scatter)(tile, own_rows, first, count, AT(filter->level));
  }
}

/* Not fused, so that every unit gives the same bits. */
TARGET static void UNIT(mix)(double *out, const double *a, double a_weight, const double *b,
                             double b_weight, gsize count)
{
  gsize i = 0;

  for (; i + LANES <= count; i += LANES)
    AT(out + i) = AT(a + i) * a_weight + AT(b + i) * b_weight;
  for (; i < count; i++)
    out[i] = a[i] * a_weight + b[i] * b_weight;
}

TARGET static double UNIT(sum)(const double *samples, gsize count)
{
  Vector even = {0}, odd = {0};
  double sum = 0;
  gsize i = 0;

  for (; i + LANES + LANES <= count; i += LANES + LANES) {
    even += AT(samples + i);
    odd += AT(samples + i + LANES);
  }
  for (; i < count; i++)
    sum += samples[i];
  for (int lane = 0; lane < LANES; lane++)
    sum += even[lane] + odd[lane];
  return sum;
}

static const GalvoVectorUnit UNIT(unit) = {NAME, LANES, UNIT(filter), UNIT(mix), UNIT(sum)};

#undef AT
#undef Vector
#undef NAME
#undef UNIT
#undef LANES
#undef TARGET
#undef MUL_ADD
