/* A recording whose samples are in memory: a decoded tape, a cut-out test, a test's input. */
#pragma once

#include "formats/recording.h"

#define GALVO_TYPE_MEMORY_RECORDING galvo_memory_recording_get_type()
G_DECLARE_FINAL_TYPE(GalvoMemoryRecording, galvo_memory_recording, GALVO, MEMORY_RECORDING,
                     GalvoRecording)

GalvoMemoryRecording *galvo_memory_recording_new(void);

/* Adds a voltage signal, copying its samples. NAN makes no entry in the list of gaps. */
void galvo_memory_recording_add_signal(GalvoMemoryRecording *self, const char *label,
                                       double rate_hz, const double *samples_uv, gsize count);

void galvo_memory_recording_annotate(GalvoMemoryRecording *self, double onset_s, double duration_s,
                                     const char *text);

/* Lists @gap and turns the samples in it, of the signals added so far, into NAN. Add gaps in time
 * order. */
void galvo_memory_recording_add_gap(GalvoMemoryRecording *self, GalvoSpan gap);
