/* Shows one page of a printout. The page is drawn on a thread, so a run's traces keep moving. It
 * emits "failed" with a GError where a page cannot be drawn. */
#pragma once

#include <gtk/gtk.h>

#include "paper/print/printout.h"

#define GALVO_TYPE_SHEET_VIEW galvo_sheet_view_get_type()
G_DECLARE_FINAL_TYPE(GalvoSheetView, galvo_sheet_view, GALVO, SHEET_VIEW, GtkDrawingArea)

/* Enlarged, the sheet asks for room enough to be read; otherwise it fits the room it gets. */
void galvo_sheet_view_show(GalvoSheetView *self, GalvoPrintout *printout, guint page,
                           gboolean enlarged);
