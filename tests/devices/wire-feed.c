#include "wire-feed.h"

enum {
  CAPACITY = 64
};

typedef struct {
  GalvoFeedKind kind;
  GalvoFed *fed;
  GalvoBiosemiDecoder biosemi;
  GalvoActiviewDecoder actiview;
  GalvoCytonDecoder cyton;
  GalvoRdaDecoder *rda;
  GalvoCapDecoder *cap;
  gint32 *counts;
} Feeder;

static guint learn_biosemi(Feeder *feeder, GalvoWire *wire)
{
  GalvoBiosemiDecoder *decoder = &feeder->biosemi;
  guint32 status;

  if (!galvo_biosemi_find_status(wire, &status))
    return 0;
  feeder->fed->failed = !galvo_biosemi_mode_from_status(status, &decoder->mode);
  decoder->inputs.n_electrodes = decoder->mode.n_electrodes;
  decoder->inputs.n_externals = decoder->mode.n_externals;
  return feeder->fed->failed ? 0 : decoder->mode.n_electrodes + decoder->mode.n_externals + 1;
}

static guint learn_rda(Feeder *feeder, GalvoWire *wire)
{
  GalvoRdaResult result = galvo_rda_learn(feeder->rda, wire);

  feeder->fed->failed = result != GALVO_RDA_OK && result != GALVO_RDA_WAITING;
  if (result != GALVO_RDA_OK)
    return 0;

  g_autoptr(GArray) inputs = galvo_signal_array_new();
  galvo_rda_describe(feeder->rda, &(GalvoSourceInfo){.inputs = inputs});
  return inputs->len;
}

static guint learn_cap(Feeder *feeder, GalvoWire *wire)
{
  GalvoCapFraming framing;

  if (!galvo_cap_find_framing(wire, &framing))
    return 0;
  feeder->cap = galvo_cap_decoder_new(&framing, framing.form == GALVO_CAP_WORDS_12 ? 12 : 16);
  return framing.n_chips * GALVO_CAP_CHIP_CHANNELS;
}

/* The number of inputs, or 0 while that is unknown. */
static guint learn(Feeder *feeder, GalvoWire *wire)
{
  switch (feeder->kind) {
  case GALVO_FEED_BIOSEMI:
    return learn_biosemi(feeder, wire);
  case GALVO_FEED_ACTIVIEW:
    return GALVO_FEED_ACTIVIEW_CHANNELS;
  case GALVO_FEED_CYTON:
    return GALVO_CYTON_BOARD_CHANNELS;
  case GALVO_FEED_DAISY:
    return 2 * GALVO_CYTON_BOARD_CHANNELS;
  case GALVO_FEED_RDA:
    return learn_rda(feeder, wire);
  default:
    return learn_cap(feeder, wire);
  }
}

static gboolean decode(Feeder *feeder, GalvoWire *wire, GalvoFrames *frames)
{
  if (feeder->kind == GALVO_FEED_ACTIVIEW)
    return galvo_actiview_decode(&feeder->actiview, wire, frames);
  if (feeder->kind == GALVO_FEED_RDA)
    return galvo_rda_decode(feeder->rda, wire, frames) == GALVO_RDA_OK;

  if (feeder->kind == GALVO_FEED_BIOSEMI)
    galvo_biosemi_decode(&feeder->biosemi, wire, frames);
  else if (feeder->kind == GALVO_FEED_CAP)
    galvo_cap_decode(feeder->cap, wire, frames);
  else
    galvo_cyton_decode(&feeder->cyton, wire, frames);
  return TRUE;
}

/* FALSE if the delivery is empty. */
static gboolean gather(GalvoFed *fed, const GalvoFrames *frames)
{
  g_assert_cmpuint(frames->n_frames, <=, frames->capacity);
  fed->n_frames += frames->lost_before;
  fed->n_unsure += frames->counter_cycle == 1;
  for (guint i = 0; i < frames->n_events; i++) {
    g_assert_true(g_utf8_validate(frames->events[i].text, -1, NULL));
    g_string_append_printf(fed->events, "%" G_GINT64_FORMAT " %s\n",
                           (gint64)fed->n_frames + frames->events[i].frame, frames->events[i].text);
  }
  for (gsize i = 0; i < frames->n_frames * fed->n_inputs; i++)
    g_assert_true(frames->counts[i] >= GALVO_COUNT_MIN && frames->counts[i] <= GALVO_COUNT_MAX);
  g_array_append_vals(fed->counts, frames->counts, (guint)frames->n_frames * fed->n_inputs);
  for (gsize i = 0; i < frames->n_frames; i++, fed->n_frames++)
    g_array_append_val(fed->places, fed->n_frames);
  return frames->n_frames > 0 || frames->n_events > 0 || frames->lost_before > 0;
}

