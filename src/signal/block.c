#include "signal/block.h"

GalvoBlock *galvo_block_new(guint n_rows, gsize capacity)
{
  /* Rows a power of two apart would all fall into the same cache sets. */
  gsize stride = (capacity + 7) / 8 * 8 + 8;
  GalvoBlock *block = g_new(GalvoBlock, 1);

  *block = (GalvoBlock){n_rows, capacity, g_new(double *, MAX(n_rows, 1))};
  block->rows[0] = g_malloc0_n(MAX(n_rows, 1), stride * sizeof(double));
  for (guint row = 1; row < n_rows; row++)
    block->rows[row] = block->rows[0] + row * stride;
  return block;
}

void galvo_block_free(GalvoBlock *block)
{
  g_free(block->rows[0]);
  g_free(block->rows);
  g_free(block);
}
