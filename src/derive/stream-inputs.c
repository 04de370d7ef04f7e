#include "derive/stream-inputs.h"

#include <math.h>

#include "signal/block.h"
#include "signal/upsample.h"

enum {
  CACHED_VALUES = 1 << 16, /* half a megabyte, which stays in the second-level cache */
  MOST_VALUES = 1 << 20,
  MIN_WINDOW = 256,
  MAX_WINDOW = 4096,
};

/* Signals of one rate, which are read together. */
typedef struct {
  double rate_hz;
  GArray *signals;    /* of guint */
  GalvoBlock *loaded; /* at the stream's rate */
  GalvoBlock *slow;   /* at their own; NULL where that is the same */
} RateGroup;

struct GalvoStreamInputs {
  GalvoRecording *recording;
  GArray *groups; /* of RateGroup */
  double **rows;
  int fastest; /* a signal at the stream's rate; -1 in a recording of annotations alone */
  double rate_hz;
  gsize window; /* the most samples that are loaded at once */
  gint64 loaded_first, loaded_end;
  gboolean past_end; /* what is loaded may have become samples since */
};

static void clear_group(RateGroup *group)
{
  g_array_unref(group->signals);
  g_clear_pointer(&group->loaded, galvo_block_free);
  g_clear_pointer(&group->slow, galvo_block_free);
}

/* Returns how many are needed. */
static guint mark_needed(const GalvoDerivation *derivation, gboolean *needed, guint n_signals)
{
  gboolean uses_average = FALSE;
  guint n_needed = 0;

  for (guint i = 0; i < derivation->n_channels; i++) {
    const GalvoDerivedChannel *channel = &derivation->channels[i];

    if (channel->problem != NULL)
      continue;
    for (guint term = 0; term < channel->n_terms; term++)
      needed[channel->terms[term].input] = TRUE;
    uses_average |= channel->average_weight != 0;
  }
  for (guint i = 0; uses_average && i < derivation->n_average_inputs; i++)
    needed[derivation->average_inputs[i]] = TRUE;
  for (guint signal = 0; signal < n_signals; signal++)
    n_needed += needed[signal];
  return n_needed;
}

static void add_signal(GalvoStreamInputs *inputs, guint signal)
{
  double rate_hz = galvo_recording_get_signal(inputs->recording, signal)->rate_hz;
  guint i = 0;

  while (i < inputs->groups->len && g_array_index(inputs->groups, RateGroup, i).rate_hz != rate_hz)
    i++;
  if (i == inputs->groups->len) {
    RateGroup group = {rate_hz, g_array_new(FALSE, FALSE, sizeof(guint))};

    g_array_append_val(inputs->groups, group);
  }
  g_array_append_val(g_array_index(inputs->groups, RateGroup, i).signals, signal);
}

static void allocate_group(GalvoStreamInputs *inputs, RateGroup *group)
{
  group->loaded = galvo_block_new(group->signals->len, inputs->window);
  if (group->rate_hz != inputs->rate_hz)
    group->slow = galvo_block_new(
        group->signals->len,
        galvo_upsample_count_input(group->rate_hz, inputs->rate_hz, inputs->window));
}

/* Files hold records of a second or a simple part of one. Reading whole records takes a few system
 * calls where a part of each signal takes hundreds, and that outweighs staying in the cache. */
static gsize choose_window(double rate_hz, guint n_signals)
{
  double second = fmax(1, round(rate_hz));
  double cached = CLAMP((double)CACHED_VALUES / n_signals, MIN_WINDOW, MAX_WINDOW);
  double most = CLAMP((double)MOST_VALUES / n_signals, MIN_WINDOW, MAX_WINDOW);

  return (gsize)(second > most ? most : second * fmax(1, floor(cached / second)));
}

GalvoStreamInputs *galvo_stream_inputs_new(GalvoRecording *recording,
                                           const GalvoDerivation *derivation)
{
  guint n_signals = galvo_recording_count_signals(recording);
  g_autofree gboolean *needed = g_new0(gboolean, n_signals);
  guint n_needed = mark_needed(derivation, needed, n_signals);
  GalvoStreamInputs *inputs = g_new0(GalvoStreamInputs, 1);

  inputs->recording = recording;
  inputs->groups = g_array_new(FALSE, FALSE, sizeof(RateGroup));
  g_array_set_clear_func(inputs->groups, (GDestroyNotify)clear_group);
  inputs->rows = g_new0(double *, n_signals);
  inputs->fastest = -1;

  for (guint signal = 0; signal < n_signals; signal++) {
    double rate_hz = galvo_recording_get_signal(recording, signal)->rate_hz;

    if (needed[signal])
      add_signal(inputs, signal);
    if ((needed[signal] || n_needed == 0) && rate_hz > inputs->rate_hz) {
      inputs->rate_hz = rate_hz;
      inputs->fastest = (int)signal;
    }
  }
  if (inputs->fastest < 0)
    inputs->rate_hz = 1;
  else if (n_needed == 0)
    add_signal(inputs, (guint)inputs->fastest);
  inputs->window = choose_window(inputs->rate_hz, MAX(n_needed, 1));
  for (guint i = 0; i < inputs->groups->len; i++)
    allocate_group(inputs, &g_array_index(inputs->groups, RateGroup, i));
  return inputs;
}

