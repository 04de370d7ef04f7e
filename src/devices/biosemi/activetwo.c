#include "devices/biosemi/activetwo.h"

#include <glib/gi18n.h>

enum {
  PINS_PER_CABLE = 32,
  OFFSET_LIMIT_MV = 40, /* BioSemi has an electrode beyond this seen to */
};

guint galvo_activetwo_speed_mode(guint32 status)
{
  return (status >> 17 & 7) | (status >> 21 & 1) << 3;
}

gboolean galvo_activetwo_take_step(GalvoSourceOptions *options, GalvoActiveTwoInputs *inputs,
                                   GError **error)
{
  inputs->step_nv = 31.25;
  return galvo_source_options_take_number(options, "step", 1, 1000, &inputs->step_nv, error);
}

static void add_electrode(GalvoSourceInfo *info, char *label, double step_nv)
{
  GalvoSignal *input = galvo_inputs_add_voltage(info, label, step_nv / 1000, GALVO_COUNT_MAX);

  input->transducer = g_strdup("Active electrode");
  input->prefilter = g_strdup_printf("HP:DC LP:%.0fHz", info->rate_hz / 4.9112);
}

void galvo_activetwo_describe(const GalvoActiveTwoInputs *inputs, GalvoSourceInfo *info)
{
  info->offset_limit_mv = OFFSET_LIMIT_MV;
  for (guint i = 0; i < inputs->n_electrodes; i++)
    add_electrode(info, g_strdup_printf("%c%u", 'A' + i / PINS_PER_CABLE, i % PINS_PER_CABLE + 1),
                  inputs->step_nv);
  for (guint i = 1; i <= inputs->n_externals; i++)
    add_electrode(info, g_strdup_printf("EXG%u", i), inputs->step_nv);
  for (guint i = 1; i <= inputs->n_sensors; i++)
    galvo_inputs_add_counts(info, g_strdup_printf("Sensor%u", i));
  if (inputs->has_status)
    galvo_inputs_add_counts(info, g_strdup("Status"))->is_trigger = TRUE;
}

const char *galvo_activetwo_why_not(GalvoSource *source, GalvoTestKind kind)
{
  if (kind == GALVO_TEST_IMPEDANCE)
    return _("An ActiveTwo cannot measure impedance; judge its electrodes by their offsets.");
  return _("An ActiveTwo has no test signals.");
}

void galvo_activetwo_watch(GalvoActiveTwoWatch *watch, guint32 status, GalvoFrames *frames)
{
  guint32 lines = status & GALVO_ACTIVETWO_TRIGGERS;

  watch->open_lines = watch->started ? watch->open_lines & lines : lines;
  watch->started = TRUE;
  watch->health.battery =
      status & GALVO_ACTIVETWO_BATTERY_LOW ? GALVO_HEALTH_BAD : GALVO_HEALTH_GOOD;
  watch->health.common_mode =
      status & GALVO_ACTIVETWO_CMS_IN_RANGE ? GALVO_HEALTH_GOOD : GALVO_HEALTH_BAD;

  guint32 code = lines & ~watch->open_lines;
  if (code != 0 && code != watch->code) {
    char text[32];

    /* Scripts select events by this text, so it is not translated. */
    g_snprintf(text, sizeof text, "Trigger %u", code);
    galvo_frames_add_event(frames, (gint64)frames->n_frames, 0, text);
  }
  watch->code = code;
}
