/* How reports and printed pages put settings and times into words. */
#pragma once

#include "derive/view.h"

/* "7 µV/mm · LFF 1 Hz (0.16 s) · HFF 70 Hz · Notch off · 30 mm/s". A filter that @rate_hz is too
 * low for does nothing, and is given as off. */
char *galvo_controls_describe(GalvoControls controls, double rate_hz);

/* The montage's name, and whether channels differ from the stored montage. */
char *galvo_montage_describe(const GalvoMontage *montage);

/* "2026-03-14 09:26" */
char *galvo_moment_describe(GDateTime *moment);

/* Appends @item to @list, after @separator unless it is the first. */
void galvo_list_append(GString *list, const char *separator, const char *item);
