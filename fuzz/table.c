/* The readers of text tables and of OpenBCI logs, which the content chooses between. */
#include "fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  g_autofree char *path = galvo_fuzz_save("input.txt", data, size);
  GalvoOpenHints hints = {size % 2 == 0 ? 250 : 0, size % 3 != 0 ? "uV" : NULL};
  GalvoRecording *recording = galvo_fuzz_open(path, &hints);

  g_clear_object(&recording);
  return 0;
}
