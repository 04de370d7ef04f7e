/* Decodes the dry cap's stream, in either form, into two's-complement samples. */
#pragma once

#include "devices/cap/cap-framing.h"

typedef struct GalvoCapDecoder GalvoCapDecoder;

/* For samples of @bits (12 or 16) bits. Time starts at the first whole tick that it finds. */
GalvoCapDecoder *galvo_cap_decoder_new(const GalvoCapFraming *framing, guint bits);
void galvo_cap_decoder_free(GalvoCapDecoder *decoder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoCapDecoder, galvo_cap_decoder_free)

void galvo_cap_decode(GalvoCapDecoder *decoder, GalvoWire *wire, GalvoFrames *frames);

/* Delivers the last samples once the stream is over and galvo_cap_decode() gives no more. Call it
 * until it gives none either. */
void galvo_cap_decode_end(GalvoCapDecoder *decoder, GalvoWire *wire, GalvoFrames *frames);
