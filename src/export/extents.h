/* Finding how far each signal of an excerpt swings. */
#pragma once

#include "export/counts.h"
#include "export/excerpt.h"

/* One for each signal, or NULL. A long excerpt is shared out among the processors. Progress goes
 * from 0 to @share. */
GalvoExtent *galvo_extents_measure(const GalvoExcerpt *excerpt, GalvoProgress *progress,
                                   double share, GError **error);
