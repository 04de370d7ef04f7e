#include "export/feed.h"

#include <math.h>

#include "base/number.h"
#include "derive/stream.h"

#define BLOCK_VALUES (1 << 15)

struct GalvoFeed {
  GalvoRecording *recording;
  GalvoView *view;
  gboolean one_rate;
  GalvoStream *stream; /* NULL where the signals are read as they are */
  GArray *signals;
  GArray *details;
  GArray *sources; /* of guint: each output's first input */
  GArray *groups;
};

static void clear_group(gpointer element)
{
  g_array_unref(((GalvoFeedGroup *)element)->outputs);
}

static gboolean is_one_input(const GalvoDerivedChannel *channel)
{
  return channel->problem == NULL && channel->n_terms == 1 && channel->terms[0].weight == 1 &&
         channel->average_weight == 0;
}

static gboolean is_unchanged(const GalvoFeed *feed, const GalvoDerivedChannel *channel)
{
  double rate_hz = galvo_stream_get_rate_hz(feed->stream);

  return is_one_input(channel) &&
         galvo_stream_design_filter(channel, &feed->view->controls, rate_hz).n_sections == 0;
}

static void name_filter(GString *text, const char *name, double frequency_hz, double rate_hz)
{
  if (!(frequency_hz > 0 && frequency_hz < rate_hz / 2))
    return;
  g_string_append_printf(text, "%s%s:", text->len > 0 ? " " : "", name);
  galvo_number_append(text, frequency_hz, 4);
  g_string_append(text, "Hz");
}

/* As EDF+ words it: "HP:1Hz LP:70Hz N:50Hz". */
static char *describe_filters(const GalvoDerivedChannel *channel, GalvoControls controls,
                              double rate_hz, const char *earlier)
{
  GString *text = g_string_new(NULL);

  if (!channel->is_voltage)
    controls = GALVO_CONTROLS_UNFILTERED;
  if (channel->channel.time_constant_s > 0)
    controls.lff_hz = 1 / (2 * G_PI * channel->channel.time_constant_s);
  if (channel->channel.muscle_filter && !(controls.hff_hz > 0 && controls.hff_hz < 30))
    controls.hff_hz = 30;
  name_filter(text, "HP", controls.lff_hz, rate_hz);
  name_filter(text, "LP", controls.hff_hz, rate_hz);
  name_filter(text, "N", controls.notch_hz, rate_hz);
  if (text->len == 0 && earlier != NULL)
    g_string_assign(text, earlier);
  return g_string_free(text, FALSE);
}

static double find_step(const GalvoFeed *feed, const GalvoDerivedChannel *channel)
{
  double step = channel->n_terms > 0 ? INFINITY : 0;

  for (guint i = 0; i < channel->n_terms; i++) {
    const GalvoSignal *input = galvo_recording_get_signal(feed->recording, channel->terms[i].input);
    gboolean has_counts = input->digital_min != input->digital_max;
    step = MIN(step, has_counts ? fabs(galvo_signal_get_scale(input).gain) : 0);
  }
  return step;
}

static GalvoSignal describe_channel(const GalvoFeed *feed, const GalvoDerivedChannel *channel,
                                    gboolean streamed)
{
  static const GalvoSignal no_input = {.unit = ""};
  const GalvoSignal *input =
      channel->n_terms > 0 ? galvo_recording_get_signal(feed->recording, channel->terms[0].input)
                           : &no_input;
  double rate_hz = streamed ? galvo_stream_get_rate_hz(feed->stream) : input->rate_hz;
  GalvoSignal signal = {
      .unit = channel->is_voltage ? "uV" : input->unit,
      .microvolts_per_unit = channel->is_voltage ? 1 : 0,
      .transducer = input->transducer,
  };
  g_autofree char *filters =
      describe_filters(channel, feed->view->controls, rate_hz, input->prefilter);

  signal.prefilter = filters;
  if (is_unchanged(feed, channel) && (input->rate_hz == rate_hz || input->is_trigger))
    signal = *input;
  signal.rate_hz = rate_hz;
  signal.label = is_one_input(channel) && channel->channel.grid2.kind == GALVO_GRID_GROUND
                     ? input->label
                     : channel->label;
  return galvo_signal_copy(&signal);
}

static void join_group(GalvoFeed *feed, guint output, double rate_hz)
{
  guint g = 0;

  while (g < feed->groups->len && galvo_feed_get_group(feed, g)->rate_hz != rate_hz)
    g++;
  if (g == feed->groups->len) {
    GalvoFeedGroup group = {rate_hz, g_array_new(FALSE, FALSE, sizeof(guint))};
    g_array_append_val(feed->groups, group);
  }
  g_array_append_val(galvo_feed_get_group(feed, g)->outputs, output);
}

