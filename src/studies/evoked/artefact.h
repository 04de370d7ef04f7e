/* Finding where the artefact lies, and the ways to remove it that need no third electrode. */
#pragma once

#include "studies/evoked/sweeps.h"

/* Where the artefact of one stimulus lies in @average, going by its sharp edges and its tail. A
 * second stimulus @pair_ms later is not counted. FALSE if none stands out of the noise; @interval
 * is then the first half millisecond. */
gboolean galvo_artefact_find(const double *average, GalvoSweepAxis axis, double pair_ms,
                             GalvoInterval *interval);

/* Draws a straight line through @range. */
void galvo_artefact_blank(double *values, gsize length, GalvoRange range);

/* Subtracts @shape, which holds no response, scaled to each sweep by its steps within @range. */
void galvo_artefact_subtract_shape(GalvoSweeps *sweeps, const double *shape, GalvoRange range);

/* Within @range, subtracts from each of at least two sweeps the scaled mean of the neighbours
 * that are most like it. */
void galvo_artefact_subtract_neighbours(GalvoSweeps *sweeps, GalvoRange range);
