#include "studies/trends/channels.h"

#include <math.h>

/* On the unit sphere; about a centimetre, for caps whose positions were measured. */
#define MIRROR_TOLERANCE 0.1

static gboolean holds_bad_input(const GalvoDerivedChannel *channel, const GalvoInputs *inputs,
                                GStrv bad_inputs)
{
  for (; bad_inputs != NULL && *bad_inputs != NULL; bad_inputs++) {
    int bad = galvo_inputs_find(inputs, *bad_inputs);

    for (guint i = 0; i < channel->n_terms; i++)
      if ((int)channel->terms[i].input == bad)
        return TRUE;
  }
  return FALSE;
}

static gboolean is_eeg(const GalvoDerivedChannel *channel)
{
  return channel->kind == GALVO_INPUT_SCALP || channel->kind == GALVO_INPUT_BIPOLAR;
}

static gboolean is_measurable(const GalvoDerivedChannel *channel)
{
  return channel->problem == NULL && channel->is_voltage && channel->kind != GALVO_INPUT_TRIGGER;
}

GalvoView *galvo_trend_channels_choose(const GalvoView *view, const GalvoInputs *inputs)
{
  g_autoptr(GalvoDerivation) derivation =
      galvo_derivation_new(view->montage, inputs, (const char *const *)view->bad_inputs);
  GalvoView *chosen = galvo_view_copy(view);
  gboolean has_eeg = FALSE;

  for (guint i = 0; i < derivation->n_channels; i++)
    has_eeg |= is_measurable(&derivation->channels[i]) && is_eeg(&derivation->channels[i]);
  g_array_set_size(chosen->montage->channels, 0);
  for (guint i = 0; i < derivation->n_channels; i++) {
    const GalvoDerivedChannel *channel = &derivation->channels[i];

    if (is_measurable(channel) && is_eeg(channel) == has_eeg &&
        !holds_bad_input(channel, inputs, view->bad_inputs))
      g_array_append_val(chosen->montage->channels, channel->channel);
  }
  return chosen;
}

typedef struct {
  GalvoPosition sum;
  double weight;
} Centre;

static void pull(Centre *centre, GalvoPosition toward, double weight)
{
  centre->sum.x += weight * toward.x;
  centre->sum.y += weight * toward.y;
  centre->sum.z += weight * toward.z;
  centre->weight += weight;
}

/* The point amid a channel's electrodes; NAN if none has a place. */
static GalvoPosition find_centre(const GalvoDerivedChannel *channel, const GalvoInputs *inputs)
{
  Centre centre = {0};

  for (guint i = 0; i < channel->n_terms; i++) {
    const GalvoInput *input = galvo_inputs_get(inputs, channel->terms[i].input);
    const GalvoElectrode *second = galvo_electrode_find(input->reference);
    double weight = fabs(channel->terms[i].weight);

    if (input->kind == GALVO_INPUT_BIPOLAR && input->site != NULL && second != NULL) {
      pull(&centre, input->site->position, weight);
      pull(&centre, second->position, weight);
    } else if (input->placed) {
      pull(&centre, input->position, weight);
    }
  }
  return (GalvoPosition){centre.sum.x / centre.weight, centre.sum.y / centre.weight,
                         centre.sum.z / centre.weight};
}

GArray *galvo_trend_channels_pair(const GalvoDerivation *derivation, const GalvoInputs *inputs)
{
  GArray *pairs = g_array_new(FALSE, FALSE, sizeof(GalvoMirrorPair));
  g_autofree GalvoPosition *centres = g_new(GalvoPosition, derivation->n_channels);

  for (guint i = 0; i < derivation->n_channels; i++)
    centres[i] = find_centre(&derivation->channels[i], inputs);
  for (guint left = 0; left < derivation->n_channels; left++) {
    GalvoMirrorPair pair = {left, left};
    double nearest = MIRROR_TOLERANCE;

    if (derivation->channels[left].side != GALVO_SIDE_LEFT)
      continue;
    for (guint right = 0; right < derivation->n_channels; right++) {
      const GalvoPosition *a = &centres[left], *b = &centres[right];
      double distance = hypot(hypot(a->x + b->x, a->y - b->y), a->z - b->z);

      if (derivation->channels[right].side == GALVO_SIDE_RIGHT && distance < nearest) {
        nearest = distance;
        pair.right = right;
      }
    }
    if (pair.right != left) {
      g_array_append_val(pairs, pair);
      centres[pair.right].x = NAN;
    }
  }
  return pairs;
}
