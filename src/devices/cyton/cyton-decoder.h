/* Decodes the 33-byte packets of an OpenBCI Cyton. */
#pragma once

#include "devices/transport/wire.h"

enum {
  GALVO_CYTON_PACKET_SIZE = 33,
  GALVO_CYTON_BOARD_CHANNELS = 8,
};

/* Set the first, and the rest to zero, whenever the stream starts. */
typedef struct {
  gboolean daisy; /* two packets make one frame of 16 channels */
  gboolean started;
  gboolean aligned;  /* the wire begins where a packet ended */
  guint8 expected;   /* the next packet's counter */
  guint64 position;  /* the same without wrapping */
  guint64 n_frames;  /* the number of the next frame, once there was one; else 0 */
  gboolean has_half; /* with a Daisy: @half is the packet just before */
  gint32 half[GALVO_CYTON_BOARD_CHANNELS];
  GalvoLoss loss;
} GalvoCytonDecoder;

void galvo_cyton_decode(GalvoCytonDecoder *decoder, GalvoWire *wire, GalvoFrames *frames);
