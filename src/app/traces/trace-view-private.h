#pragma once

#include "app/traces/pager.h"
#include "app/traces/sweep-tiles.h"
#include "app/traces/trace-view.h"

struct _GalvoTraceView {
  GtkWidget parent;
  GalvoWindow *window;
  GalvoConsole *console;
  GSettings *settings;
  GalvoTraceView *main;  /* NULL for the main view itself */
  GalvoMontage *montage; /* of a linked view */
  guint first_channel;
  guint channels_shown; /* 0 for all */

  guint refit_source;
  int labels_width; /* in the screen's own pixels, as is all of the canvas */
  GalvoCanvas *canvas;
  GalvoPager *pager;
  GalvoSweepTiles *tiles; /* only while following */
  guint sweep_source;
  GalvoCanvas *labelled; /* what @labels was drawn for */
  GskRenderNode *labels;
  double drag_start_s;
};

void galvo_trace_view_snapshot(GtkWidget *widget, GtkSnapshot *snapshot);

/* Pointer and wheel. */
void galvo_trace_view_init_input(GalvoTraceView *self);
