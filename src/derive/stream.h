/* A recording's channels as a view asks for them: derived, brought to one rate and filtered. The
 * screen, print, export and the studies all read through this. One thread uses a stream at a time.
 *
 * A channel with a problem, and any channel in a gap or a switch, reads as NAN. The master filters
 * act on voltages only, and one at or above half the rate is left out. */
#pragma once

#include "derive/view.h"
#include "formats/recording.h"
#include "montage/derivation.h"
#include "signal/filter.h"

typedef struct GalvoStream GalvoStream;

/* Starts at sample 0. It keeps a reference to @recording and needs @view no longer. */
GalvoStream *galvo_stream_new(GalvoRecording *recording, const GalvoView *view);
void galvo_stream_free(GalvoStream *stream);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoStream, galvo_stream_free)

GalvoDerivation *galvo_stream_get_derivation(const GalvoStream *stream);

/* The rate of the fastest signal in use. Always above zero. */
double galvo_stream_get_rate_hz(const GalvoStream *stream);

/* How many samples there are now; a live recording has more later. */
gint64 galvo_stream_count_samples(const GalvoStream *stream);
gint64 galvo_stream_tell(const GalvoStream *stream);

/* Moves to @sample, settling the filters on what comes before it. What is then read depends on
 * @sample alone, never on where the stream was. */
gboolean galvo_stream_seek(GalvoStream *stream, gint64 sample, GError **error);

/* The next @count samples of every channel. */
gboolean galvo_stream_read(GalvoStream *stream, gsize count, double *const *rows, GError **error);

/* Brings every trace to its baseline at the next sample, until the next seek. */
void galvo_stream_reset(GalvoStream *stream);

/* The filters that a stream at @rate_hz runs on @channel. */
GalvoFilterDesign galvo_stream_design_filter(const GalvoDerivedChannel *channel,
                                             const GalvoControls *controls, double rate_hz);
