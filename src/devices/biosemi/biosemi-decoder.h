/* Decodes an ActiveTwo's USB stream: frames of 32-bit words, a sync word and the status first. */
#pragma once

#include "devices/biosemi/activetwo.h"

/* What the box's speed mode switch has chosen. */
typedef struct {
  guint32 identity; /* the status word's GALVO_ACTIVETWO_IDENTITY bits */
  guint rate_hz;
  guint n_words; /* in a frame */
  /* Of one box; Galvo records the first of a chain. */
  guint n_electrodes, n_externals, n_sensors;
} GalvoBiosemiMode;

/* FALSE for a speed mode whose frames are not documented. */
gboolean galvo_biosemi_mode_from_status(guint32 status, GalvoBiosemiMode *mode);

/* Skips to the start of a run of whole frames and gives their status word, also in a mode that is
 * not documented. FALSE if more bytes are needed. */
gboolean galvo_biosemi_find_status(GalvoWire *wire, guint32 *status);

/* Set the first two, and the rest to zero. @inputs must fit @mode. */
typedef struct {
  GalvoBiosemiMode mode;
  GalvoActiveTwoInputs inputs;
  GalvoActiveTwoWatch watch;
  gboolean locked;
  guint64 n_skipped;
  GalvoLoss loss;
} GalvoBiosemiDecoder;

/* A frame is delivered once the next one's sync word proves it whole. */
void galvo_biosemi_decode(GalvoBiosemiDecoder *decoder, GalvoWire *wire, GalvoFrames *frames);
