#include "app/print/print-span.h"

#include <math.h>

GalvoSpan galvo_print_span_find(GalvoConsole *console, GalvoPrintExtent extent)
{
  GalvoLiveSession *live = galvo_console_get_live(console);
  double end_s = galvo_recording_get_duration_s(galvo_console_get_recording(console));
  GalvoSpan span = galvo_console_get_page(console);
  GalvoSpan selection;

  /* The odd part of a second at the screen's edge would often take a sheet of its own. */
  if (span.duration_s > 4)
    span.duration_s = floor(span.duration_s + 1e-6);
  /* A sweep shows the last page's worth of time, wherever its pen is. */
  if (live != NULL && galvo_console_is_following(console))
    span.onset_s = end_s - span.duration_s;
  if (extent == GALVO_PRINT_WHOLE)
    span = (GalvoSpan){live != NULL ? fmax(0, galvo_live_session_get_origin_s(live)) : 0, end_s};
  else if (extent == GALVO_PRINT_SHOWN && galvo_console_get_selection(console, &selection) &&
           selection.duration_s > 0)
    span = selection;

  double start_s = fmax(span.onset_s, 0);
  return (GalvoSpan){start_s, fmin(span.onset_s + span.duration_s, end_s) - start_s};
}
