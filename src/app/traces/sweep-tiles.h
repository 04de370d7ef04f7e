/* A sweep as narrow pictures side by side, so that a frame uploads only those that changed. */
#pragma once

#include <gtk/gtk.h>

#include "paper/sweep.h"

typedef struct {
  GalvoSweep *sweep;
  GskRenderNode **nodes;
  int n_nodes;
} GalvoSweepTiles;

GalvoSweepTiles *galvo_sweep_tiles_new(GalvoCanvas *canvas);
void galvo_sweep_tiles_free(GalvoSweepTiles *tiles);

/* Paints what the sweep has gained. FALSE if there was nothing. */
gboolean galvo_sweep_tiles_update(GalvoSweepTiles *tiles, const GArray *annotations);

/* Draws them in the screen's own pixels, from 0, 0. */
void galvo_sweep_tiles_snapshot(const GalvoSweepTiles *tiles, GtkSnapshot *snapshot);
