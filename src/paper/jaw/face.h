/* One side of a face in profile, with its four muscles and where their electrodes go. */
#pragma once

#include "paper/plot.h"
#include "studies/jaw/sites.h"

typedef enum {
  GALVO_JAW_LEFT,
  GALVO_JAW_RIGHT,
} GalvoJawSide;

typedef struct {
  const GalvoPalette *palette;
  double font_size;
  GalvoJawSets sets;
  int chosen;                        /* the site that is ringed, or -1 */
  gboolean wired[GALVO_JAW_N_SITES]; /* its electrodes are filled in */
  gboolean poor[GALVO_JAW_N_SITES];  /* its name gets a warning sign */
  double glow[GALVO_JAW_N_SITES];    /* 0-1, how strongly the muscle is coloured */
} GalvoJawFace;

void galvo_jaw_face_draw(const GalvoJawFace *face, cairo_t *cr, GalvoPlotBox box,
                         GalvoJawSide side);

/* The site whose electrodes are near a point, or -1. */
int galvo_jaw_face_pick(GalvoPlotBox box, GalvoJawSide side, double x, double y);
