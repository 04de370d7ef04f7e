/* The BrainVision reader. An input is the header, the markers and the data. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  galvo_fuzz_open_parts((const char *[]){"a.vhdr", "a.vmrk", "a.eeg", NULL}, data, size);
  return 0;
}
