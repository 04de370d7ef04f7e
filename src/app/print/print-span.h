/* The part of the open recording that is printed or attached to a report. */
#pragma once

#include "app/console.h"

typedef enum {
  GALVO_PRINT_SHOWN, /* the selection if there is one, else the page */
  GALVO_PRINT_WHOLE,
} GalvoPrintExtent;

/* Cut off at the recording's ends, so it may be empty. */
GalvoSpan galvo_print_span_find(GalvoConsole *console, GalvoPrintExtent extent);
