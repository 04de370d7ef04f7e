#include "base/number.h"

#include <glib/gi18n.h>
#include <langinfo.h>
#include <math.h>
#include <string.h>

#include "base/error.h"

gboolean galvo_number_parse(const char *text, double *value)
{
  char copy[64];
  char *end = NULL;

  if (g_strlcpy(copy, text, sizeof copy) >= sizeof copy)
    return FALSE;
  g_strdelimit(g_strstrip(copy), ",", '.');
  if (copy[strspn(copy, "+-.0123456789eE")] != '\0')
    return FALSE;

  double parsed = g_ascii_strtod(copy, &end);
  if (end == copy || *end != '\0' || !isfinite(parsed))
    return FALSE;
  *value = parsed;
  return TRUE;
}

gboolean galvo_number_parse_option(const char *option, const char *text, double min, double max,
                                   double *value, GError **error)
{
  double number = 0;

  if (text == NULL)
    return TRUE;
  if (!galvo_number_parse(text, &number) || number < min || number > max) {
    g_autofree char *low = galvo_number_format(min, 6);
    g_autofree char *high = galvo_number_format(max, 6);
    return galvo_fail(error, GALVO_ERROR_USAGE, _("%s takes a number from %s to %s, not “%s”"),
                      option, low, high, text);
  }
  *value = number;
  return TRUE;
}

void galvo_number_append(GString *text, double value, int decimals)
{
  static const double powers[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};
  char digits[G_ASCII_DTOSTR_BUF_SIZE];

  g_return_if_fail(decimals >= 0 && decimals < (int)G_N_ELEMENTS(powers));

  double scaled = fabs(value) * powers[decimals];
  if (!(scaled < 9e18)) {
    g_string_append(text, g_ascii_dtostr(digits, sizeof digits, value));
    return;
  }

  /* Exports call this for every sample, and printf would take most of their time. */
  guint64 whole = (guint64)llrint(scaled);
  gboolean negative = value < 0 && whole != 0;
  char *end = digits + sizeof digits;
  char *start = end;

  for (; decimals > 0 && whole % 10 == 0; decimals--)
    whole /= 10;
  for (int place = 0; whole != 0 || place <= decimals; place++, whole /= 10) {
    if (place == decimals && decimals > 0)
      *--start = '.';
    *--start = (char)('0' + whole % 10);
  }
  if (negative)
    *--start = '-';
  g_string_append_len(text, start, end - start);
}

char *galvo_number_format(double value, int decimals)
{
  GString *text = g_string_new(NULL);

  galvo_number_append(text, value, decimals);
  return g_string_free(text, FALSE);
}

char *galvo_number_show(double value, int decimals)
{
  GString *text = g_string_new(NULL);

  galvo_number_append(text, value, decimals);
  g_string_replace(text, ".", nl_langinfo(RADIXCHAR), 1);
  return g_string_free(text, FALSE);
}

char *galvo_number_show_duration(double seconds)
{
  long long whole = (long long)CLAMP(seconds + 1e-6, 0, 1e15);

  if (whole < 3600)
    return g_strdup_printf("%lld:%02lld", whole / 60, whole % 60);
  return g_strdup_printf("%lld:%02lld:%02lld", whole / 3600, whole / 60 % 60, whole % 60);
}
