/* The live picture: a row for each muscle, in which the left bar faces the right. */
#pragma once

#include "paper/plot.h"
#include "studies/jaw/traces.h"

typedef struct {
  const GalvoJawTraces *traces;
  const GalvoPalette *palette;
  double font_size;
  GalvoJawSets sets;
  double range_uv, dead_band_uv;
  gboolean large; /* for the patient: faces in place of the traces, and a balance */
} GalvoJawMeters;

void galvo_jaw_meters_draw(const GalvoJawMeters *meters, cairo_t *cr, double width, double height);

/* The same as text: "LMm 160 µV, RMm 220 µV". */
char *galvo_jaw_meters_describe(const GalvoJawTraces *traces);
