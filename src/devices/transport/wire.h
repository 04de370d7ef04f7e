/* What the wire decoders share. A decoder does no I/O: it takes the bytes that it can use from a
 * GalvoWire and appends to a GalvoFrames. The caller offers the rest again with what comes next, so
 * a stream may be split at any byte. */
#pragma once

#include "devices/source.h"

enum {
  GALVO_COUNT_MAX = 8388607,
  GALVO_COUNT_MIN = -8388608,
};

/* Bytes that have arrived and are not yet decoded. */
typedef struct {
  const guint8 *at;
  gsize size;
} GalvoWire;

static inline void galvo_wire_skip(GalvoWire *wire, gsize size)
{
  wire->at += size;
  wire->size -= size;
}

static inline guint32 galvo_wire_le32(const guint8 *at)
{
  return at[0] | (guint32)at[1] << 8 | (guint32)at[2] << 16 | (guint32)at[3] << 24;
}

static inline guint32 galvo_wire_le24(const guint8 *at)
{
  return at[0] | (guint32)at[1] << 8 | (guint32)at[2] << 16;
}

/* The value of 24 bits of two's complement. */
static inline gint32 galvo_wire_signed24(guint32 bits)
{
  return (gint32)(bits ^ 0x800000) - 0x800000;
}

/* A break in the stream that is not yet reported. */
typedef struct {
  guint64 n_frames;
  gboolean unsure; /* @n_frames is only a minimum, and the clock has to settle the rest */
} GalvoLoss;

/* Call it before adding a frame. A loss can only come at the start of a delivery, so FALSE means
 * that this delivery has to end first; so does a full one. */
gboolean galvo_frames_make_way(GalvoFrames *frames, GalvoLoss *loss);

/* Appends an input in microvolts whose counts run from -@limit - 1 to @limit. Takes @label. The
 * result is valid until the next input is appended. */
GalvoSignal *galvo_inputs_add_voltage(GalvoSourceInfo *info, char *label, double step_uv,
                                      gint32 limit);

/* The same for 24-bit counts that have no known unit. */
GalvoSignal *galvo_inputs_add_counts(GalvoSourceInfo *info, char *label);
