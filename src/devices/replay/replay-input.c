#include "devices/replay/replay-input.h"

#include <math.h>

#define SURVEY_S 60.0
#define HEADROOM 4.0
#define SMALLEST_RANGE_UV 100000.0 /* steps of 0.012 µV */

enum {
  LARGEST_COUNT = (1 << 23) - 1,
  MOST_SURVEYED = 1 << 18,
};

static gboolean find_peak(GalvoRecording *file, guint index, double *peak, GError **error)
{
  double rate_hz = galvo_recording_get_signal(file, index)->rate_hz;
  gsize count = (gsize)CLAMP(SURVEY_S * rate_hz, 1, MOST_SURVEYED);
  g_autofree double *values = g_new(double, count);

  if (!galvo_recording_read(file, &index, 1, 0, count, &values, error))
    return FALSE;
  *peak = 0;
  for (gsize i = 0; i < count; i++)
    if (isfinite(values[i]))
      *peak = MAX(*peak, fabs(values[i]));
  return TRUE;
}

gboolean galvo_replay_describe_input(GalvoRecording *file, guint index, double rate_hz,
                                     GalvoSignal *input, GError **error)
{
  const GalvoSignal *signal = galvo_recording_get_signal(file, index);
  gboolean fits =
      signal->digital_min < signal->digital_max && signal->digital_min >= -LARGEST_COUNT - 1 &&
      signal->digital_max <= LARGEST_COUNT && signal->physical_min != signal->physical_max;
  double peak = 0;

  if (!fits && !find_peak(file, index, &peak, error))
    return FALSE;
  *input = galvo_signal_copy(signal);
  input->rate_hz = rate_hz;
  if (fits)
    return TRUE;

  double smallest = 1;
  if (signal->microvolts_per_unit > 0) {
    g_free(input->unit);
    input->unit = g_strdup("uV");
    input->microvolts_per_unit = 1;
    smallest = SMALLEST_RANGE_UV;
  }
  /* A power of ten is written exactly in any header. */
  double range = pow(10, ceil(log10(MAX(HEADROOM * peak, smallest))));
  input->physical_max = signal->is_trigger ? LARGEST_COUNT : range;
  input->physical_min = -input->physical_max;
  input->digital_max = LARGEST_COUNT;
  input->digital_min = -LARGEST_COUNT;
  return TRUE;
}

gboolean galvo_replay_read_input(GalvoRecording *file, guint index, double rate_hz, gint64 first,
                                 gsize count, double *values, GError **error)
{
  const GalvoSignal *signal = galvo_recording_get_signal(file, index);

  if (signal->rate_hz == rate_hz)
    return galvo_recording_read(file, &index, 1, first, count, &values, error);

  double step = signal->rate_hz / rate_hz;
  gint64 own_first = (gint64)floor((double)first * step);
  gsize own_count = (gsize)ceil((double)count * step) + 3;
  g_autofree double *own = g_new(double, own_count);

  if (!galvo_recording_read(file, &index, 1, own_first, own_count, &own, error))
    return FALSE;
  for (gsize i = 0; i < count; i++) {
    double position = (double)(first + (gint64)i) * step - (double)own_first;
    gsize before = (gsize)(position + 1e-6);

    values[i] = own[before];
    if (signal->microvolts_per_unit > 0 && !signal->is_trigger && !isnan(own[before + 1]))
      values[i] += (own[before + 1] - own[before]) * (position - (double)before);
  }
  return TRUE;
}
