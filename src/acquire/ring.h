/* The newest frames of a source, for one writer and any number of readers. The writer takes no
 * lock, allocates nothing and never waits. Each reader keeps its own cursor, a frame number counted
 * from the start, and learns when the writer has overtaken it. */
#pragma once

#include <glib.h>

/* The count of a sample that is not there. Real counts fit 24 bits. */
#define GALVO_NO_COUNT G_MININT32

typedef struct GalvoRing GalvoRing;

/* NULL if there is not enough memory. */
GalvoRing *galvo_ring_new(guint n_inputs, gsize capacity);
void galvo_ring_free(GalvoRing *ring);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoRing, galvo_ring_free)

gsize galvo_ring_get_capacity(const GalvoRing *ring);

/* For the writer. @counts is frame after frame; NULL appends frames of GALVO_NO_COUNT. */
void galvo_ring_write(GalvoRing *ring, const gint32 *counts, guint64 n_frames);

/* How many frames were ever written. */
gint64 galvo_ring_count(const GalvoRing *ring);

/* The oldest frame that is still held. */
gint64 galvo_ring_oldest(const GalvoRing *ring);

/* Copies @count samples of one input, with GALVO_NO_COUNT for those that the ring does not hold.
 * FALSE if some had been overwritten. */
gboolean galvo_ring_read(const GalvoRing *ring, guint input, gint64 first, gsize count,
                         gint32 *counts);
