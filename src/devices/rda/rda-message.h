/* The messages of BrainVision's Remote Data Access. Every size and count in them is checked against
 * the bytes that really came. */
#pragma once

#include "devices/transport/wire.h"

enum {
  GALVO_RDA_MAX_CHANNELS = 512,
  GALVO_RDA_MAX_RATE_HZ = 100000,
  GALVO_RDA_MAX_MESSAGE_BYTES = 8 << 20,
};

typedef enum {
  GALVO_RDA_START = 1,
  GALVO_RDA_INT16_BLOCK = 2,
  GALVO_RDA_STOP = 3,
  GALVO_RDA_FLOAT_BLOCK = 4,
} GalvoRdaType;

typedef struct {
  guint32 type;
  GalvoWire body;
  gsize size; /* with its header */
} GalvoRdaMessage;

/* Skips to the next whole message, which stays on the wire. FALSE if more bytes are needed.
 * @n_searched starts at 0 and saves reading an unfinished message again and again. */
gboolean galvo_rda_find_message(GalvoWire *wire, gsize *n_searched, GalvoRdaMessage *message);

/* What a start message says. */
typedef struct {
  guint n_channels;
  double rate_hz;
  double resolutions_uv[GALVO_RDA_MAX_CHANNELS];
  GStrv names;
} GalvoRdaSetup;

/* NULL if @message is malformed or past the limits. */
GalvoRdaSetup *galvo_rda_setup_parse(const GalvoRdaMessage *message);
void galvo_rda_setup_free(GalvoRdaSetup *setup);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoRdaSetup, galvo_rda_setup_free)

gboolean galvo_rda_setup_equal(const GalvoRdaSetup *a, const GalvoRdaSetup *b);

typedef struct {
  guint32 number, n_points, n_markers;
  gboolean is_float;
  gboolean has_stray_bytes; /* what follows the samples is no marker */
  const guint8 *samples;
  GalvoWire markers;
} GalvoRdaBlock;

/* FALSE if @message is no block, or too short for what it claims. */
gboolean galvo_rda_block_parse(const GalvoRdaMessage *message, guint n_channels,
                               GalvoRdaBlock *block);

/* In units of the channel's resolution. The channel varies fastest with @index. */
double galvo_rda_block_get(const GalvoRdaBlock *block, gsize index);

typedef struct {
  gint32 position; /* from the start of its block */
  guint32 n_points;
  char text[GALVO_EVENT_TEXT_SIZE]; /* "Stimulus/S  1" */
} GalvoRdaMarker;

/* Takes the next marker off @markers. FALSE if there is no whole one. */
gboolean galvo_rda_marker_take(GalvoWire *markers, GalvoRdaMarker *marker);
