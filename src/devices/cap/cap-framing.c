#include "devices/cap/cap-framing.h"

#include <string.h>

enum {
  /* Data bytes can look like a header, but not for this many in a row. */
  PACKETS_TO_REGAIN = 8,
  TICKS_TO_LEARN = 16,
};

typedef enum {
  RUN_BROKEN,
  RUN_UNFINISHED,
  RUN_WHOLE,
} Run;

gboolean galvo_cap_is_tick(const GalvoCapFraming *framing, const guint8 *bytes, guint64 tick)
{
  gsize packet_size = galvo_cap_packet_size(framing->form);
  guint count = tick % GALVO_CAP_TICK_CYCLE;
  guint wrong = 0;

  for (guint i = 0; i < framing->n_chips; i++, bytes += packet_size)
    wrong |= (bytes[0] ^ (guint)framing->form) | (bytes[1] ^ (framing->chips[i] * 16U + count));
  return wrong == 0;
}

static Run check_run(const GalvoCapFraming *framing, const GalvoWire *wire, guint n_ticks)
{
  gsize tick_size = galvo_cap_tick_size(framing);

  for (guint i = 0; i < n_ticks; i++) {
    if (wire->size < (i + 1) * tick_size)
      return RUN_UNFINISHED;
    if (!galvo_cap_is_tick(framing, wire->at + i * tick_size, wire->at[1] + i))
      return RUN_BROKEN;
  }
  return RUN_WHOLE;
}

gboolean galvo_cap_find_tick(const GalvoCapFraming *framing, GalvoWire *wire)
{
  guint n_ticks = MAX(2, PACKETS_TO_REGAIN / framing->n_chips);

  for (; wire->size > 0; galvo_wire_skip(wire, 1)) {
    Run run = wire->at[0] == framing->form ? check_run(framing, wire, n_ticks) : RUN_BROKEN;

    if (run != RUN_BROKEN)
      return run == RUN_WHOLE;
  }
  return FALSE;
}

/* Takes the packets at the start of @wire for one tick. Where they are only its tail, the next tick
 * begins with another chip and breaks the run. */
static Run try_framing(const GalvoWire *wire, GalvoCapFraming *framing)
{
  guint8 marker = wire->at[0];

  if (marker != GALVO_CAP_BITSTREAM && marker != GALVO_CAP_WORDS_12 && marker != GALVO_CAP_WORDS_16)
    return RUN_BROKEN;

  *framing = (GalvoCapFraming){.form = marker};
  while (framing->n_chips < GALVO_CAP_MAX_CHIPS) {
    gsize offset = galvo_cap_tick_size(framing);

    if (wire->size < offset + GALVO_CAP_HEADER_BYTES)
      return RUN_UNFINISHED;

    guint8 chip = wire->at[offset + 1] >> 4;
    if (framing->n_chips > 0 && chip <= framing->chips[framing->n_chips - 1])
      break;
    framing->chips[framing->n_chips++] = chip;
  }
  return check_run(framing, wire, TICKS_TO_LEARN);
}

gboolean galvo_cap_find_framing(GalvoWire *wire, GalvoCapFraming *framing)
{
  for (; wire->size > 0; galvo_wire_skip(wire, 1)) {
    Run run = try_framing(wire, framing);

    if (run != RUN_BROKEN)
      return run == RUN_WHOLE;
  }
  return FALSE;
}

gboolean galvo_cap_framing_equal(const GalvoCapFraming *a, const GalvoCapFraming *b)
{
  return a->form == b->form && a->n_chips == b->n_chips &&
         memcmp(a->chips, b->chips, a->n_chips) == 0;
}
