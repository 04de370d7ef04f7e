/* Traces as vector lines. Where samples lie closer than a printer can show, the lowest and the
 * highest of each tenth of a millimetre are kept at their own times, so no spike is lost. */
#pragma once

#include "derive/stream.h"
#include "paper/scenery.h"

/* Strokes every lane of @scene from its start up to @end_s. */
gboolean galvo_trace_lines_draw(cairo_t *cr, const GalvoScene *scene, GalvoStream *stream,
                                double end_s, GError **error);
