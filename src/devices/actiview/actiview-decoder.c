#include "devices/actiview/actiview-decoder.h"

enum {
  SAMPLE_SIZE = 3
};

gboolean galvo_actiview_decode(GalvoActiviewDecoder *decoder, GalvoWire *wire, GalvoFrames *frames)
{
  gsize frame_size = (gsize)decoder->n_channels * SAMPLE_SIZE;

  while (wire->size >= frame_size && frames->n_frames < frames->capacity &&
         frames->n_events < GALVO_FRAMES_MAX_EVENTS) {
    if (decoder->has_status) {
      guint32 status = galvo_wire_le24(wire->at + frame_size - SAMPLE_SIZE);

      if (!decoder->watch.started)
        decoder->identity = status & GALVO_ACTIVETWO_IDENTITY;
      /* The good frames before it are delivered first. */
      if ((status & GALVO_ACTIVETWO_IDENTITY) != decoder->identity)
        return frames->n_frames > 0;
      galvo_activetwo_watch(&decoder->watch, status, frames);
    }

    gint32 *counts = frames->counts + frames->n_frames++ * decoder->n_channels;
    for (gsize i = 0; i < decoder->n_channels; i++)
      counts[i] = galvo_wire_signed24(galvo_wire_le24(wire->at + i * SAMPLE_SIZE));
    galvo_wire_skip(wire, frame_size);
  }
  return TRUE;
}
