/* Numbers as text. Files and JSON ignore the locale; only galvo_number_show() follows it. */
#pragma once

#include <glib.h>

/* Reads one finite decimal number that has a dot or a comma as its mark. Spaces around it are
 * allowed; anything else gives FALSE. */
gboolean galvo_number_parse(const char *text, double *value);

/* Reads @option's @text into @value, unless it is NULL. A bad one is a GALVO_ERROR_USAGE. */
gboolean galvo_number_parse_option(const char *option, const char *text, double min, double max,
                                   double *value, GError **error);

/* Appends @value with a dot, at most @decimals (0-9) decimals and no trailing zeros. */
void galvo_number_append(GString *text, double value, int decimals);

/* The same, as a new string. */
char *galvo_number_format(double value, int decimals);

/* For people: as galvo_number_format(), with the locale's decimal mark. */
char *galvo_number_show(double value, int decimals);

/* A length of time as "12:41" or "3:02:07". */
char *galvo_number_show_duration(double seconds);