GalvoFeed *galvo_feed_new(GalvoRecording *recording, const GalvoView *view, gboolean one_rate)
{
  g_autoptr(GalvoMontage) recorded =
      view == NULL ? galvo_montage_as_recorded(galvo_recording_get_inputs(recording)) : NULL;
  GalvoFeed *feed = g_new(GalvoFeed, 1);

  *feed = (GalvoFeed){
      .recording = recording,
      .view = view != NULL ? galvo_view_copy(view)
                           : galvo_view_new(recorded, GALVO_CONTROLS_UNFILTERED),
      .one_rate = one_rate,
      .signals = galvo_signal_array_new(),
      .details = g_array_new(FALSE, FALSE, sizeof(GalvoFeedDetail)),
      .sources = g_array_new(FALSE, FALSE, sizeof(guint)),
      .groups = g_array_new(FALSE, FALSE, sizeof(GalvoFeedGroup)),
  };
  g_array_set_clear_func(feed->groups, clear_group);
  feed->stream = galvo_stream_new(recording, feed->view);

  const GalvoDerivation *derivation = galvo_stream_get_derivation(feed->stream);
  gboolean streamed = one_rate;
  for (guint i = 0; i < derivation->n_channels; i++)
    streamed |= !is_unchanged(feed, &derivation->channels[i]);
  for (guint i = 0; i < derivation->n_channels; i++) {
    const GalvoDerivedChannel *channel = &derivation->channels[i];
    GalvoSignal signal = describe_channel(feed, channel, streamed);
    GalvoFeedDetail detail = {channel->kind, find_step(feed, channel)};
    guint source = channel->n_terms > 0 ? channel->terms[0].input : 0;

    g_array_append_val(feed->signals, signal);
    g_array_append_val(feed->details, detail);
    g_array_append_val(feed->sources, source);
    join_group(feed, i, signal.rate_hz);
  }
  if (!streamed)
    g_clear_pointer(&feed->stream, galvo_stream_free);
  return feed;
}

GalvoFeed *galvo_feed_copy(const GalvoFeed *feed)
{
  return galvo_feed_new(feed->recording, feed->view, feed->one_rate);
}

void galvo_feed_free(GalvoFeed *feed)
{
  g_clear_pointer(&feed->stream, galvo_stream_free);
  galvo_view_free(feed->view);
  g_array_unref(feed->signals);
  g_array_unref(feed->details);
  g_array_unref(feed->sources);
  g_array_unref(feed->groups);
  g_free(feed);
}

const GArray *galvo_feed_get_signals(const GalvoFeed *feed)
{
  return feed->signals;
}

GalvoFeedDetail galvo_feed_get_detail(const GalvoFeed *feed, guint output)
{
  return g_array_index(feed->details, GalvoFeedDetail, output);
}

guint galvo_feed_count_groups(const GalvoFeed *feed)
{
  return feed->groups->len;
}

const GalvoFeedGroup *galvo_feed_get_group(const GalvoFeed *feed, guint group)
{
  return &g_array_index(feed->groups, GalvoFeedGroup, group);
}

double galvo_feed_get_memory_s(const GalvoFeed *feed)
{
  double memory_s = 0;

  for (guint i = 0; feed->stream != NULL && i < feed->signals->len; i++) {
    GalvoFilterDesign design =
        galvo_stream_design_filter(&galvo_stream_get_derivation(feed->stream)->channels[i],
                                   &feed->view->controls, galvo_stream_get_rate_hz(feed->stream));
    memory_s = fmax(memory_s, galvo_filter_count_settling_samples(&design) / design.rate_hz);
  }
  return memory_s;
}

GalvoBlock *galvo_feed_make_block(const GalvoFeed *feed, guint group)
{
  guint n_rows = galvo_feed_get_group(feed, group)->outputs->len;
  gsize capacity = 4096;

  /* A power of two, like the stream's own chunks, so that the two line up. */
  while (capacity > 512 && capacity * n_rows > BLOCK_VALUES)
    capacity /= 2;
  return galvo_block_new(n_rows, capacity);
}

gboolean galvo_feed_read(GalvoFeed *feed, guint group, gint64 first, gsize count,
                         double *const *rows, GError **error)
{
  if (feed->stream != NULL)
    return (galvo_stream_tell(feed->stream) == first ||
            galvo_stream_seek(feed->stream, first, error)) &&
           galvo_stream_read(feed->stream, count, rows, error);

  const GArray *outputs = galvo_feed_get_group(feed, group)->outputs;
  g_autofree guint *signals = g_new(guint, outputs->len);
  for (guint i = 0; i < outputs->len; i++)
    signals[i] = g_array_index(feed->sources, guint, g_array_index(outputs, guint, i));
  return galvo_recording_read(feed->recording, signals, outputs->len, first, count, rows, error);
}
