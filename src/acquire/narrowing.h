/* Fits an amplifier's 24-bit counts into EDF's 16 bits. Spreading them over the whole input range
 * would make steps of several microvolts, so a voltage gets a window around its electrode's offset
 * instead. */
#pragma once

#include "formats/signal-info.h"

#define GALVO_NARROW_WINDOW_UV 6500.0 /* to either side, for steps of 0.2 µV */

typedef struct {
  gboolean needed;
  gboolean is_trigger; /* it keeps its low 16 bits */
  GalvoScale scale;    /* from wide counts to narrow ones */
} GalvoNarrowing;

/* Changes @signal to what the file will say of it. @level is one of its first counts. */
GalvoNarrowing galvo_narrowing_plan(GalvoSignal *signal, gint32 level);

/* Converts @counts in place, and returns how many lay outside the window. */
gsize galvo_narrowing_apply(const GalvoNarrowing *narrowing, gint32 *counts, gsize count);
