#include <pthread.h>

#include "acquire/ring.h"
#include "support/support.h"

enum {
  N_INPUTS = 3,
  CAPACITY = 100,
  N_RACED_FRAMES = 200000,
};

static gint32 count_of(gint64 frame, guint input)
{
  return (gint32)(frame * N_INPUTS + input);
}

static void write_frames(GalvoRing *ring, gsize n_frames)
{
  g_autofree gint32 *counts = g_new(gint32, n_frames * N_INPUTS);
  gint64 first = galvo_ring_count(ring);

  for (gsize i = 0; i < n_frames * N_INPUTS; i++)
    counts[i] = count_of(first, 0) + (gint32)i;
  galvo_ring_write(ring, counts, n_frames);
}

/* Any window, at any fill, holds exactly the frames that a plain list would say. */
static void test_windows(void)
{
  g_autoptr(GalvoRing) ring = galvo_ring_new(N_INPUTS, CAPACITY);
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  gint32 counts[300];

  for (int round = 0; round < 2000; round++) {
    write_frames(ring, (gsize)g_rand_int_range(random, 0, round % 50 == 49 ? 250 : 20));

    gint64 written = galvo_ring_count(ring);
    gint64 first = written + g_rand_int_range(random, -200, 20);
    gint32 count = g_rand_int_range(random, 0, (gint32)G_N_ELEMENTS(counts));
    guint input = (guint)round % N_INPUTS;
    gboolean intact = galvo_ring_read(ring, input, first, (gsize)count, counts);
    gboolean overwritten = FALSE;

    for (gint64 frame = first; frame < first + count; frame++) {
      gboolean held = frame >= 0 && frame < written && frame >= written - CAPACITY;

      overwritten |= frame >= 0 && frame < written - CAPACITY;
      g_assert_cmpint(counts[frame - first], ==, held ? count_of(frame, input) : GALVO_NO_COUNT);
    }
    g_assert_cmpint(intact, ==, !overwritten);
  }
}

static void test_long_loss(void)
{
  g_autoptr(GalvoRing) ring = galvo_ring_new(N_INPUTS, CAPACITY);
  const gint64 lost = G_GINT64_CONSTANT(5000000000);
  const gint32 frame[N_INPUTS] = {7, 8, 9};
  gint32 counts[2];

  write_frames(ring, 60);
  galvo_ring_write(ring, NULL, (guint64)lost);
  galvo_ring_write(ring, frame, 1);
  g_assert_cmpint(galvo_ring_count(ring), ==, lost + 61);
  g_assert_true(galvo_ring_read(ring, 2, lost + 59, 2, counts));
  g_assert_cmpint(counts[0], ==, GALVO_NO_COUNT);
  g_assert_cmpint(counts[1], ==, 9);
}

/* Reads where the writer is about to overwrite. */
static void *chase(void *data)
{
  const GalvoRing *ring = data;
  gint32 counts[CAPACITY];
  gint64 written;

  do {
    written = galvo_ring_count(ring);

    gint64 first = MAX(written - CAPACITY, 0);
    gboolean intact = galvo_ring_read(ring, 1, first, (gsize)(written - first), counts);
    for (gint64 frame = first; frame < written; frame++)
      if (intact || counts[frame - first] != GALVO_NO_COUNT)
        g_assert_cmpint(counts[frame - first], ==, count_of(frame, 1));
  } while (written < N_RACED_FRAMES);
  return NULL;
}

static void test_overtaken_readers(void)
{
  g_autoptr(GalvoRing) ring = galvo_ring_new(N_INPUTS, CAPACITY);
  pthread_t readers[2];

  for (gsize i = 0; i < G_N_ELEMENTS(readers); i++)
    g_assert_cmpint(pthread_create(&readers[i], NULL, chase, ring), ==, 0);
  while (galvo_ring_count(ring) < N_RACED_FRAMES)
    write_frames(ring, 7);
  for (gsize i = 0; i < G_N_ELEMENTS(readers); i++)
    pthread_join(readers[i], NULL);
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/ring/windows", test_windows);
  g_test_add_func("/ring/long-loss", test_long_loss);
  g_test_add_func("/ring/overtaken-readers", test_overtaken_readers);
  return g_test_run();
}
