#include "session/report-wording.h"

#include <glib/gi18n.h>

#include "base/number.h"

void galvo_list_append(GString *list, const char *separator, const char *item)
{
  if (list->len > 0)
    g_string_append(list, separator);
  g_string_append(list, item);
}

static void append_setting(GString *line, const char *format, double value)
{
  g_autofree char *number = galvo_number_show(value, 3);
  g_autofree char *setting = g_strdup_printf(format, number);

  galvo_list_append(line, " · ", setting);
}

static void append_filter(GString *line, const char *on_format, const char *off, double hz,
                          double rate_hz)
{
  if (hz > 0 && hz < rate_hz / 2)
    append_setting(line, on_format, hz);
  else
    galvo_list_append(line, " · ", off);
}

char *galvo_controls_describe(GalvoControls controls, double rate_hz)
{
  GString *line = g_string_new(NULL);

  append_setting(line, _("%s µV/mm"), controls.sensitivity_uv_per_mm);
  append_filter(line, _("LFF %s Hz"), _("LFF off"), controls.lff_hz, rate_hz);
  append_filter(line, _("HFF %s Hz"), _("HFF off"), controls.hff_hz, rate_hz);
  append_filter(line, _("Notch %s Hz"), _("Notch off"), controls.notch_hz, rate_hz);
  if (controls.page_s > 0)
    append_setting(line, _("%s s a page"), controls.page_s);
  else
    append_setting(line, _("%s mm/s"), controls.speed_mm_per_s);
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
