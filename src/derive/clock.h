/* Times as a reader types them. */
#pragma once

#include <glib.h>

/* Gives the seconds from the first sample for "754.5" (seconds), "+12:34" (time from the start) or
 * "14:05" and "14:05:30" (the first such clock time within the record). With no @start, or where
 * no such clock time lies within @duration_s, those are read as time from the start too. */
gboolean galvo_clock_parse(GDateTime *start, double duration_s, const char *text, double *time_s,
                           GError **error);
