#include "app/traces/sweep-tiles.h"

#include "app/renderer.h"

enum {
  TILE_WIDTH = 64
};

GalvoSweepTiles *galvo_sweep_tiles_new(GalvoCanvas *canvas)
{
  GalvoSweepTiles *tiles = g_new(GalvoSweepTiles, 1);
  int count = (canvas->geometry.width + TILE_WIDTH - 1) / TILE_WIDTH;

  *tiles = (GalvoSweepTiles){galvo_sweep_new(canvas), g_new0(GskRenderNode *, count), count};
  return tiles;
}

void galvo_sweep_tiles_free(GalvoSweepTiles *tiles)
{
  for (int tile = 0; tile < tiles->n_nodes; tile++)
    g_clear_pointer(&tiles->nodes[tile], gsk_render_node_unref);
  galvo_sweep_free(tiles->sweep);
  g_free(tiles->nodes);
  g_free(tiles);
}

static GskRenderNode *copy_tile(GalvoPixels from, int left)
{
  int width = MIN(TILE_WIDTH, from.width - left);
  gsize row_size = (gsize)width * sizeof(guint32);
  guint8 *pixels = g_malloc_n((gsize)from.height, row_size);

  for (gsize y = 0; y < (gsize)from.height; y++)
    memcpy(pixels + y * row_size, from.pixels + y * from.stride + left, row_size);

  g_autoptr(GBytes) bytes = g_bytes_new_take(pixels, (gsize)from.height * row_size);
  return galvo_renderer_new_node(bytes, left, width, from.height);
}

gboolean galvo_sweep_tiles_update(GalvoSweepTiles *tiles, const GArray *annotations)
{
  gboolean changed = FALSE;
  int left = 0;
  int right = 0;

  while (galvo_sweep_paint(tiles->sweep, annotations, &left, &right))
    for (int tile = left / TILE_WIDTH; tile * TILE_WIDTH < right; tile++)
      g_clear_pointer(&tiles->nodes[tile], gsk_render_node_unref);

  for (int tile = 0; tile < tiles->n_nodes; tile++)
    if (tiles->nodes[tile] == NULL) {
      tiles->nodes[tile] = copy_tile(galvo_sweep_get_pixels(tiles->sweep), tile * TILE_WIDTH);
      changed = TRUE;
    }
  return changed;
}

void galvo_sweep_tiles_snapshot(const GalvoSweepTiles *tiles, GtkSnapshot *snapshot)
{
  for (int tile = 0; tile < tiles->n_nodes; tile++)
    if (tiles->nodes[tile] != NULL)
      gtk_snapshot_append_node(snapshot, tiles->nodes[tile]);
}
