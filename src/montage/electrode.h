/* Electrode sites of the 10-20, 10-10 and 10-05 systems. */
#pragma once

#include <glib.h>

typedef enum {
  GALVO_SIDE_NONE,
  GALVO_SIDE_LEFT,
  GALVO_SIDE_MIDLINE,
  GALVO_SIDE_RIGHT,
} GalvoSide;

/* On the unit sphere: x to the right, y to the nose, z through Cz. */
typedef struct {
  double x, y, z;
} GalvoPosition;

typedef struct {
  const char *name; /* today's spelling: "Fp1", "T7" */
  GalvoPosition position;
  gboolean on_scalp; /* FALSE for ears and mastoids */
} GalvoElectrode;

/* By old or new name in any letter case; NULL if there is none. */
const GalvoElectrode *galvo_electrode_find(const char *name);

/* @name in its usual letter case, old names staying old: "T3" for "t3". NULL if it is no site. */
const char *galvo_electrode_spell(const char *name);

GalvoSide galvo_position_side(GalvoPosition position);

/* @polar_deg from Cz, and @azimuth_deg from the nose toward the right ear. */
GalvoPosition galvo_position_from_angles(double polar_deg, double azimuth_deg);

/* The angle between two positions, seen from the centre of the head. */
double galvo_position_angle_deg(GalvoPosition a, GalvoPosition b);
