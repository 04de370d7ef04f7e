/* The dry cap's framing; docs/dry-cap.md describes it. At each tick every chip sends one packet: a
 * marker, its number and the tick count, and then 16 bits or 16 words. */
#pragma once

#include "devices/transport/wire.h"

enum {
  GALVO_CAP_MAX_CHIPS = 16,
  GALVO_CAP_CHIP_CHANNELS = 16,
  GALVO_CAP_HEADER_BYTES = 2,
  GALVO_CAP_TICK_CYCLE = 16,
  GALVO_CAP_TICKS_PER_SAMPLE = 64, /* of the bitstream; a ready word is a whole sample */
};

/* A stream from the modulator model begins with this, so that it is marked as simulated. */
#define GALVO_CAP_MODEL_MARK "GALVO CAP MODEL\n"

/* Each form's value is its marker. */
typedef enum {
  GALVO_CAP_BITSTREAM = 0xA5,
  GALVO_CAP_WORDS_12 = 0x5C,
  GALVO_CAP_WORDS_16 = 0x5A,
} GalvoCapForm;

typedef struct {
  GalvoCapForm form;
  guint n_chips;
  guint8 chips[GALVO_CAP_MAX_CHIPS]; /* their numbers, rising */
} GalvoCapFraming;

static inline gsize galvo_cap_packet_size(GalvoCapForm form)
{
  return GALVO_CAP_HEADER_BYTES + (form == GALVO_CAP_BITSTREAM ? 2 : 2 * GALVO_CAP_CHIP_CHANNELS);
}

static inline gsize galvo_cap_tick_size(const GalvoCapFraming *framing)
{
  return framing->n_chips * galvo_cap_packet_size(framing->form);
}

/* Whether @bytes are all the packets of tick number @tick. */
gboolean galvo_cap_is_tick(const GalvoCapFraming *framing, const guint8 *bytes, guint64 tick);

/* Skips to the start of a run of whole ticks. FALSE if more bytes are needed. */
gboolean galvo_cap_find_tick(const GalvoCapFraming *framing, GalvoWire *wire);

/* The same for a stream of which nothing is known; it fills in @framing. */
gboolean galvo_cap_find_framing(GalvoWire *wire, GalvoCapFraming *framing);

gboolean galvo_cap_framing_equal(const GalvoCapFraming *a, const GalvoCapFraming *b);
