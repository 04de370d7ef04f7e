/* Bringing a slow signal to a faster rate. Each output sample depends on its own time alone, so a
 * signal may be converted in pieces of any size. The original samples are kept exactly. */
#pragma once

#include <glib.h>

typedef enum {
  GALVO_UPSAMPLE_HOLD,   /* codes */
  GALVO_UPSAMPLE_LINEAR, /* slow measures such as saturation, which must not overshoot */
  GALVO_UPSAMPLE_SINC,   /* waveforms; linear next to a gap or an end */
} GalvoUpsampleMethod;

/* One piece: output samples [first, first + count) and the input samples that they need. */
typedef struct {
  double from_hz, to_hz;
  gint64 first;
  gsize count;
  gint64 input_first; /* may be negative; the caller gives NAN where there is no sample */
  gsize input_count;
} GalvoUpsamplePiece;

GalvoUpsamplePiece galvo_upsample_plan(double from_hz, double to_hz, gint64 first, gsize count);

/* The most input that a piece of @count samples can need. */
gsize galvo_upsample_count_input(double from_hz, double to_hz, gsize count);

void galvo_upsample_run(const GalvoUpsamplePiece *piece, GalvoUpsampleMethod method,
                        const double *input, double *output);
