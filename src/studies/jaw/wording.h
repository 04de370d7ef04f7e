/* A result as tables and sentences, the same for the screen, the print and the terminal. They give
 * measurements and never a diagnosis. */
#pragma once

#include "studies/jaw/result.h"

typedef struct {
  GStrv cells;
  gboolean minor; /* it belongs to the row above: the earlier visit's figures */
} GalvoJawRow;

typedef struct {
  const char *title;
  GArray *rows; /* of GalvoJawRow, all of one length; the first holds the columns' titles */
} GalvoJawTable;

/* Of GalvoJawTable: the indices, the muscles and the entries, less those that would be empty.
 * @earlier may be NULL. */
GArray *galvo_jaw_list_tables(const GalvoJawResult *result, const GalvoJawResult *earlier);

/* What could not be measured, and why. */
GStrv galvo_jaw_list_warnings(const GalvoJawResult *result, const GalvoJawResult *earlier);

/* How it was measured: the band, the notch and what the indices are of. */
GStrv galvo_jaw_list_methods(const GalvoJawResult *result);

/* With all its decimals, so that columns line up; a dash for NAN. */
char *galvo_jaw_show_number(double value, int decimals);

/* "2024-03-01 14:05", or a word for a test without a date. */
char *galvo_jaw_show_date(const GalvoJawResult *result);

/* A few words for a site that has no figures: "railed". NULL for one that has. */
const char *galvo_jaw_state_get_title(GalvoJawState state);
