/* Values at electrodes, spread over the scalp as colours and contour lines. */
#pragma once

#include "paper/head.h"
#include "paper/plot-ramp.h"
#include "studies/measure/measure.h"

enum {
  GALVO_FIELD_MAP_MIN_POINTS = 4,
  GALVO_FIELD_MAP_MAX_POINTS = 1024,
};

typedef struct {
  GalvoHeadField field; /* for galvo_head_set_field() */
  GalvoRamp ramp;
  double low, high; /* the values at the ramp's ends */
  double *grid;
} GalvoFieldMap;

/* @points holds GalvoFieldPoint. NULL if they are too few, too many or all in a row. This does the
 * slow part, so that a worker can. */
GalvoFieldMap *galvo_field_map_new(const GArray *points, GalvoRamp ramp);
void galvo_field_map_free(GalvoFieldMap *map);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoFieldMap, galvo_field_map_free)

/* NAN far from every electrode, where the map is left blank. */
double galvo_field_map_get_value(const GalvoFieldMap *map, GalvoPosition position);
