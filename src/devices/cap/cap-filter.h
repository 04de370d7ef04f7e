/* Turns the cap's modulator bits into samples: a third-order comb that keeps one value in 16, then
 * a linear-phase low-pass that keeps one in 4. Sample n is centred on tick 64 n, so the filter
 * shifts nothing in time. */
#pragma once

#include <glib.h>

typedef struct GalvoCapFilter GalvoCapFilter;

/* For samples of @bits (12 or 16) bits. It expects tick 0 first. */
GalvoCapFilter *galvo_cap_filter_new(guint n_chips, guint bits);
void galvo_cap_filter_free(GalvoCapFilter *filter);

/* Forgets the past, and expects @tick next. */
void galvo_cap_filter_restart(GalvoCapFilter *filter, guint64 tick);

/* Takes one tick's packets. Each sample that this makes ready must be taken before the next. */
void galvo_cap_filter_push(GalvoCapFilter *filter, const guint8 *packets);

/* The samples before this one have all the ticks that they depend on. */
guint64 galvo_cap_filter_count_ready(const GalvoCapFilter *filter);

/* Whether it has had too few ticks since the restart to give any sample. */
gboolean galvo_cap_filter_is_empty(const GalvoCapFilter *filter);

/* Writes one count for each channel. Beyond the ticks that it was given, the signal is taken to go
 * on as its mirror image through the end point, which keeps both its level and its slope. */
void galvo_cap_filter_take(const GalvoCapFilter *filter, guint64 sample, gint32 *counts);
