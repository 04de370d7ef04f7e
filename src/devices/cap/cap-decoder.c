#include "devices/cap/cap-decoder.h"

#include "devices/cap/cap-filter.h"

enum {
  /* Samples this close to damage rest too much on bits that never came, and count as lost. */
  GUARD_TICKS = 3 * GALVO_CAP_TICKS_PER_SAMPLE
};

typedef enum {
  STATE_STARTING,
  STATE_LOCKED,
  STATE_SEARCHING,
  STATE_OVER,
} State;

struct GalvoCapDecoder {
  GalvoCapFraming framing;
  guint bits;
  GalvoCapFilter *filter; /* NULL for ready words */
  State state;
  guint64 tick;       /* the next one, counted from the first */
  guint first_count;  /* the first tick's count on the wire */
  guint64 sample;     /* the next to deliver */
  guint64 end_sample; /* those before it can be delivered */
  guint64 n_skipped;  /* bytes since the framing was lost */
  guint64 lost_at_end;
  GalvoLoss loss;
};

GalvoCapDecoder *galvo_cap_decoder_new(const GalvoCapFraming *framing, guint bits)
{
  GalvoCapDecoder *decoder = g_new0(GalvoCapDecoder, 1);

  decoder->framing = *framing;
  decoder->bits = bits;
  if (framing->form == GALVO_CAP_BITSTREAM)
    decoder->filter = galvo_cap_filter_new(framing->n_chips, bits);
  return decoder;
}

void galvo_cap_decoder_free(GalvoCapDecoder *decoder)
{
  g_clear_pointer(&decoder->filter, galvo_cap_filter_free);
  g_free(decoder);
}

static gint32 *add_frame(GalvoCapDecoder *decoder, GalvoFrames *frames)
{
  decoder->sample++;
  return frames->counts + frames->n_frames++ * decoder->framing.n_chips * GALVO_CAP_CHIP_CHANNELS;
}

/* FALSE if the delivery has to end first. */
static gboolean deliver_filtered(GalvoCapDecoder *decoder, GalvoFrames *frames)
{
  while (decoder->sample < decoder->end_sample) {
    guint64 sample = decoder->sample;

    if (!galvo_frames_make_way(frames, &decoder->loss))
      return FALSE;
    galvo_cap_filter_take(decoder->filter, sample, add_frame(decoder, frames));
  }
  return TRUE;
}

static void deliver_words(GalvoCapDecoder *decoder, const guint8 *at, GalvoFrames *frames)
{
  gint32 *counts = add_frame(decoder, frames);
  guint shift_to_16 = decoder->framing.form == GALVO_CAP_WORDS_12 ? 4 : 0;

  for (guint chip = 0; chip < decoder->framing.n_chips; chip++) {
    at += GALVO_CAP_HEADER_BYTES;
    for (guint channel = 0; channel < GALVO_CAP_CHIP_CHANNELS; channel++, at += 2) {
      guint16 word = (guint16)((at[0] | at[1] << 8) << shift_to_16);

      *counts++ = (word >> (16 - decoder->bits)) - (1 << (decoder->bits - 1));
    }
  }
}

/* The first sample at or after @tick. */
static guint64 sample_from(const GalvoCapDecoder *decoder, guint64 tick)
{
  if (decoder->filter == NULL)
    return tick;
  return (tick + GALVO_CAP_TICKS_PER_SAMPLE - 1) / GALVO_CAP_TICKS_PER_SAMPLE;
}

static void lose_framing(GalvoCapDecoder *decoder)
{
  decoder->state = STATE_SEARCHING;
  decoder->n_skipped = 0;
  if (decoder->filter != NULL && decoder->tick > GUARD_TICKS)
    decoder->end_sample = sample_from(decoder, decoder->tick - GUARD_TICKS);
}

/* The wire's count gives the lost ticks only modulo 16; the bytes that stood in their place say how
 * many cycles there were. Noise that was inserted leaves the count running on, and took no time. */
