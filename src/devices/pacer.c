#include "devices/pacer.h"

#include <math.h>

/* Short enough for sound to follow the signal, long enough for waking up to cost little. */
#define DELIVERY_S 0.004

GalvoPacer galvo_pacer_start(double rate_hz)
{
  return (GalvoPacer){.rate_hz = rate_hz, .start_us = g_get_monotonic_time()};
}

gsize galvo_pacer_take(GalvoPacer *pacer, gsize capacity, guint timeout_ms)
{
  double batch = CLAMP(floor(DELIVERY_S * pacer->rate_hz), 1, (double)capacity);
  double due_us = ceil(((double)pacer->n_taken + batch) / pacer->rate_hz * G_USEC_PER_SEC);
  double wait_us = due_us - (double)(g_get_monotonic_time() - pacer->start_us);

  if (wait_us > 0)
    g_usleep((gulong)MIN(wait_us, timeout_ms * 1000.0));

  double elapsed_s = (double)(g_get_monotonic_time() - pacer->start_us) / G_USEC_PER_SEC;
  double due = floor(elapsed_s * pacer->rate_hz) - (double)pacer->n_taken;
  gsize count = (gsize)CLAMP(due, 0, (double)capacity);

  pacer->n_taken += count;
  return count;
}
