/* The inner loops of deriving and filtering, built once for each set of vector instructions. */
#pragma once

#include <glib.h>

enum {
  GALVO_MAX_LANES = 8
};

/* One value for each of the channels that are filtered side by side. */
typedef double GalvoLanes[GALVO_MAX_LANES];

/* Two second-order sections in a row, in direct form I: x is their input, m the value between them
 * and y their output, each one and two samples ago. */
typedef struct {
  GalvoLanes b0[2], b1[2], b2[2], a1[2], a2[2];
  GalvoLanes x1, x2, m1, m2, y1, y2;
} GalvoLaneStage;

/* The stages see the input less @origin, and @level is added to what they give. */
typedef struct {
  GalvoLanes origin, level;
  GalvoLaneStage *stages;
  guint n_stages;
} GalvoLaneFilter;

typedef struct {
  const char *name;
  guint n_lanes;
  /* Filters samples [@first, @end) of @n_lanes rows in place. A row may be given twice. */
  void (*filter)(GalvoLaneFilter *filter, double *const *rows, gsize first, gsize end);
  /* out = a * a_weight + b * b_weight; @out may be @a. */
  void (*mix)(double *out, const double *a, double a_weight, const double *b, double b_weight,
              gsize count);
  double (*sum)(const double *samples, gsize count);
} GalvoVectorUnit;

/* Those that this processor can run, from the plain one to the widest, then NULL. */
const GalvoVectorUnit *const *galvo_vector_list_units(void);
const GalvoVectorUnit *galvo_vector_get_best_unit(void);
