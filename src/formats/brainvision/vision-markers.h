/* BrainVision's marker file, .vmrk, which also says when each segment began. */
#pragma once

#include "formats/frame-recording.h"

/* Lays the @n_frames frames that begin at byte @offset on the time axis, finishes @recording and
 * annotates it. @path is NULL if there is no marker file. */
gboolean galvo_vision_markers_apply(const char *path, GalvoFrameRecording *recording,
                                    double rate_hz, gint64 n_frames, gint64 offset, GError **error);
