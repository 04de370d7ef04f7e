#include "acquire/narrowing.h"

#include <math.h>

static void choose_window(GalvoSignal *signal, GalvoScale wide, gint32 level)
{
  double at_min = signal->digital_min * wide.gain + wide.offset;
  double at_max = signal->digital_max * wide.gain + wide.offset;
  double lowest = floor(MIN(at_min, at_max));
  double highest = ceil(MAX(at_min, at_max));
  /* Steps finer than the amplifier's own would only waste range. */
  double half = MAX(GALVO_NARROW_WINDOW_UV, floor(fabs(wide.gain) * G_MAXINT16));
  double centre = round((level * wide.gain + wide.offset) / 1000) * 1000;

  if (highest - lowest <= 2 * half)
    return;
  centre = CLAMP(centre, lowest + half, highest - half);
  g_free(signal->unit);
  signal->unit = g_strdup("uV");
  signal->microvolts_per_unit = 1;
  signal->physical_min = centre - half;
  signal->physical_max = centre + half;
}

GalvoNarrowing galvo_narrowing_plan(GalvoSignal *signal, gint32 level)
{
  if (signal->digital_min >= G_MININT16 && signal->digital_max <= G_MAXINT16)
    return (GalvoNarrowing){0};

  GalvoScale wide = galvo_signal_get_scale(signal);
  if (signal->microvolts_per_unit > 0 && !signal->is_trigger)
    choose_window(signal, wide, level);
  signal->digital_min = -G_MAXINT16;
  signal->digital_max = G_MAXINT16;

  GalvoScale narrow = galvo_signal_get_scale(signal);
  return (GalvoNarrowing){
      .needed = TRUE,
      .is_trigger = signal->is_trigger,
      .scale = {wide.gain / narrow.gain, (wide.offset - narrow.offset) / narrow.gain},
  };
}

gsize galvo_narrowing_apply(const GalvoNarrowing *narrowing, gint32 *counts, gsize count)
{
  gsize n_clipped = 0;

  for (gsize i = 0; narrowing->needed && i < count; i++) {
    if (narrowing->is_trigger) {
      counts[i] = (gint16)(guint16)counts[i];
    } else {
      double narrow = rint(counts[i] * narrowing->scale.gain + narrowing->scale.offset);

      n_clipped += fabs(narrow) > G_MAXINT16;
      counts[i] = (gint32)CLAMP(narrow, -G_MAXINT16, G_MAXINT16);
    }
  }
  return n_clipped;
}
