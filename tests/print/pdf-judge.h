/* Reads printouts back with poppler. */
#pragma once

#include <poppler.h>

#include "paper/ink.h"
#include "paper/print/printout.h"

G_DEFINE_AUTOPTR_CLEANUP_FUNC(PopplerDocument, g_object_unref)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(PopplerPage, g_object_unref)

/* Saves @printout in the running test's folder and opens it. Where GALVO_KEEP_PDFS names a folder,
 * a copy stays there to be looked at. */
PopplerDocument *galvo_test_open_printout(const GalvoPrintout *printout);

/* The text of one page, or of all for -1, with every run of white space as one space and no marks
 * of direction. */
char *galvo_test_pdf_text(PopplerDocument *document, int page);

#define galvo_assert_contains(text, part)                                                          \
  G_STMT_START                                                                                     \
  {                                                                                                \
    if (strstr((text), (part)) == NULL)                                                            \
      g_error("“%s” is not in: %s", (part), (text));                                               \
  }                                                                                                \
  G_STMT_END

/* A page rendered at ten pixels a millimetre. */
cairo_surface_t *galvo_test_pdf_render(PopplerDocument *document, int page);

/* The smallest area that holds all ink of about this colour inside @within. Its size is negative
 * if there is none. */
GalvoArea galvo_test_find_ink(cairo_surface_t *image, GalvoColour colour, GalvoArea within);
