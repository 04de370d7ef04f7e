/* The Nihon Kohden reader. An input is the samples, the log, the patient and the electrodes. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  galvo_fuzz_open_parts((const char *[]){"a.EEG", "a.LOG", "a.PNT", "a.21E", NULL}, data, size);
  return 0;
}
