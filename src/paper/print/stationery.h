/* The clinic's paper and letterhead. */
#pragma once

#include <glib.h>

typedef enum {
  GALVO_PAPER_A4,
  GALVO_PAPER_LETTER,
} GalvoPaper;

typedef enum {
  GALVO_PORTRAIT,
  GALVO_LANDSCAPE,
} GalvoOrientation;

typedef struct {
  double width_mm, height_mm;
} GalvoSheetSize;

GalvoSheetSize galvo_paper_get_size(GalvoPaper paper, GalvoOrientation orientation);

/* "a4" or "letter", in any letter case. Anything else is a GALVO_ERROR_USAGE. */
gboolean galvo_paper_parse(const char *name, GalvoPaper *paper, GError **error);

typedef struct {
  GalvoPaper paper;
  char *letterhead; /* the clinic's name, then lines of its address; may be NULL */
} GalvoStationery;

/* As the preferences have it. */
GalvoStationery galvo_stationery_load(void);

void galvo_stationery_clear(GalvoStationery *stationery);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(GalvoStationery, galvo_stationery_clear)
