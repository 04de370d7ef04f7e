/* The window that shows any printout before it is printed or saved as PDF. */
#pragma once

#include "app/window.h"
#include "paper/print/printout.h"

#define GALVO_TYPE_PREVIEW galvo_preview_get_type()
G_DECLARE_FINAL_TYPE(GalvoPreview, galvo_preview, GALVO, PREVIEW, AdwWindow)

/* Opens a preview, which keeps a reference to @printout and belongs to @window. */
void galvo_preview_show(GalvoWindow *window, GalvoPrintout *printout);
