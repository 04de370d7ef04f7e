/* A 16-bit WAV file that appears whole or not at all. */
#pragma once

#include "base/output.h"

typedef struct {
  int rate_hz, n_channels;
  double duration_s; /* at most; what would pass 4 GB is written as RF64 */
  const char *title;
  gboolean simulated;
} GalvoWavLayout;

typedef struct GalvoWav GalvoWav;

GalvoWav *galvo_wav_new(const char *path, GalvoOverwrite overwrite, const GalvoWavLayout *layout,
                        GError **error);
gboolean galvo_wav_write(GalvoWav *wav, const float *frames, gsize n_frames, GError **error);
gboolean galvo_wav_commit(GalvoWav *wav, GError **error);
void galvo_wav_free(GalvoWav *wav);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoWav, galvo_wav_free)