void galvo_stream_inputs_free(GalvoStreamInputs *inputs)
{
  g_array_unref(inputs->groups);
  g_free(inputs->rows);
  g_free(inputs);
}

double galvo_stream_inputs_get_rate_hz(const GalvoStreamInputs *inputs)
{
  return inputs->rate_hz;
}

gint64 galvo_stream_inputs_count_samples(const GalvoStreamInputs *inputs)
{
  if (inputs->fastest < 0)
    return (gint64)ceil(galvo_recording_get_duration_s(inputs->recording) * inputs->rate_hz);
  return galvo_recording_count_samples(inputs->recording, (guint)inputs->fastest);
}

double *const *galvo_stream_inputs_get_rows(const GalvoStreamInputs *inputs)
{
  return inputs->rows;
}

const double *galvo_stream_inputs_get_fastest_row(const GalvoStreamInputs *inputs)
{
  return inputs->fastest >= 0 ? inputs->rows[inputs->fastest] : NULL;
}

static GalvoUpsampleMethod choose_method(GalvoRecording *recording, guint signal)
{
  const GalvoInput *input = galvo_inputs_get(galvo_recording_get_inputs(recording), signal);

  if (input->kind == GALVO_INPUT_TRIGGER || input->kind == GALVO_INPUT_PHOTIC)
    return GALVO_UPSAMPLE_HOLD;
  return input->is_voltage ? GALVO_UPSAMPLE_SINC : GALVO_UPSAMPLE_LINEAR;
}

static gboolean load_group(GalvoStreamInputs *inputs, RateGroup *group, gint64 first, gsize count,
                           GError **error)
{
  const guint *signals = &g_array_index(group->signals, guint, 0);

  if (group->slow == NULL)
    return galvo_recording_read(inputs->recording, signals, group->signals->len, first, count,
                                group->loaded->rows, error);

  GalvoUpsamplePiece piece = galvo_upsample_plan(group->rate_hz, inputs->rate_hz, first, count);

  if (!galvo_recording_read(inputs->recording, signals, group->signals->len, piece.input_first,
                            piece.input_count, group->slow->rows, error))
    return FALSE;
  for (guint i = 0; i < group->signals->len; i++)
    galvo_upsample_run(&piece, choose_method(inputs->recording, signals[i]), group->slow->rows[i],
                       group->loaded->rows[i]);
  return TRUE;
}

/* It reads ahead to the end of a window, but not into what a live recording has yet to get. */
static gboolean load_window(GalvoStreamInputs *inputs, gint64 first, gsize wanted, GError **error)
{
  gint64 window = (gint64)inputs->window;
  gint64 window_end = first + window - (first % window + window) % window;
  gint64 n_samples = galvo_stream_inputs_count_samples(inputs);
  gint64 end = MIN(window_end, MAX(first + (gint64)wanted, n_samples));

  inputs->loaded_end = inputs->loaded_first = first;
  for (guint i = 0; i < inputs->groups->len; i++)
    if (!load_group(inputs, &g_array_index(inputs->groups, RateGroup, i), first,
                    (gsize)(end - first), error))
      return FALSE;
  inputs->loaded_end = first < n_samples ? MIN(end, n_samples) : end;
  inputs->past_end = first >= n_samples;
  return TRUE;
}

gsize galvo_stream_inputs_load(GalvoStreamInputs *inputs, gint64 first, gsize wanted,
                               GError **error)
{
  gboolean loaded =
      !inputs->past_end && first >= inputs->loaded_first && first < inputs->loaded_end;

  if (!loaded && !load_window(inputs, first, wanted, error))
    return 0;
  for (guint i = 0; i < inputs->groups->len; i++) {
    const RateGroup *group = &g_array_index(inputs->groups, RateGroup, i);

    for (guint row = 0; row < group->signals->len; row++)
      inputs->rows[g_array_index(group->signals, guint, row)] =
          group->loaded->rows[row] + (first - inputs->loaded_first);
  }
  return MIN(wanted, (gsize)(inputs->loaded_end - first));
}
