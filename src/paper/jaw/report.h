/* The printed report of jaw tests. */
#pragma once

#include "paper/print/printout.h"
#include "studies/jaw/result.h"

/* Adds one test, from a new page on. @earlier may be NULL. */
void galvo_printout_add_jaw_test(GalvoPrintout *printout, GalvoJawResult *result,
                                 GalvoJawResult *earlier);
