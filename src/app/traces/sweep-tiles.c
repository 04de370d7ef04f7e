#include "app/traces/sweep-tiles.h"

enum {
  TILE_WIDTH = 64
};

static void release_texture(gpointer texture)
{
  if (texture != NULL)
    g_object_unref(texture);
}

GalvoSweepTiles *galvo_sweep_tiles_new(GalvoCanvas *canvas)
{
  GalvoSweepTiles *tiles = g_new(GalvoSweepTiles, 1);

  *tiles =
      (GalvoSweepTiles){galvo_sweep_new(canvas), g_ptr_array_new_with_free_func(release_texture)};
  g_ptr_array_set_size(tiles->textures, (canvas->geometry.width + TILE_WIDTH - 1) / TILE_WIDTH);
  return tiles;
}

void galvo_sweep_tiles_free(GalvoSweepTiles *tiles)
{
  galvo_sweep_free(tiles->sweep);
  g_ptr_array_unref(tiles->textures);
  g_free(tiles);
}

static GdkTexture *copy_tile(GalvoPixels from, int left)
{
  int width = MIN(TILE_WIDTH, from.width - left);
  gsize row_size = (gsize)width * sizeof(guint32);
  guint8 *pixels = g_malloc_n((gsize)from.height, row_size);

  for (gsize y = 0; y < (gsize)from.height; y++)
    memcpy(pixels + y * row_size, from.pixels + y * from.stride + left, row_size);

  g_autoptr(GBytes) bytes = g_bytes_new_take(pixels, (gsize)from.height * row_size);
  return gdk_memory_texture_new(width, from.height, GDK_MEMORY_DEFAULT, bytes, row_size);
}

gboolean galvo_sweep_tiles_update(GalvoSweepTiles *tiles, const GArray *annotations)
{
  GdkTexture **textures = (GdkTexture **)tiles->textures->pdata;
  gboolean changed = FALSE;
  int left = 0;
  int right = 0;

  while (galvo_sweep_paint(tiles->sweep, annotations, &left, &right))
    for (int tile = left / TILE_WIDTH; tile * TILE_WIDTH < right; tile++)
      g_clear_object(&textures[tile]);

  for (int tile = 0; tile < (int)tiles->textures->len; tile++)
    if (textures[tile] == NULL) {
      textures[tile] = copy_tile(galvo_sweep_get_pixels(tiles->sweep), tile * TILE_WIDTH);
      changed = TRUE;
    }
  return changed;
}

void galvo_sweep_tiles_snapshot(const GalvoSweepTiles *tiles, GtkSnapshot *snapshot)
{
  for (guint tile = 0; tile < tiles->textures->len; tile++) {
    GdkTexture *texture = tiles->textures->pdata[tile];
    if (texture != NULL)
      gtk_snapshot_append_texture(snapshot, texture,
                                  &GRAPHENE_RECT_INIT(tile * TILE_WIDTH, 0,
                                                      gdk_texture_get_width(texture),
                                                      gdk_texture_get_height(texture)));
  }
}
