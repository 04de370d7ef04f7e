#include "paper/lanes.h"

#include <math.h>

/* In lane heights. */
static const double CHAIN_SPACE = 0.45;
static const double RANGE_SHARE = 0.8;

static gboolean uses_bad_input(const GalvoDerivedChannel *derived, const GalvoInputs *inputs,
                               const GalvoView *view)
{
  for (guint i = 0; view->bad_inputs != NULL && i < derived->n_terms; i++)
    if (g_strv_contains((const char *const *)view->bad_inputs,
                        galvo_inputs_get(inputs, derived->terms[i].input)->name))
      return TRUE;
  return FALSE;
}

static void scale_to_range(GalvoLane *lane, const GalvoSignal *signal)
{
  double low = MIN(signal->physical_min, signal->physical_max);
  double high = MAX(signal->physical_min, signal->physical_max);

  if (signal->is_trigger || !(high > low)) {
    low = 0;
    high = 1;
  }
  lane->centre = (low + high) / 2;
  lane->units_per_value =
      -RANGE_SHARE * (lane->bottom - lane->top) / (high - low) / lane->derived->channel.multiplier;
  lane->limited = TRUE;
}

GalvoLaneList *galvo_lane_list_new(GalvoRecording *recording, const GalvoView *view,
                                   GalvoDerivation *derivation, GalvoLaneSpace space)
{
  guint first = MIN(space.first_channel, derivation->n_channels);
  guint count = MIN(space.n_channels, derivation->n_channels - first);
  GalvoLaneList *lanes = g_new(GalvoLaneList, 1);
  double heights = count;

  *lanes = (GalvoLaneList){galvo_derivation_ref(derivation), g_new0(GalvoLane, count), count};
  for (guint i = 0; i + 1 < count; i++)
    if (derivation->channels[first + i].channel.space_after)
      heights += CHAIN_SPACE;

  double height = space.height / MAX(heights, 1);
  double top = space.top;
  for (guint i = 0; i < count; i++) {
    const GalvoDerivedChannel *derived = &derivation->channels[first + i];
    GalvoLane *lane = &lanes->lanes[i];

    *lane = (GalvoLane){
        .channel = first + i,
        .derived = derived,
        .top = top,
        .baseline = top + height / 2,
        .bottom = top + height,
        .units_per_value = space.units_per_mm /
                           (view->controls.sensitivity_uv_per_mm * derived->channel.multiplier),
        .limited = view->controls.pen_limiter,
        .bad = uses_bad_input(derived, galvo_recording_get_inputs(recording), view),
    };
    if (!derived->is_voltage && derived->n_terms > 0)
      scale_to_range(lane, galvo_recording_get_signal(recording, derived->terms[0].input));
    top += height * (derived->channel.space_after ? 1 + CHAIN_SPACE : 1);
  }
  return lanes;
}

void galvo_lane_list_free(GalvoLaneList *lanes)
{
  galvo_derivation_unref(lanes->derivation);
  g_free(lanes->lanes);
  g_free(lanes);
}

const GalvoLane *galvo_lane_list_find_nearest(const GalvoLaneList *lanes, double y)
{
  const GalvoLane *nearest = NULL;

  for (guint i = 0; i < lanes->n_lanes; i++)
    if (nearest == NULL || fabs(lanes->lanes[i].baseline - y) < fabs(nearest->baseline - y))
      nearest = &lanes->lanes[i];
  return nearest;
}

const GalvoLane *galvo_lane_list_find_channel(const GalvoLaneList *lanes, int channel)
{
  for (guint i = 0; i < lanes->n_lanes; i++)
    if ((int)lanes->lanes[i].channel == channel)
      return &lanes->lanes[i];
  return NULL;
}

GalvoColour galvo_lane_get_colour(const GalvoLane *lane, const GalvoPalette *palette)
{
  if (lane->bad || lane->derived->problem != NULL)
    return palette->gap;

  switch (lane->derived->kind) {
  case GALVO_INPUT_ECG:
  case GALVO_INPUT_EOG:
  case GALVO_INPUT_EMG:
  case GALVO_INPUT_PHOTIC:
  case GALVO_INPUT_TRIGGER:
    return palette->other;
  default:
    break;
  }
  if (lane->derived->side == GALVO_SIDE_LEFT)
    return palette->left;
  return lane->derived->side == GALVO_SIDE_RIGHT ? palette->right : palette->midline;
}
