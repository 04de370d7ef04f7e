/* Samples of several channels, each channel's in a row of its own. */
#pragma once

#include <glib.h>

typedef struct {
  guint n_rows;
  gsize capacity; /* samples in each row */
  double **rows;
} GalvoBlock;

/* All zeros. */
GalvoBlock *galvo_block_new(guint n_rows, gsize capacity);
void galvo_block_free(GalvoBlock *block);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoBlock, galvo_block_free)
