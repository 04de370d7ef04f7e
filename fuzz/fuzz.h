/* What the harnesses share. build-aux/fuzz builds and runs one. */
#pragma once

#include <stdint.h>

#include "formats/open.h"

/* libFuzzer calls this with each input. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Saves @data as @name in a scratch folder, and returns its path. */
char *galvo_fuzz_save(const char *name, const uint8_t *data, size_t size);

/* Opens @path and, if it opens, reads from its start, middle and end, checking what every
 * recording promises. Returns it, or NULL. @hints may be NULL. */
GalvoRecording *galvo_fuzz_open(const char *path, const GalvoOpenHints *hints);

/* For a recording of several files: saves the parts of @data, which "=PART=" divides, as @names,
 * and opens the first in that way. */
void galvo_fuzz_open_parts(const char *const *names, const uint8_t *data, size_t size);
