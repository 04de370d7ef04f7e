/* Samples to and from the bytes of data records. */
#pragma once

#include "formats/edf/edf-header.h"

/* One signal that is being read. */
typedef struct {
  const GalvoEdfSlot *slot;
  GalvoScale scale;
  gboolean as_bits; /* unsigned and unscaled */
  double *samples;
} GalvoEdfTarget;

/* Reads samples @first to @first + @count - 1, counted over the file's records, to each target's
 * samples from index @at. The targets have one rate and are in the file's order. */
gboolean galvo_edf_read_samples(const GalvoEdfFile *file, const GalvoEdfTarget *targets,
                                guint n_targets, gint64 first, gsize count, gsize at,
                                GError **error);

/* Stores the low @sample_bytes of each count. */
void galvo_edf_encode(const gint32 *counts, gsize count, guint sample_bytes, guint8 *bytes);
