/* The content of an annotation signal: lists of the form "+onset[<21>duration]<20>text<20>...<0>",
 * which the standard calls TALs. */
#pragma once

#include "formats/annotation.h"

/* Galvo's own marks. MNE leaves out any span whose text begins as the first one does. */
#define GALVO_EDF_PADDING_TEXT "BAD_ACQ_SKIP (Galvo: no data)"
#define GALVO_EDF_END_TEXT "Recording ends (Galvo)"

/* In Galvo's files, a text too long for one record goes on in a note with the same times. This
 * ends the one part and begins the next. */
#define GALVO_EDF_CONTINUED "⋯"

/* In Galvo's files this stands for a line feed, since MNE drops a note that has one. */
#define GALVO_EDF_LINE_BREAK "\u2028"

/* Between a text and the label of the channel that it is about. */
#define GALVO_EDF_CHANNEL_SEPARATOR "@@"

gboolean galvo_edf_is_note_label(const char *label);

/* The time of the first list in @bytes, or NAN. */
double galvo_edf_parse_record_onset(const char *bytes, gsize size);

/* Appends the notes of the one list in @bytes, which is without its NUL, until @annotations holds
 * @most. FALSE if it is malformed. */
gboolean galvo_edf_parse_list(const char *bytes, gsize size, guint most, GArray *annotations);

/* Appends one list with one text. Times are whole steps of 100 ns, so that none picks up a rounding
 * error on its way to text. */
void galvo_edf_append_list(GString *out, gint64 onset_ticks, gint64 duration_ticks,
                           const char *text);
#define GALVO_EDF_TICKS_PER_S 10000000
