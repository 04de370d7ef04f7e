/* The indices that set one side and one muscle against another. */
#pragma once

#include "studies/jaw/result.h"

/* In percent, positive when the right is stronger; from each site's level, NAN where it has none.
 * Set A gives it, or set B where @wired has nothing of set A. A muscle that is wired but lacks a
 * level on either side makes it NAN. */
double galvo_jaw_asymmetry(const double *levels_uv, const GalvoJawWiring *wired);

/* Fills in @result's indices from its sites' means and, for overlap and torque, from @traces
 * between two times. @rolls may be NULL. */
void galvo_jaw_measure_indices(GalvoJawResult *result, const GalvoJawTraces *traces, double from_s,
                               double to_s, const GalvoJawResult *rolls);
