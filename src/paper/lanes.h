/* Where each channel's trace runs, from the top of the trace area down. Lengths are in the
 * caller's drawing units. */
#pragma once

#include "derive/view.h"
#include "formats/recording.h"
#include "montage/derivation.h"
#include "paper/ink.h"

typedef struct {
  guint channel;
  const GalvoDerivedChannel *derived;
  double top, baseline, bottom;
  /* A value is drawn at baseline + (value - centre) * units_per_value. For a voltage that factor
   * is positive, which puts negative up, and the centre is 0. Other signals fill their lane with
   * their range, positive up. */
  double centre, units_per_value;
  gboolean limited; /* the trace stays between @top and @bottom */
  gboolean bad;     /* one of its electrodes is marked as bad */
} GalvoLane;

typedef struct {
  GalvoDerivation *derivation;
  GalvoLane *lanes;
  guint n_lanes;
} GalvoLaneList;

typedef struct {
  guint first_channel, n_channels; /* cut down to what the montage has */
  double top, height;
  double units_per_mm;
} GalvoLaneSpace;

/* Spreads the channels evenly, with a space after each chain. */
GalvoLaneList *galvo_lane_list_new(GalvoRecording *recording, const GalvoView *view,
                                   GalvoDerivation *derivation, GalvoLaneSpace space);
void galvo_lane_list_free(GalvoLaneList *lanes);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoLaneList, galvo_lane_list_free)

/* NULL if there are no lanes. */
const GalvoLane *galvo_lane_list_find_nearest(const GalvoLaneList *lanes, double y);

/* NULL if the channel is not among them. */
const GalvoLane *galvo_lane_list_find_channel(const GalvoLaneList *lanes, int channel);

static inline double galvo_lane_place(const GalvoLane *lane, double value)
{
  double y = lane->baseline + (value - lane->centre) * lane->units_per_value;

  return lane->limited ? CLAMP(y, lane->top, lane->bottom) : y;
}

GalvoColour galvo_lane_get_colour(const GalvoLane *lane, const GalvoPalette *palette);
