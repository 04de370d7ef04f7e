/* Several files as one recording: each at its onset, with a gap for what lies between them. */
#pragma once

#include "formats/recording.h"

/* Opens @files, of GalvoSessionFile in time order. The first that opens gives the header. One that
 * does not is left out with a warning, and only if none does is that an error. */
GalvoRecording *galvo_joined_recording_open(const GArray *files, GError **error);
