#include "derive/clock.h"

#include <glib/gi18n.h>
#include <math.h>

#include "base/error.h"
#include "base/number.h"

static const double DAY_S = 86400;

/* Reads fields divided by colons as a number in base sixty. */
static gboolean parse_fields(const char *text, double *value, guint *n_fields)
{
  g_auto(GStrv) fields = g_strsplit(text, ":", 4);

  *value = 0;
  for (*n_fields = 0; fields[*n_fields] != NULL; ++*n_fields) {
    double field = 0;
    if (!galvo_number_parse(fields[*n_fields], &field) || field < 0 ||
        (*n_fields > 0 && field >= 60))
      return FALSE;
    *value = *value * 60 + field;
  }
  return *n_fields >= 1 && *n_fields <= 3;
}

static double until_clock_time(GDateTime *start, double time_of_day_s)
{
  double start_s = g_date_time_get_hour(start) * 3600.0 + g_date_time_get_minute(start) * 60.0 +
                   g_date_time_get_seconds(start);

  /* The second in which the record starts counts as within it. */
  return MAX(fmod(time_of_day_s - floor(start_s) + DAY_S, DAY_S) - fmod(start_s, 1), 0);
}

gboolean galvo_clock_parse(GDateTime *start, double duration_s, const char *text, double *time_s,
                           GError **error)
{
  guint n_fields = 0;
  double value = 0;

  if (!parse_fields(text, &value, &n_fields))
    return galvo_fail(error, GALVO_ERROR_USAGE,
                      _("“%s” is no time. Type seconds, a clock time such as 14:05:30, or a time "
                        "from the start such as +12:30."),
                      text);

  double time_of_day_s = n_fields == 2 ? value * 60 : value;
  gboolean by_clock = start != NULL && n_fields > 1 && strchr(text, '+') == NULL &&
                      time_of_day_s < DAY_S && until_clock_time(start, time_of_day_s) < duration_s;
  *time_s = by_clock ? until_clock_time(start, time_of_day_s) : value;
  return *time_s <= duration_s ||
         galvo_fail(error, GALVO_ERROR_NOT_FOUND, _("%s is not within this record"), text);
}
