/* Pages of traces, as vectors and at true scale. Samples are read only as each page is drawn. */
#pragma once

#include "derive/view.h"
#include "paper/print/printout.h"

typedef struct {
  GalvoRecording *recording;
  const GalvoView *view;
  GalvoSpan span;
  const GArray *annotations; /* of GalvoAnnotation in time order; NULL for the recording's own */
  const char *caption;       /* may be NULL */
  double origin_s;           /* the time from which elapsed time is counted */
} GalvoTracePrint;

/* Appends as many pages as the span needs, and further sheets for each where the channels are too
 * many for one. It keeps a reference to the recording and copies the rest. */
gboolean galvo_printout_add_traces(GalvoPrintout *printout, const GalvoTracePrint *traces,
                                   GError **error);
