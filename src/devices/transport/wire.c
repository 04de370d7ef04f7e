#include "devices/transport/wire.h"

gboolean galvo_frames_make_way(GalvoFrames *frames, GalvoLoss *loss)
{
  if (loss->n_frames == 0 && !loss->unsure)
    return frames->n_frames < frames->capacity;
  if (frames->n_frames > 0 || frames->n_events > 0)
    return FALSE;

  frames->lost_before += loss->n_frames;
  if (loss->unsure)
    frames->counter_cycle = 1;
  *loss = (GalvoLoss){0};
  return TRUE;
}

static GalvoSignal *add_input(GalvoSourceInfo *info, char *label, const char *unit, double step,
                              gint32 limit)
{
  GalvoSignal input = {
      .label = label,
      .unit = g_strdup(unit),
      .microvolts_per_unit = galvo_unit_microvolts(unit),
      .rate_hz = info->rate_hz,
      .physical_min = (-limit - 1) * step,
      .physical_max = limit * step,
      .digital_min = -limit - 1,
      .digital_max = limit,
  };

  g_array_append_val(info->inputs, input);
  return &g_array_index(info->inputs, GalvoSignal, info->inputs->len - 1);
}

GalvoSignal *galvo_inputs_add_voltage(GalvoSourceInfo *info, char *label, double step_uv,
                                      gint32 limit)
{
  return add_input(info, label, "uV", step_uv, limit);
}

GalvoSignal *galvo_inputs_add_counts(GalvoSourceInfo *info, char *label)
{
  return add_input(info, label, "", 1, GALVO_COUNT_MAX);
}