static guint64 count_lost_ticks(const GalvoCapDecoder *decoder, guint8 count)
{
  gsize tick_size = galvo_cap_tick_size(&decoder->framing);
  guint64 by_count = (count - decoder->first_count - decoder->tick) % GALVO_CAP_TICK_CYCLE;
  guint64 by_bytes = decoder->n_skipped / tick_size;
  gboolean overwritten =
      decoder->n_skipped % tick_size == 0 && by_bytes % GALVO_CAP_TICK_CYCLE == by_count;

  if (by_bytes <= by_count || (by_count <= 1 && !overwritten))
    return by_count;
  return by_count + (by_bytes - by_count + GALVO_CAP_TICK_CYCLE / 2) / GALVO_CAP_TICK_CYCLE *
                        GALVO_CAP_TICK_CYCLE;
}

static void resume(GalvoCapDecoder *decoder, guint8 count)
{
  guint guard = decoder->filter != NULL ? GUARD_TICKS : 0;

  decoder->tick += count_lost_ticks(decoder, count);

  guint64 sample = sample_from(decoder, decoder->tick + guard);
  decoder->loss.n_frames += sample - decoder->sample;
  decoder->loss.unsure = TRUE;
  decoder->sample = sample;
  decoder->end_sample = 0;
  if (decoder->filter != NULL)
    galvo_cap_filter_restart(decoder->filter, decoder->tick);
}

static gboolean find_framing(GalvoCapDecoder *decoder, GalvoWire *wire)
{
  gsize size = wire->size;
  gboolean found = galvo_cap_find_tick(&decoder->framing, wire);

  decoder->n_skipped += size - wire->size;
  if (!found)
    return FALSE;
  if (decoder->state == STATE_STARTING)
    decoder->first_count = wire->at[1];
  else
    resume(decoder, wire->at[1]);
  decoder->state = STATE_LOCKED;
  return TRUE;
}

void galvo_cap_decode(GalvoCapDecoder *decoder, GalvoWire *wire, GalvoFrames *frames)
{
  gsize tick_size = galvo_cap_tick_size(&decoder->framing);

  while (deliver_filtered(decoder, frames) && decoder->state != STATE_OVER) {
    if (decoder->state != STATE_LOCKED && !find_framing(decoder, wire))
      return;
    if (wire->size < tick_size)
      return;
    if (!galvo_cap_is_tick(&decoder->framing, wire->at, decoder->first_count + decoder->tick)) {
      lose_framing(decoder);
      continue;
    }

    if (decoder->filter != NULL) {
      galvo_cap_filter_push(decoder->filter, wire->at);
      decoder->end_sample = galvo_cap_filter_count_ready(decoder->filter);
    } else if (galvo_frames_make_way(frames, &decoder->loss)) {
      deliver_words(decoder, wire->at, frames);
    } else {
      return;
    }
    decoder->tick++;
    galvo_wire_skip(wire, tick_size);
  }
}

static void close_stream(GalvoCapDecoder *decoder, const GalvoWire *wire)
{
  if (decoder->state == STATE_SEARCHING) {
    guint64 n_ticks = (decoder->n_skipped + wire->size) / galvo_cap_tick_size(&decoder->framing);
    guint64 end = sample_from(decoder, decoder->tick + n_ticks);

    decoder->lost_at_end = end - MIN(end, decoder->sample);
  } else if (decoder->filter != NULL && !galvo_cap_filter_is_empty(decoder->filter)) {
    decoder->end_sample = sample_from(decoder, decoder->tick);
  }
  decoder->state = STATE_OVER;
}

void galvo_cap_decode_end(GalvoCapDecoder *decoder, GalvoWire *wire, GalvoFrames *frames)
{
  if (decoder->state != STATE_OVER)
    close_stream(decoder, wire);
  if (!deliver_filtered(decoder, frames))
    return;
  decoder->loss.n_frames += decoder->lost_at_end;
  decoder->lost_at_end = 0;
  galvo_frames_make_way(frames, &decoder->loss);
}
