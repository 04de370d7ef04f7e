#include "devices/cyton/cyton-decoder.h"

#include <string.h>

enum {
  HEADER = 0xA0,
  FIRST_FOOTER = 0xC0,
  LAST_FOOTER = 0xC6,
  SIZE = GALVO_CYTON_PACKET_SIZE,
  COUNTER_CYCLE = 256,
};

typedef enum {
  VERDICT_WAIT,
  VERDICT_NO_PACKET,
  VERDICT_STRAY, /* a whole packet that does not belong here */
  VERDICT_PACKET,
} Verdict;

static gboolean is_framed(const guint8 *at)
{
  return at[0] == HEADER && at[SIZE - 1] >= FIRST_FOOTER && at[SIZE - 1] <= LAST_FOOTER;
}

/* A packet that was cut short can end on a sample that looks like a footer. The next packet then
 * begins inside it. */
static Verdict check_for_cut(const GalvoWire *wire)
{
  guint8 next = wire->at[1] + 1;

  for (gsize i = 2; i < SIZE - 1; i++) {
    if (wire->at[i] != HEADER || wire->at[i + 1] != next)
      continue;
    if (wire->size < i + SIZE)
      return VERDICT_WAIT;
    if (is_framed(wire->at + i) && (wire->at[SIZE] != HEADER || wire->at[SIZE + 1] != next))
      return VERDICT_NO_PACKET;
  }
  return VERDICT_PACKET;
}

/* There is no checksum and samples can look like framing, so a packet whose counter is unexpected
 * needs the next one as a witness. */
static Verdict judge(const GalvoCytonDecoder *decoder, const GalvoWire *wire)
{
  if (wire->size < SIZE)
    return VERDICT_WAIT;
  if (!is_framed(wire->at))
    return VERDICT_NO_PACKET;

  guint8 counter = wire->at[1];
  if (counter == decoder->expected)
    return check_for_cut(wire);
  if (wire->size < (gsize)2 * SIZE)
    return VERDICT_WAIT;

  const guint8 *next = wire->at + SIZE;
  if (!is_framed(next))
    return VERDICT_NO_PACKET;

  /* A repeated packet or a damaged counter must not pass for the loss of a whole cycle. */
  guint8 jump = counter - decoder->expected, next_jump = next[1] - decoder->expected;
  if (decoder->started && next_jump <= jump)
    return decoder->aligned ? VERDICT_STRAY : VERDICT_NO_PACKET;
  return decoder->aligned || next[1] == (guint8)(counter + 1) ? VERDICT_PACKET : VERDICT_NO_PACKET;
}

static void read_channels(const guint8 *packet, gint32 *counts)
{
  const guint8 *at = packet + 2;

  for (guint i = 0; i < GALVO_CYTON_BOARD_CHANNELS; i++, at += 3)
    counts[i] = galvo_wire_signed24((guint32)(at[0] << 16 | at[1] << 8 | at[2]));
}

/* FALSE if the delivery has to end first. */
static gboolean deliver(GalvoCytonDecoder *decoder, guint64 frame, const guint8 *packet,
                        GalvoFrames *frames)
{
  if (decoder->n_frames > 0) {
    decoder->loss.n_frames += frame - decoder->n_frames;
    decoder->n_frames = frame;
  }
  if (!galvo_frames_make_way(frames, &decoder->loss))
    return FALSE;

  gsize n_inputs = (decoder->daisy ? 2UL : 1UL) * GALVO_CYTON_BOARD_CHANNELS;
  gint32 *counts = frames->counts + frames->n_frames++ * n_inputs;
  if (decoder->daisy)
    memcpy(counts, decoder->half, sizeof decoder->half);
  read_channels(packet, counts + n_inputs - GALVO_CYTON_BOARD_CHANNELS);
  decoder->n_frames = frame + 1;
  return TRUE;
}

/* With a Daisy, an odd packet holds channels 1-8 and the even one after it channels 9-16. */
static gboolean take_packet(GalvoCytonDecoder *decoder, const guint8 *packet, GalvoFrames *frames)
{
  guint8 n_missed = packet[1] - decoder->expected;
  guint64 position = decoder->position + n_missed;
  gboolean is_half = decoder->daisy && position % 2 == 1;

  if (is_half) {
    read_channels(packet, decoder->half);
  } else if (!decoder->daisy || (decoder->has_half && n_missed == 0)) {
    if (!deliver(decoder, decoder->daisy ? position / 2 : position, packet, frames))
      return FALSE;
  }
  decoder->has_half = is_half;
  decoder->position = position + 1;
  decoder->expected = packet[1] + 1;
  decoder->started = TRUE;
  return TRUE;
}

void galvo_cyton_decode(GalvoCytonDecoder *decoder, GalvoWire *wire, GalvoFrames *frames)
{
  frames->counter_cycle = decoder->daisy ? COUNTER_CYCLE / 2 : COUNTER_CYCLE;
  for (Verdict verdict; (verdict = judge(decoder, wire)) != VERDICT_WAIT;) {
    if (verdict == VERDICT_PACKET && !take_packet(decoder, wire->at, frames))
      return;
    decoder->aligned = verdict != VERDICT_NO_PACKET;
    galvo_wire_skip(wire, decoder->aligned ? SIZE : 1);
  }
}
