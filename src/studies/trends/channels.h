/* Which channels of a view the trends measure, and which of them mirror each other. */
#pragma once

#include "derive/view.h"
#include "montage/derivation.h"

/* @view with only its EEG channels or, if it has none, its voltages. Channels that cannot be made
 * or that hold a bad electrode are left out. */
GalvoView *galvo_trend_channels_choose(const GalvoView *view, const GalvoInputs *inputs);

typedef struct {
  guint left, right;
} GalvoMirrorPair;

/* An array of GalvoMirrorPair, found by the electrodes' positions. */
GArray *galvo_trend_channels_pair(const GalvoDerivation *derivation, const GalvoInputs *inputs);
