/* What drawn widgets need to know of the screen. */
#pragma once

#include <adwaita.h>

#include "paper/ink.h"

/* For the present style: light or dark, with or without high contrast. */
const GalvoPalette *galvo_screen_get_palette(void);

/* Redraws @widget whenever that style changes. */
void galvo_screen_follow_style(GtkWidget *widget);

/* The size of @widget's text in its own pixels, which grows with Large Text. */
double galvo_screen_get_font_size(GtkWidget *widget);

/* Widget pixels in a millimetre, going by what @widget's monitor reports. */
double galvo_screen_get_monitor_pixels_per_mm(GtkWidget *widget);

GdkRGBA galvo_screen_rgba(GalvoColour colour, double alpha);
