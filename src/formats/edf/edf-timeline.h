/* Where a file's records lie in time. */
#pragma once

#include "formats/edf/edf-header.h"

/* Records that follow each other without a gap. */
typedef struct {
  gint64 first_record;
  gint64 n_records;
  double onset_s; /* from the first sample */
} GalvoEdfSegment;

typedef struct {
  double origin_s; /* the first sample's time on the annotations' clock */
  double duration_s;
  GArray *segments; /* of GalvoEdfSegment, in time order */
} GalvoEdfTimeline;

/* Reads only a few records for each gap, however long the file is. */
gboolean galvo_edf_timeline_read(GalvoEdfTimeline *timeline, const GalvoEdfFile *file,
                                 GPtrArray *warnings, GError **error);

/* The index, on the recording's axis, of @segment's first sample at @rate_hz. */
gint64 galvo_edf_segment_first_sample(const GalvoEdfSegment *segment, double rate_hz);
