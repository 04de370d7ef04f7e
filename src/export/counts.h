/* The loops that every exported sample passes through on its way to a count. */
#pragma once

#include "formats/signal-info.h"

/* Empty while @low is above @high. */
typedef struct {
  double low, high;
} GalvoExtent;

/* Widens @extent to the finite values among @samples. */
void galvo_extent_include(GalvoExtent *extent, const double *samples, gsize count);

/* Rounds @samples to the counts that @scale turns back into them, within @limits. Returns FALSE if
 * some were NAN; their counts are then meaningless. */
gboolean galvo_counts_from_samples(const double *samples, gsize count, GalvoScale scale,
                                   GalvoExtent limits, gint32 *counts);
