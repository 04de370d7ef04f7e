/* Decodes ActiView's TCP stream: three bytes for each channel, with no framing at all. */
#pragma once

#include "devices/biosemi/activetwo.h"

/* Set the first two, and the rest to zero. */
typedef struct {
  guint n_channels;
  gboolean has_status; /* as the last channel */
  guint32 identity;
  GalvoActiveTwoWatch watch;
} GalvoActiviewDecoder;

/* FALSE if the last channel turns out to be no status word, which means that the channel count is
 * wrong or that bytes went missing. */
gboolean galvo_actiview_decode(GalvoActiviewDecoder *decoder, GalvoWire *wire, GalvoFrames *frames);
