/* What the writer and the reader of tapes agree on; docs/sound.md describes it. Each sample has a
 * cell of time in which the carrier's mean frequency is the sample's value. After the last comes a
 * label with the scale, in the sound itself, because editors drop a file's metadata. */
#pragma once

#include <glib.h>

/* For signals of up to 1024 Hz. Faster ones multiply all three by the tape's gear. */
#define GALVO_TAPE_CARRIER_HZ 2000.0
#define GALVO_TAPE_DEVIATION_HZ 600.0
#define GALVO_TAPE_GAP_HZ 900.0 /* above the carrier, for a sample that is not there */

/* Plain carrier before the samples, and between them and the label. */
#define GALVO_TAPE_MARGIN_S 0.005

#define GALVO_TAPE_BIT_S 0.001
#define GALVO_TAPE_BIT_HZ 400.0 /* above the carrier for 1, below it for 0 */
#define GALVO_TAPE_SYNC 0x1ACFFC1DU

enum {
  GALVO_TAPE_SYNC_BITS = 32,
  GALVO_TAPE_MAX_RATE_HZ = 32768,
  GALVO_TAPE_MAX_SAMPLES = 1 << 27,
  GALVO_TAPE_MAX_LABEL_BYTES = 265, /* as they are sent */
};

typedef struct {
  gboolean simulated;
  guint32 n_samples;
  double rate_hz;
  double centre_uv; /* at the carrier */
  double range_uv;  /* from there to full deviation */
  char channel[64];
} GalvoTapeLabel;

/* 1, 2, 4 and so on. */
int galvo_tape_choose_gear(double rate_hz);

/* The bytes to send, from the sync word on. */
GByteArray *galvo_tape_label_pack(const GalvoTapeLabel *label);

/* Fails with GALVO_ERROR_FORMAT for what is no label, and GALVO_ERROR_TOO_NEW. */
gboolean galvo_tape_label_unpack(const guint8 bytes[GALVO_TAPE_MAX_LABEL_BYTES], const char *path,
                                 GalvoTapeLabel *label, GError **error);
