/* What only a pass through every record of a file can tell. */
#pragma once

#include "formats/edf/edf-timeline.h"

typedef struct {
  GArray *annotations; /* with an event for each trigger code */
  GArray *padding;     /* of GalvoSpan, in order and apart */
  GPtrArray *warnings;
} GalvoEdfEvents;

/* What cannot be read is left out, with a warning. */
GalvoEdfEvents *galvo_edf_events_read(const GalvoEdfFile *file, const GalvoEdfTimeline *timeline,
                                      const GArray *signals);
void galvo_edf_events_free(GalvoEdfEvents *events);
