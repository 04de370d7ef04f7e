/* One signal of a file, turned back into an amplifier's counts at the replay's rate. */
#pragma once

#include "formats/recording.h"

/* Describes signal @index as an input at @rate_hz. Counts that fit 24 bits stay as the file has
 * them; other signals get a range from their first minute. */
gboolean galvo_replay_describe_input(GalvoRecording *file, guint index, double rate_hz,
                                     GalvoSignal *input, GError **error);

/* The values of frames @first to @first + @count - 1 at @rate_hz; NAN where the file has none. A
 * slower voltage is interpolated along straight lines, and any other slower signal is held. */
gboolean galvo_replay_read_input(GalvoRecording *file, guint index, double rate_hz, gint64 first,
                                 gsize count, double *values, GError **error);
