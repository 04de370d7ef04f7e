/* The curves of a jaw test, for screen and paper: a plot for each site, left beside right. */
#pragma once

#include "paper/plot.h"
#include "studies/jaw/result.h"

GalvoColour galvo_jaw_site_get_colour(GalvoJawSite site, const GalvoPalette *palette);

/* How many rows of plots there are. */
guint galvo_jaw_curves_count_rows(const GalvoJawResult *result);

/* @earlier, which may be NULL, is drawn behind, moved so that the first onsets meet. */
void galvo_jaw_curves_draw(cairo_t *cr, const GalvoPalette *palette, double font_size,
                           GalvoPlotBox box, const GalvoJawResult *result,
                           const GalvoJawResult *earlier);