static void offer(Feeder *feeder, GalvoWire *wire, gboolean is_last)
{
  GalvoFed *fed = feeder->fed;

  if (fed->n_inputs == 0) {
    fed->n_inputs = learn(feeder, wire);
    if (fed->n_inputs == 0)
      return;
    feeder->counts = g_new(gint32, (gsize)CAPACITY * fed->n_inputs);
  }

  GalvoFrames frames = {.counts = feeder->counts, .capacity = CAPACITY};
  do {
    frames.n_frames = frames.lost_before = frames.counter_cycle = frames.n_events = 0;
    fed->failed = !decode(feeder, wire, &frames);
    if (is_last && feeder->cap != NULL && frames.n_frames == 0)
      galvo_cap_decode_end(feeder->cap, wire, &frames);
  } while (gather(fed, &frames) && !fed->failed);
}

GalvoFed *galvo_feed(GalvoFeedKind kind, const guint8 *bytes, gsize size, guint32 seed)
{
  GalvoFed *fed = g_new0(GalvoFed, 1);
  g_autoptr(GalvoRdaDecoder) rda = galvo_rda_decoder_new();
  g_autoptr(GRand) random = g_rand_new_with_seed(seed);
  Feeder feeder = {
      .kind = kind,
      .fed = fed,
      .actiview = {.n_channels = GALVO_FEED_ACTIVIEW_CHANNELS, .has_status = TRUE},
      .cyton = {.daisy = kind == GALVO_FEED_DAISY},
      .rda = rda,
  };

  fed->counts = g_array_new(FALSE, FALSE, sizeof(gint32));
  fed->places = g_array_new(FALSE, FALSE, sizeof(guint64));
  fed->events = g_string_new(NULL);
  for (gsize used = 0, arrived = 0; arrived < size && !fed->failed;) {
    gsize piece = (gsize)g_rand_int_range(random, 1, g_rand_boolean(random) ? 4 : 1000);

    arrived = seed == 0 ? size : MIN(arrived + piece, size);

    /* A copy of the exact size, so that the sanitizer sees any look past the end. */
    g_autofree guint8 *copy = g_memdup2(bytes + used, arrived - used);
    GalvoWire wire = {copy, arrived - used};
    offer(&feeder, &wire, arrived == size);
    used = arrived - wire.size;
  }
  g_clear_pointer(&feeder.cap, galvo_cap_decoder_free);
  g_free(feeder.counts);
  return fed;
}

void galvo_fed_free(GalvoFed *fed)
{
  g_array_unref(fed->counts);
  g_array_unref(fed->places);
  g_string_free(fed->events, TRUE);
  g_free(fed);
}

const gint32 *galvo_fed_counts(const GalvoFed *fed, gsize index)
{
  g_assert_cmpuint(index, <, fed->places->len);
  return &g_array_index(fed->counts, gint32, index * fed->n_inputs);
}

guint64 galvo_fed_place(const GalvoFed *fed, gsize index)
{
  g_assert_cmpuint(index, <, fed->places->len);
  return g_array_index(fed->places, guint64, index);
}

GalvoFed *galvo_feed_both_ways(GalvoFeedKind kind, const guint8 *bytes, gsize size, guint32 seed)
{
  GalvoFed *whole = galvo_feed(kind, bytes, size, 0);
  g_autoptr(GalvoFed) split = galvo_feed(kind, bytes, size, seed | 1);

  g_assert_cmpint(split->failed, ==, whole->failed);
  g_assert_cmpuint(split->n_frames, ==, whole->n_frames);
  g_assert_cmpstr(split->events->str, ==, whole->events->str);
  g_assert_cmpmem(split->places->data, split->places->len * sizeof(guint64), whole->places->data,
                  whole->places->len * sizeof(guint64));
  g_assert_cmpmem(split->counts->data, split->counts->len * sizeof(gint32), whole->counts->data,
                  whole->counts->len * sizeof(gint32));
  return whole;
}
