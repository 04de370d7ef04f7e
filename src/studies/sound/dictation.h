/* Spoken notes for a tape. They wait in a file without a name, as 16-bit mono frames at
 * GALVO_SOUND_RATE_HZ from the moment of the start, until the tape is written. */
#pragma once

#include <glib.h>

typedef struct GalvoDictation GalvoDictation;

/* The file lies beside @tape_path, so this also shows that the tape can be written there. */
GalvoDictation *galvo_dictation_start(const char *device, const char *tape_path, GError **error);

/* Fails once if the microphone is missing or lost. What was said until then is kept. */
gboolean galvo_dictation_poll(GalvoDictation *dictation, GError **error);

/* Frees @dictation and returns the file, for the caller to close. */
int galvo_dictation_finish(GalvoDictation *dictation);
