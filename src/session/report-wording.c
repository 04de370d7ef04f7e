#include "session/report-wording.h"

#include <glib/gi18n.h>

#include "derive/steps.h"

void galvo_list_append(GString *list, const char *separator, const char *item)
{
  if (list->len > 0)
    g_string_append(list, separator);
  g_string_append(list, item);
}

char *galvo_controls_describe(GalvoControls controls, double rate_hz)
{
  const GalvoControl shown[] = {GALVO_CONTROL_SENSITIVITY, GALVO_CONTROL_LFF, GALVO_CONTROL_HFF,
                                GALVO_CONTROL_NOTCH,
                                controls.page_s > 0 ? GALVO_CONTROL_PAGE : GALVO_CONTROL_SPEED};
  double *corners_hz[] = {&controls.lff_hz, &controls.hff_hz, &controls.notch_hz};
  GString *line = g_string_new(NULL);

  for (gsize i = 0; i < G_N_ELEMENTS(corners_hz); i++)
    if (*corners_hz[i] >= rate_hz / 2)
      *corners_hz[i] = 0;
  for (gsize i = 0; i < G_N_ELEMENTS(shown); i++) {
    g_autofree char *setting =
        galvo_control_describe(shown[i], galvo_controls_get(&controls, shown[i]));
    galvo_list_append(line, " · ", setting);
  }
  if (controls.pen_limiter)
    galvo_list_append(line, " · ", _("Pen limiter on"));
  return g_string_free(line, FALSE);
}

char *galvo_montage_describe(const GalvoMontage *montage)
{
  for (guint i = 0; i < montage->channels->len; i++)
    if (g_array_index(montage->channels, GalvoChannel, i).overrides != GALVO_OVERRIDE_NONE)
      return g_strdup_printf(_("%s, with overrides"), montage->name);
  return g_strdup(montage->name);
}

char *galvo_moment_describe(GDateTime *moment)
{
  return g_date_time_format(moment, "%Y-%m-%d %H:%M");
}
