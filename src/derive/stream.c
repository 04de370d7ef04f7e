#include "derive/stream.h"

#include <math.h>
#include <string.h>

#include "derive/stream-inputs.h"
#include "signal/block.h"

#define MUSCLE_FILTER_HZ 30.0

/* Enough for a time constant of 13 s; a slower filter settles only this long. */
#define MAX_SETTLING_S 120.0

enum {
  CHUNK = 512 /* samples that are derived and filtered in one go, within the cache */
};

struct GalvoStream {
  GalvoRecording *recording;
  GalvoDerivation *derivation;
  GalvoStreamInputs *inputs;
  const GalvoVectorUnit *unit;
  GalvoFilterBank *bank;
  gint64 position;
  gint64 settling_samples;
  double *average;     /* NULL where no channel needs it */
  double **chunk_rows; /* where the chunk in hand goes */
  GalvoBlock *discard; /* what settling gives; made when first needed */
  /* A channel without a low-frequency filter has no baseline of its own, so Reset gives it one:
   * the value in @baselines, which is NAN until the next sample arrives. */
  gboolean *dc_coupled;
  double *baselines;
};

static double choose_lff_hz(const GalvoDerivedChannel *channel, const GalvoControls *controls)
{
  if (channel->channel.time_constant_s > 0)
    return 1 / (2 * G_PI * channel->channel.time_constant_s);
  return channel->is_voltage ? controls->lff_hz : 0;
}

GalvoFilterDesign galvo_stream_design_filter(const GalvoDerivedChannel *channel,
                                             const GalvoControls *controls, double rate_hz)
{
  GalvoFilterDesign design = {.rate_hz = rate_hz};

  if (channel->problem != NULL || channel->kind == GALVO_INPUT_TRIGGER)
    return design;
  galvo_filter_add_high_pass(&design, choose_lff_hz(channel, controls), 1);

  gboolean muscle =
      channel->channel.muscle_filter && galvo_filter_add_low_pass(&design, MUSCLE_FILTER_HZ, 3);

  if (!channel->is_voltage)
    return design;
  /* The muscle filter takes the master's place, unless that would let more muscle through. */
  if (!muscle || controls->hff_hz < MUSCLE_FILTER_HZ)
    galvo_filter_add_low_pass(&design, controls->hff_hz, 2);
  galvo_filter_add_notch(&design, controls->notch_hz);
  return design;
}

static void set_up_filters(GalvoStream *stream, const GalvoControls *controls)
{
  guint n_channels = stream->derivation->n_channels;
  double rate_hz = galvo_stream_get_rate_hz(stream);
  g_autofree GalvoFilterDesign *designs = g_new(GalvoFilterDesign, n_channels);
  double settling = 0;

  stream->dc_coupled = g_new(gboolean, n_channels);
  stream->baselines = g_new0(double, n_channels);
  for (guint i = 0; i < n_channels; i++) {
    const GalvoDerivedChannel *channel = &stream->derivation->channels[i];

    designs[i] = galvo_stream_design_filter(channel, controls, rate_hz);
    settling = fmax(settling, galvo_filter_count_settling_samples(&designs[i]));
    stream->dc_coupled[i] = channel->is_voltage && channel->kind != GALVO_INPUT_TRIGGER &&
                            galvo_filter_gain_at(&designs[i], 0) > 0.5;
  }
  stream->settling_samples = (gint64)fmin(settling, MAX_SETTLING_S * rate_hz);
  stream->bank = galvo_filter_bank_new(designs, n_channels);
}

static gboolean needs_average(const GalvoDerivation *derivation)
{
  for (guint i = 0; i < derivation->n_channels; i++)
    if (derivation->channels[i].problem == NULL && derivation->channels[i].average_weight != 0)
      return derivation->n_average_inputs > 0;
  return FALSE;
}

GalvoStream *galvo_stream_new(GalvoRecording *recording, const GalvoView *view)
{
  GalvoStream *stream = g_new0(GalvoStream, 1);

  stream->recording = g_object_ref(recording);
  stream->derivation = galvo_derivation_new(view->montage, galvo_recording_get_inputs(recording),
                                            (const char *const *)view->bad_inputs);
  stream->inputs = galvo_stream_inputs_new(recording, stream->derivation);
  stream->unit = galvo_vector_get_best_unit();
  stream->chunk_rows = g_new(double *, stream->derivation->n_channels);
  if (needs_average(stream->derivation))
    stream->average = g_new(double, CHUNK);
  set_up_filters(stream, &view->controls);
  return stream;
}

void galvo_stream_free(GalvoStream *stream)
{
  g_clear_pointer(&stream->discard, galvo_block_free);
  galvo_filter_bank_free(stream->bank);
  galvo_stream_inputs_free(stream->inputs);
  galvo_derivation_unref(stream->derivation);
  g_object_unref(stream->recording);
  g_free(stream->average);
  g_free(stream->chunk_rows);
  g_free(stream->dc_coupled);
  g_free(stream->baselines);
  g_free(stream);
}

GalvoDerivation *galvo_stream_get_derivation(const GalvoStream *stream)
{
  return stream->derivation;
}

double galvo_stream_get_rate_hz(const GalvoStream *stream)
{
  return galvo_stream_inputs_get_rate_hz(stream->inputs);
}

gint64 galvo_stream_count_samples(const GalvoStream *stream)
{
  return galvo_stream_inputs_count_samples(stream->inputs);
}

