#include "acquire/ring.h"

#include <stdatomic.h>

/* The writer raises @claimed, stores the samples, then raises @written. A reader that saw a sample
 * of a later lap is thereby sure to see its claim too, and throws the sample away. Samples are
 * atomic so that this race is a defined one; on x86 these are ordinary loads and stores. */
struct GalvoRing {
  guint n_inputs;
  gsize capacity;
  gsize stride;
  _Atomic gint32 *samples; /* a row for each input */
  _Atomic gint64 claimed, written;
};

enum {
  SAMPLES_PER_CACHE_LINE = 16
};

GalvoRing *galvo_ring_new(guint n_inputs, gsize capacity)
{
  /* An odd number of cache lines keeps the rows from competing for the same cache sets. */
  gsize stride = ((capacity / SAMPLES_PER_CACHE_LINE + 1) | 1) * SAMPLES_PER_CACHE_LINE;
  void *memory = g_try_malloc_n(stride, n_inputs * sizeof(gint32));

  if (memory == NULL)
    return NULL;
  /* Touching every page now spares the writer the page faults. */
  memset(memory, 0xff, stride * n_inputs * sizeof(gint32));

  GalvoRing *ring = g_new0(GalvoRing, 1);
  ring->n_inputs = n_inputs;
  ring->capacity = capacity;
  ring->stride = stride;
  ring->samples = memory;
  return ring;
}

void galvo_ring_free(GalvoRing *ring)
{
  g_free((void *)ring->samples);
  g_free(ring);
}

gsize galvo_ring_get_capacity(const GalvoRing *ring)
{
  return ring->capacity;
}

void galvo_ring_write(GalvoRing *ring, const gint32 *counts, guint64 n_frames)
{
  const gsize capacity = ring->capacity;
  const gsize n_inputs = ring->n_inputs;
  gint64 first = atomic_load_explicit(&ring->written, memory_order_relaxed);
  gint64 end = first + (gint64)n_frames;
  guint64 skipped = n_frames - MIN(n_frames, capacity);
  gsize first_slot = ((guint64)first + skipped) % capacity;

  atomic_store_explicit(&ring->claimed, end, memory_order_relaxed);
  for (gsize input = 0; input < n_inputs; input++) {
    _Atomic gint32 *row = ring->samples + input * ring->stride;
    gsize slot = first_slot;

    for (guint64 i = skipped; i < n_frames; i++) {
      gint32 count = counts != NULL ? counts[i * n_inputs + input] : GALVO_NO_COUNT;

      atomic_store_explicit(&row[slot], count, memory_order_release);
      if (++slot == capacity)
        slot = 0;
    }
  }
  atomic_store_explicit(&ring->written, end, memory_order_release);
}

gint64 galvo_ring_count(const GalvoRing *ring)
{
  return atomic_load_explicit(&ring->written, memory_order_acquire);
}

gint64 galvo_ring_oldest(const GalvoRing *ring)
{
  gint64 claimed = atomic_load_explicit(&ring->claimed, memory_order_acquire);

  return MAX(claimed - (gint64)ring->capacity, 0);
}

gboolean galvo_ring_read(const GalvoRing *ring, guint input, gint64 first, gsize count,
                         gint32 *counts)
{
  const _Atomic gint32 *row = ring->samples + input * ring->stride;
  const gsize capacity = ring->capacity;
  gint64 end = first + (gint64)count;
  gint64 written = galvo_ring_count(ring);
  gint64 held_end = CLAMP(written, first, end);
  gint64 held_first = MAX(MAX(written - (gint64)capacity, 0), first);
  gsize slot = (gsize)held_first % capacity;

  for (gint64 i = held_first; i < held_end; i++) {
    counts[i - first] = atomic_load_explicit(&row[slot], memory_order_acquire);
    if (++slot == capacity)
      slot = 0;
  }

  gint64 oldest = galvo_ring_oldest(ring);
  for (gint64 i = first; i < MIN(oldest, end); i++)
    counts[i - first] = GALVO_NO_COUNT;
  for (gint64 i = held_end; i < end; i++)
    counts[i - first] = GALVO_NO_COUNT;
  return MAX(first, 0) >= MIN(oldest, end);
}
