/* The amplifiers' wire decoders and the cap layout reader; the first byte chooses which. A decoder
 * must also give the same result however its stream is split. */
#include "../tests/devices/wire-feed.c"
#include "devices/cap/cap-layout.h"
#include "fuzz.h"

enum {
  LAYOUT = GALVO_FEED_CAP + 1
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  if (size == 0 || data[0] > LAYOUT)
    return -1;
  if (data[0] != LAYOUT) {
    galvo_fed_free(galvo_feed_both_ways(data[0], data + 1, size - 1, (guint32)size));
    return 0;
  }

  g_autofree char *path = galvo_fuzz_save("input.layout", data + 1, size - 1);
  GalvoCapLayout *layout = galvo_cap_layout_load(path, NULL);
  g_clear_pointer(&layout, galvo_cap_layout_free);
  return 0;
}
