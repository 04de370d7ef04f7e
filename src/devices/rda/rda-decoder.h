/* Decodes a stream of BrainVision's Remote Data Access into counts and events. */
#pragma once

#include "devices/rda/rda-message.h"

typedef struct GalvoRdaDecoder GalvoRdaDecoder;

typedef enum {
  GALVO_RDA_OK,
  GALVO_RDA_WAITING,   /* for more bytes; only from galvo_rda_learn() */
  GALVO_RDA_BAD_START, /* a start message is malformed or past the limits */
  GALVO_RDA_CHANGED,   /* a start message brings other channels than the first did */
} GalvoRdaResult;

GalvoRdaDecoder *galvo_rda_decoder_new(void);
void galvo_rda_decoder_free(GalvoRdaDecoder *decoder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoRdaDecoder, galvo_rda_decoder_free)

/* Makes it ready for a new connection. It remembers the channels. */
void galvo_rda_decoder_reset(GalvoRdaDecoder *decoder);

/* Reads up to the first block after a start message, and leaves that on the wire. */
GalvoRdaResult galvo_rda_learn(GalvoRdaDecoder *decoder, GalvoWire *wire);

/* These two need galvo_rda_learn() to have succeeded. This one fills in the rate and the inputs. */
void galvo_rda_describe(const GalvoRdaDecoder *decoder, GalvoSourceInfo *info);
GalvoRdaResult galvo_rda_decode(GalvoRdaDecoder *decoder, GalvoWire *wire, GalvoFrames *frames);
