/* The cells in one line of a table, and the numbers in them. */
#pragma once

#include <glib.h>

/* Cuts @line up in place and fills @cells with its cells, without quotation marks and the spaces
 * around them. A space as @separator stands for any run of spaces and tabs. Returns how many cells
 * there are up to the last that is not empty. */
guint galvo_cells_split(char *line, char separator, GPtrArray *cells);

typedef enum {
  GALVO_CELL_EMPTY,
  GALVO_CELL_MISSING, /* "NaN", "n/a" */
  GALVO_CELL_NUMBER,
  GALVO_CELL_CLOCK, /* "12:00:53.329" or "2019-05-15 12:00:53.329" */
  GALVO_CELL_TEXT,
} GalvoCellKind;

/* Sets @value to the number, to a clock's seconds since midnight or since 1970, or to NAN. @mark is
 * the file's decimal mark; the other one may then group thousands. While it is 0, either counts. */
GalvoCellKind galvo_cell_read(const char *cell, char mark, double *value);

/* Whether @cell begins with what a spreadsheet puts for a failed formula, such as "#DIV/0!". */
gboolean galvo_cell_is_error(const char *cell);

/* A clock's value as the time at the place of recording; NULL if it has no date. */
GDateTime *galvo_cell_clock_to_time(double clock_s);
