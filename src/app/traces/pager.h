/* Pages for review, rendered on a worker. It keeps the pages around the wanted one ready, so that
 * turning a page only swaps a picture. It emits "ready" when the page to show has changed, and
 * "failed" with a GError. */
#pragma once

#include <gtk/gtk.h>

#include "paper/canvas.h"
#include "session/notebook.h"

#define GALVO_TYPE_PAGER galvo_pager_get_type()
G_DECLARE_FINAL_TYPE(GalvoPager, galvo_pager, GALVO, PAGER, GObject)

GalvoPager *galvo_pager_new(void);

/* Drops all prepared pages. With NULL, the page on show goes too. */
void galvo_pager_set_source(GalvoPager *self, GalvoCanvas *canvas, GalvoNotebook *notebook);

/* Asks for the page at @start_s. The next turn will probably move by @step_s. */
void galvo_pager_want(GalvoPager *self, double start_s, double step_s);

/* A page with the canvas that it was rendered for. */
typedef struct {
  GalvoCanvas *canvas;
  double start_s;
  GskRenderNode *node;
} GalvoShownPage;

/* The wanted page or, until that is ready, the one before it. NULL if there is neither. */
const GalvoShownPage *galvo_pager_get_page(GalvoPager *self);
