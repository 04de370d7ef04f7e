/* One whole page of a recording, from samples to pixels. */
#pragma once

#include "paper/canvas.h"

/* Opaque pixels in Cairo's order, in rows of the canvas's width. They depend on the arguments
 * alone, never on what was drawn before. @annotations may be NULL. */
GBytes *galvo_page_render(const GalvoCanvas *canvas, double start_s, const GArray *annotations,
                          GCancellable *cancellable, GError **error);
