/* Giving each signal of an export a range that EDF or BDF can hold. */
#pragma once

#include "export/excerpt.h"
#include "formats/edf-writer.h"

/* Whether @signal can be written with the counts and limits that it has. */
gboolean galvo_range_fits(const GalvoSignal *signal, GalvoEdfWidth width);

/* Reads through the excerpt and gives each signal that does not fit the range of its samples, with
 * a warning where that costs resolution. Progress goes from 0 to @share. */
gboolean galvo_ranges_fit(GalvoExcerpt *excerpt, GalvoEdfWidth width, GalvoProgress *progress,
                          double share, GError **error);
