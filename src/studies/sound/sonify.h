/* A channel as a sound file: the tone that one listens to, or a tape that keeps the signal. */
#pragma once

#include "base/output.h"
#include "base/progress.h"
#include "studies/sound/voice.h"

typedef struct {
  GalvoRecording *recording;
  GalvoView *view; /* from galvo_rhythm_isolate_channel() */
  GalvoSpan span;
  char *path;
  GalvoOverwrite overwrite;
} GalvoSoundFile;

gboolean galvo_sonify(const GalvoSoundFile *file, double sensitivity, GalvoProgress *progress,
                      GError **error);

/* @notes_fd is a file of spoken notes, as dictation.h makes them, or -1. */
gboolean galvo_tape_save(const GalvoSoundFile *file, int notes_fd, GalvoProgress *progress,
                         GError **error);

/* The signal on a tape. What could not be read is a gap, and a warning in the header. */
GalvoRecording *galvo_tape_demodulate(const char *path, GalvoProgress *progress, GError **error);
