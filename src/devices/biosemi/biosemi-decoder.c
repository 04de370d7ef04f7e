#include "devices/biosemi/biosemi-decoder.h"

#define SYNC_WORD 0xFFFFFF00

enum {
  WORD = 4,
  HEAD_WORDS = 2,
  HEAD_SIZE = HEAD_WORDS * WORD,
  N_MODES = 9,
  SENSOR_SLOTS = 16,
  ANALOGUE_INPUTS = 32,
  /* A sample of -1 has the sync word's bits, so one proves nothing. */
  FRAMES_TO_REGAIN = 3,
  FRAMES_TO_LEARN = 8,
  MAX_FRAME_WORDS = 640,
};

gboolean galvo_biosemi_mode_from_status(guint32 status, GalvoBiosemiMode *mode)
{
  static const struct {
    guint16 rate_hz, n_words, n_electrodes, n_externals, n_sensors;
  } modes[2][N_MODES] = {
      {
          {2048, 258, 256, 0, 0},
          {4096, 130, 128, 0, 0},
          {8192, 66, 64, 0, 0},
          {16384, 34, 32, 0, 0},
          {2048, 258, 232, 8, SENSOR_SLOTS},
          {4096, 130, 104, 8, SENSOR_SLOTS},
          {8192, 66, 40, 8, SENSOR_SLOTS},
          {16384, 34, 8, 8, SENSOR_SLOTS},
          {2048, 290, 256, 0, ANALOGUE_INPUTS},
      },
      {
          {2048, 610, 128, 8, SENSOR_SLOTS},
          {2048, 610, 128, 8, SENSOR_SLOTS},
          {2048, 610, 128, 8, SENSOR_SLOTS},
          {2048, 610, 128, 8, SENSOR_SLOTS},
          {2048, 282, 256, 8, SENSOR_SLOTS},
          {4096, 154, 128, 8, SENSOR_SLOTS},
          {8192, 90, 64, 8, SENSOR_SLOTS},
          {16384, 58, 32, 8, SENSOR_SLOTS},
          {2048, 314, 256, 8, SENSOR_SLOTS + ANALOGUE_INPUTS},
      },
  };
  guint model = (status & GALVO_ACTIVETWO_MK2) != 0, speed = galvo_activetwo_speed_mode(status);

  if (speed >= N_MODES)
    return FALSE;
  *mode = (GalvoBiosemiMode){
      .identity = status & GALVO_ACTIVETWO_IDENTITY,
      .rate_hz = modes[model][speed].rate_hz,
      .n_words = modes[model][speed].n_words,
      .n_electrodes = modes[model][speed].n_electrodes,
      .n_externals = modes[model][speed].n_externals,
      .n_sensors = modes[model][speed].n_sensors,
  };
  return TRUE;
}

static guint32 get_value(const guint8 *frame, guint word)
{
  return galvo_wire_le24(frame + (gsize)word * WORD + 1);
}

/* Whether @n_heads frames of @n_words in a row begin as they should. */
static gboolean has_heads(const guint8 *at, guint32 identity, guint n_words, guint n_heads)
{
  for (guint i = 0; i < n_heads; i++, at += (gsize)n_words * WORD)
    if (galvo_wire_le32(at) != SYNC_WORD ||
        (get_value(at, 1) & GALVO_ACTIVETWO_IDENTITY) != identity)
      return FALSE;
  return TRUE;
}

static gboolean begins_run(const guint8 *at)
{
  guint32 identity = get_value(at, 1) & GALVO_ACTIVETWO_IDENTITY;
  GalvoBiosemiMode mode;

  if (galvo_biosemi_mode_from_status(identity, &mode))
    return has_heads(at, identity, mode.n_words, FRAMES_TO_LEARN);

  /* Small negative samples look like the status of mode 15, which no box has. */
  if (identity == GALVO_ACTIVETWO_IDENTITY)
    return FALSE;
  for (guint n_words = HEAD_WORDS + 1; n_words <= MAX_FRAME_WORDS; n_words++)
    if (has_heads(at, identity, n_words, FRAMES_TO_LEARN))
      return TRUE;
  return FALSE;
}

gboolean galvo_biosemi_find_status(GalvoWire *wire, guint32 *status)
{
  for (; wire->size >= (gsize)FRAMES_TO_LEARN * MAX_FRAME_WORDS * WORD; galvo_wire_skip(wire, 1)) {
    if (galvo_wire_le32(wire->at) == SYNC_WORD && begins_run(wire->at)) {
      *status = get_value(wire->at, 1);
      return TRUE;
    }
  }
  return FALSE;
}

static gint32 *copy_words(const guint8 *frame, guint first, guint n_words, gint32 *counts)
{
  for (guint word = first; word < first + n_words; word++)
    *counts++ = galvo_wire_signed24(get_value(frame, word));
  return counts;
}

static void deliver(GalvoBiosemiDecoder *decoder, const guint8 *frame, GalvoFrames *frames)
{
  const GalvoActiveTwoInputs *inputs = &decoder->inputs;
  guint first_external = HEAD_WORDS + decoder->mode.n_electrodes;
  gsize n_inputs = inputs->n_electrodes + inputs->n_externals + inputs->n_sensors + 1;
  gint32 *counts = frames->counts + frames->n_frames * n_inputs;

  counts = copy_words(frame, HEAD_WORDS, inputs->n_electrodes, counts);
  counts = copy_words(frame, first_external, inputs->n_externals, counts);
  counts = copy_words(frame, first_external + decoder->mode.n_externals, inputs->n_sensors, counts);
  copy_words(frame, 1, 1, counts);
  galvo_activetwo_watch(&decoder->watch, get_value(frame, 1), frames);
  frames->n_frames++;
}

void galvo_biosemi_decode(GalvoBiosemiDecoder *decoder, GalvoWire *wire, GalvoFrames *frames)
{
  const GalvoBiosemiMode *mode = &decoder->mode;
  gsize frame_size = (gsize)mode->n_words * WORD;

  while (frames->n_events < GALVO_FRAMES_MAX_EVENTS) {
    guint n_heads = decoder->locked ? 2 : FRAMES_TO_REGAIN;

    if (wire->size < (n_heads - 1) * frame_size + HEAD_SIZE)
      return;
    decoder->locked = has_heads(wire->at, mode->identity, mode->n_words, n_heads);
    if (!decoder->locked) {
      galvo_wire_skip(wire, 1);
      decoder->n_skipped += decoder->watch.started;
      continue;
    }

    /* Frames have no counter, so the skipped bytes are all that shows how much is missing. */
    if (decoder->n_skipped > 0) {
      decoder->loss = (GalvoLoss){(decoder->n_skipped + frame_size - 1) / frame_size, TRUE};
      decoder->n_skipped = 0;
    }
    if (!galvo_frames_make_way(frames, &decoder->loss))
      return;
    deliver(decoder, wire->at, frames);
    galvo_wire_skip(wire, frame_size);
  }
}
