#include <glib/gi18n.h>

#include "base/error.h"
#include "store/rows.h"

#define EARLIEST_YEAR 1850

static int get_number(const GMatchInfo *match, int group)
{
  g_autofree char *digits = g_match_info_fetch(match, group);

  return (int)g_ascii_strtoll(digits, NULL, 10);
}

/* Returns how many it added. */
static guint add_reading(GDate *date, int year, int month, int day)
{
  if (month > 12 || !g_date_valid_dmy((GDateDay)day, month, (GDateYear)year))
    return 0;
  g_date_clear(date, 1);
  g_date_set_dmy(date, (GDateDay)day, month, (GDateYear)year);
  return 1;
}

guint galvo_date_list_readings(const char *text, GDate readings[2])
{
  g_autoptr(GRegex) regex = g_regex_new("^\\s*(?|([0-9]{4})([-./ ])([0-9]{1,2})\\2([0-9]{1,2})|"
                                        "([0-9]{4})()([0-9]{2})([0-9]{2})|"
                                        "([0-9]{1,2})([-./ ]) ?([0-9]{1,2})\\2 ?([0-9]{4}))\\s*$",
                                        G_REGEX_RAW, 0, NULL);
  g_autoptr(GMatchInfo) match = NULL;
  if (!g_regex_match(regex, text, 0, &match))
    return 0;

  g_autofree char *mark = g_match_info_fetch(match, 2);
  int first = get_number(match, 1);
  int middle = get_number(match, 3);
  int last = get_number(match, 4);
  if (first > 99)
    return add_reading(readings, first, middle, last);

  /* Nobody puts the month first with dots. */
  guint count = last > 99 ? add_reading(readings, last, middle, first) : 0;
  if (last > 99 && *mark != '.' && first != middle)
    count += add_reading(readings + count, last, first, middle);
  return count;
}

gboolean galvo_birth_date_parse(const char *text, GDate *date, GError **error)
{
  GDate readings[2];
  GDate today;

  g_date_clear(date, 1);
  if (text[strspn(text, " ")] == '\0')
    return TRUE;

  guint count = galvo_date_list_readings(text, readings);
  if (count == 0 || g_date_get_year(readings) < EARLIEST_YEAR)
    return galvo_fail(error, GALVO_ERROR_USAGE,
                      _("Type the birth date as year-month-day, such as 1980-02-29"));
  if (count > 1)
    return galvo_fail(error, GALVO_ERROR_USAGE,
                      _("Day and month could be either way round; type year-month-day"));

  g_date_clear(&today, 1);
  g_date_set_time_t(&today, time(NULL));
  if (g_date_compare(readings, &today) > 0)
    return galvo_fail(error, GALVO_ERROR_USAGE, _("The birth date lies in the future"));
  *date = readings[0];
  return TRUE;
}
