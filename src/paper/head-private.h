/* What head.c, which places the electrodes, shares with head-drawing.c. */
#pragma once

#include "paper/head.h"

/* A head is laid out this wide, and scaled as it is drawn. */
#define GALVO_HEAD_WIDTH 320.0
#define GALVO_HEAD_FULL_RADIUS 15.0

typedef struct {
  double x, y;
  double radius;
  double stretch; /* added to the left and to the right, for a longer name */
  double room;    /* the distance to the nearest electrode */
} GalvoHeadSpot;

typedef struct {
  guint from, to;
  gboolean chosen;
} GalvoHeadLink;

struct GalvoHead {
  GalvoInputs *inputs;
  guint count;
  GalvoHeadMark *marks;
  GArray *links; /* of GalvoHeadLink */
  GalvoHeadField *field;
  gboolean numbered;
  int cursor;
};

typedef struct {
  GalvoHeadDisc disc; /* of radius 0 where no input has a position */
  GalvoHeadSpot *spots;
  double height;
} GalvoHeadLayout;

GalvoHeadLayout galvo_head_lay_out(const GalvoHead *head);
void galvo_head_layout_clear(GalvoHeadLayout *layout);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(GalvoHeadLayout, galvo_head_layout_clear)

/* From the layout's units to a box, in whose middle the head stands. */
cairo_matrix_t galvo_head_layout_fit(const GalvoHeadLayout *layout, double width, double height);
