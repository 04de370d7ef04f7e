/* One voice on one sound output. The device sets the pace; the voice follows the recording. */
#pragma once

#include "studies/sound/voice.h"

typedef struct GalvoSpeaker GalvoSpeaker;

/* Silent until it is tuned and mixed. */
GalvoSpeaker *galvo_speaker_open(const char *device);

/* It fades away on its own thread. */
void galvo_speaker_close(GalvoSpeaker *speaker);

/* Takes @stream. With NAN for @start_s, the speaker keeps to the newest samples. */
void galvo_speaker_tune(GalvoSpeaker *speaker, GalvoStream *stream, GalvoRhythmBand band,
                        double start_s);

typedef struct {
  double sensitivity;
  double left, right; /* gains, 0-1 */
} GalvoMix;

void galvo_speaker_set_mix(GalvoSpeaker *speaker, GalvoMix mix);

typedef struct {
  double time_s; /* of what is heard; NAN until that is from the last tuning */
  /* From a live sample's arrival until the device plays it, without the filter; else NAN. */
  double delay_s;
} GalvoSpeakerStatus;

/* After it has failed, the speaker is only good for closing. */
gboolean galvo_speaker_poll(GalvoSpeaker *speaker, GalvoSpeakerStatus *status, GError **error);
