/* Users' text on its way into and out of files. */
#pragma once

#include <glib.h>

/* @bytes as UTF-8: unchanged if they are valid UTF-8, else read as Windows-1252. The text ends at
 * @length or at the first NUL. */
char *galvo_text_decode(const char *bytes, gsize length);

/* "UTF-16LE" or "UTF-16BE" if a file that begins with @bytes is in one of them, else NULL. It shows
 * by its mark or by the zero in its first letter. */
const char *galvo_text_find_wide_encoding(const char *bytes, gsize size);

/* A key for searching that ignores letter case and accents. */
char *galvo_text_fold(const char *text);

/* Appends one cell of a table whose cells @separator divides. It is quoted where needed, and an
 * apostrophe goes before anything that a spreadsheet would run as a formula. */
void galvo_text_append_cell(GString *row, const char *text, char separator);