gint64 galvo_stream_tell(const GalvoStream *stream)
{
  return stream->position;
}

static void fill(double *row, gsize count, double value)
{
  for (gsize i = 0; i < count; i++)
    row[i] = value;
}

/* Leaves the group's sum; its channels' weights make a mean of it. */
static void sum_average_group(GalvoStream *stream, gsize count)
{
  const GalvoDerivation *derivation = stream->derivation;
  double *const *inputs = galvo_stream_inputs_get_rows(stream->inputs);

  memcpy(stream->average, inputs[derivation->average_inputs[0]], count * sizeof(double));
  for (guint i = 1; i < derivation->n_average_inputs; i++)
    stream->unit->mix(stream->average, stream->average, 1, inputs[derivation->average_inputs[i]], 1,
                      count);
}

static void derive_channel(const GalvoStream *stream, const GalvoDerivedChannel *channel,
                           double *out, gsize count)
{
  double *const *inputs = galvo_stream_inputs_get_rows(stream->inputs);
  const double *sum = NULL;
  double sum_weight = 1;

  if (channel->problem != NULL) {
    fill(out, count, NAN);
    return;
  }
  if (channel->average_weight != 0 && stream->average != NULL) {
    sum = stream->average;
    sum_weight = channel->average_weight / stream->derivation->n_average_inputs;
  }
  for (guint i = 0; i < channel->n_terms; i++) {
    const GalvoTerm *term = &channel->terms[i];

    if (sum != NULL)
      stream->unit->mix(out, sum, sum_weight, inputs[term->input], term->weight, count);
    sum_weight = sum != NULL ? 1 : term->weight;
    sum = sum != NULL ? out : inputs[term->input];
  }
  if (sum == NULL) {
    /* Zero, but for the gaps. */
    sum = galvo_stream_inputs_get_fastest_row(stream->inputs);
    sum_weight = 0;
  }
  if (sum == NULL)
    fill(out, count, NAN);
  else if (sum != out)
    stream->unit->mix(out, sum, sum_weight, sum, 0, count);
}

static void subtract_baseline(double *baseline, double *row, gsize count)
{
  for (gsize i = 0; i < count; i++) {
    if (isnan(*baseline))
      *baseline = row[i];
    row[i] -= *baseline;
  }
}

/* The electrodes' offsets leave and return as steps of millivolts, which the filters must not see.
 * They start afresh after a blank. */
static void blank_switches(const GalvoStream *stream, double *const *rows, gsize count)
{
  g_autoptr(GArray) switches = galvo_recording_list_switches(stream->recording);
  double rate_hz = galvo_stream_get_rate_hz(stream);

  for (guint i = 0; switches != NULL && i < switches->len; i++) {
    GalvoSpan span = g_array_index(switches, GalvoSpan, i);
    gint64 first = llround(span.onset_s * rate_hz) - stream->position;
    gint64 end = MIN(first + MAX(llround(span.duration_s * rate_hz), 1), (gint64)count);

    first = MAX(first, 0);
    for (guint row = 0; first < end && row < stream->derivation->n_channels; row++)
      fill(rows[row] + first, (gsize)(end - first), NAN);
  }
}

/* Returns how many samples it read: 1 to @wanted, or 0 on failure. */
static gsize read_chunk(GalvoStream *stream, gsize wanted, double *const *rows, GError **error)
{
  const GalvoDerivation *derivation = stream->derivation;
  gsize count =
      galvo_stream_inputs_load(stream->inputs, stream->position, MIN(wanted, CHUNK), error);

  if (count == 0)
    return 0;
  if (stream->average != NULL)
    sum_average_group(stream, count);
  for (guint i = 0; i < derivation->n_channels; i++) {
    derive_channel(stream, &derivation->channels[i], rows[i], count);
    if (stream->baselines[i] != 0)
      subtract_baseline(&stream->baselines[i], rows[i], count);
  }
  blank_switches(stream, rows, count);
  galvo_filter_bank_run(stream->bank, rows, count);
  stream->position += (gint64)count;
  return count;
}

gboolean galvo_stream_read(GalvoStream *stream, gsize count, double *const *rows, GError **error)
{
  for (gsize done = 0, size; done < count; done += size) {
    for (guint i = 0; i < stream->derivation->n_channels; i++)
      stream->chunk_rows[i] = rows[i] + done;
    size = read_chunk(stream, count - done, stream->chunk_rows, error);
    if (size == 0)
      return FALSE;
  }
  return TRUE;
}

gboolean galvo_stream_seek(GalvoStream *stream, gint64 sample, GError **error)
{
  guint n_channels = stream->derivation->n_channels;

  galvo_filter_bank_reset(stream->bank);
  fill(stream->baselines, n_channels, 0);
  stream->position = sample - CLAMP(sample, 0, stream->settling_samples);
  while (stream->position < sample) {
    if (stream->discard == NULL)
      stream->discard = galvo_block_new(n_channels, CHUNK);
    if (read_chunk(stream, (gsize)(sample - stream->position), stream->discard->rows, error) == 0)
      return FALSE;
  }
  return TRUE;
}

void galvo_stream_reset(GalvoStream *stream)
{
  galvo_filter_bank_reset(stream->bank);
  for (guint i = 0; i < stream->derivation->n_channels; i++)
    stream->baselines[i] = stream->dc_coupled[i] ? NAN : 0;
}
