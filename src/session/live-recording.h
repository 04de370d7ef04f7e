/* A connected session as one recording: the ring has the newest samples, and the session's files
 * those that the ring has dropped. */
#pragma once

#include "acquire/acquisition.h"

#define GALVO_TYPE_LIVE_RECORDING galvo_live_recording_get_type()
G_DECLARE_FINAL_TYPE(GalvoLiveRecording, galvo_live_recording, GALVO, LIVE_RECORDING,
                     GalvoRecording)

GalvoLiveRecording *galvo_live_recording_new(GalvoAcquisition *acquisition);

/* A file that starts at @first_sample, and grows until the run is ended. */
void galvo_live_recording_begin_run(GalvoLiveRecording *self, const char *path,
                                    gint64 first_sample);
void galvo_live_recording_end_run(GalvoLiveRecording *self, gint64 n_samples);
