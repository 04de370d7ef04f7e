#include "formats/text/cells.h"

#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"

#define LONGEST_NUMBER 60
#define DAY_S 86400

static gboolean is_padding(char letter, char separator)
{
  return letter == ' ' || (letter == '\t' && separator != '\t');
}

/* Moves the text between the quotation marks to @*at's place, and returns where it ends there. */
static char *unquote(char **at)
{
  char *to = *at, *from = *at + 1;

  for (; *from != '\0' && (*from != '"' || *++from == '"'); from++)
    *to++ = *from;
  *at = from;
  return to;
}

guint galvo_cells_split(char *line, char separator, GPtrArray *cells)
{
  char other = separator == ' ' ? '\t' : separator;
  guint n_used = 0;

  g_ptr_array_set_size(cells, 0);
  for (char *at = line;; at++) {
    while (is_padding(*at, separator))
      at++;
    char *start = at;
    char *end = *at == '"' ? unquote(&at) : at;
    while (*at != '\0' && *at != separator && *at != other)
      *end++ = *at++;
    while (end > start && is_padding(end[-1], separator))
      end--;

    gboolean is_last = *at == '\0';
    *end = '\0';
    if (end > start || separator != ' ' || !is_last)
      g_ptr_array_add(cells, start);
    if (end > start)
      n_used = cells->len;
    if (is_last)
      return n_used;
  }
}

/* Nearly every number has at most 15 digits and no exponent, and one division gives it exactly. */
static gboolean read_plain(const char *cell, char mark, double *value)
{
  const char *at = cell + (*cell == '-');
  guint64 digits = 0, divisor = 1;
  int n_digits = 0;

  for (; g_ascii_isdigit(*at) && n_digits < 15; at++, n_digits++)
    digits = digits * 10 + (guint64)(*at - '0');
  if ((mark != 0 ? *at == mark : *at == '.' || *at == ',') && g_ascii_isdigit(at[1]))
    for (at++; g_ascii_isdigit(*at) && n_digits < 15; at++, n_digits++, divisor *= 10)
      digits = digits * 10 + (guint64)(*at - '0');
  if (n_digits == 0 || *at != '\0')
    return FALSE;
  *value = (*cell == '-' ? -1 : 1) * ((double)digits / (double)divisor);
  return TRUE;
}

static gboolean groups_thousands(const char *text, const char *at)
{
  const char *before = at;

  while (before > text && g_ascii_isdigit(before[-1]))
    before--;
  return at > before && at - before <= 3 && (*before != '0' || at - before == 3) &&
         strspn(at + 1, "0123456789") == 3;
}

/* With an exponent, grouped thousands, or the signs and digits of a word processor. */
static gboolean read_elaborate(const char *cell, char mark, double *value)
{
  g_autofree char *plain = NULL;
  char kept[LONGEST_NUMBER + 1];
  gsize length = 0;

  if (!g_str_is_ascii(cell)) {
    g_autofree char *decoded = galvo_text_decode(cell, strlen(cell));
    cell = plain = g_utf8_normalize(decoded, -1, G_NORMALIZE_NFKC);
  }
  const char *dot = strrchr(cell, '.'), *comma = strrchr(cell, ',');
  if (mark == 0)
    mark = comma != NULL && (dot == NULL || comma > dot) ? ',' : '.';
  for (const char *at = cell; *at != '\0'; at++) {
    if (length == LONGEST_NUMBER)
      return FALSE;
    if (g_str_has_prefix(at, "−")) {
      kept[length++] = '-';
      at += strlen("−") - 1;
    } else if (*at == (mark == '.' ? ',' : '.') || (*at == ' ' && plain != NULL)) {
      if (!groups_thousands(cell, at) || memchr(kept, mark, length) != NULL)
        return FALSE;
    } else {
      kept[length++] = *at;
    }
  }
  kept[length] = '\0';
  return length > 0 && kept[length - 1] != ',' && galvo_number_parse(kept, value) &&
         fabs(*value) < 1e30;
}

/* Reads up to @most digits and the one of @ends that follows them; -1 if they are not there. */
static int read_field(const char **at, gsize most, const char *ends)
{
  gsize length = strspn(*at, "0123456789");

  if (length == 0 || length > most || (*at)[length] == '\0' || strchr(ends, (*at)[length]) == NULL)
    return -1;

  int field = (int)g_ascii_strtoll(*at, NULL, 10);
  *at += length + 1;
  return field;
}

static gboolean read_clock(const char *at, double *value)
{
  const guint32 day_of_1970 = 719163;
  int year = read_field(&at, 4, "-");
  double days = 0, seconds = 0;

  if (year >= 0) {
    int month = read_field(&at, 2, "-");
    int day = read_field(&at, 2, " T");
    GDate date = {0};
    if (month < 0 || day < 0 ||
        !g_date_valid_dmy((GDateDay)day, (GDateMonth)month, (GDateYear)year))
      return FALSE;
    g_date_set_dmy(&date, (GDateDay)day, (GDateMonth)month, (GDateYear)year);
    days = (double)g_date_get_julian(&date) - day_of_1970;
  }

  int hour = read_field(&at, 2, ":");
  int minute = read_field(&at, 2, ":");
  if (hour < 0 || minute < 0 || !g_ascii_isdigit(*at) || !read_plain(at, 0, &seconds))
    return FALSE;
  *value = days * DAY_S + hour * 3600 + minute * 60 + seconds;
  return seconds < 61;
}

gboolean galvo_cell_is_error(const char *cell)
{
  return g_str_has_prefix(cell, "#N/A") ||
         (cell[0] == '#' && g_ascii_isupper(cell[1]) &&
          cell[1 + strspn(cell + 1, "/0ABCDEFGHILMNRTUVWZ")] == '!');
}

GalvoCellKind galvo_cell_read(const char *cell, char mark, double *value)
{
  static const char *const missing[] = {"nan", "-nan", "na",   "n/a",      "null",     "none",
                                        "-",   "inf",  "-inf", "infinity", "-infinity"};

  if (read_plain(cell, mark, value))
    return GALVO_CELL_NUMBER;
  if (strnlen(cell, LONGEST_NUMBER) < LONGEST_NUMBER && !g_ascii_isalpha(*cell)) {
    if (strchr(cell, ':') != NULL && read_clock(cell, value))
      return GALVO_CELL_CLOCK;
    if (read_elaborate(cell, mark, value))
      return GALVO_CELL_NUMBER;
  }
  *value = NAN;
  for (gsize i = 0; i < G_N_ELEMENTS(missing); i++)
    if (g_ascii_strcasecmp(cell, missing[i]) == 0)
      return GALVO_CELL_MISSING;
  if (galvo_cell_is_error(cell))
    return GALVO_CELL_MISSING;
  return *cell == '\0' ? GALVO_CELL_EMPTY : GALVO_CELL_TEXT;
}

GDateTime *galvo_cell_clock_to_time(double clock_s)
{
  g_autoptr(GDateTime) whole = clock_s > 365.0 * DAY_S && clock_s < 1e11
                                   ? g_date_time_new_from_unix_utc((gint64)clock_s)
                                   : NULL;

  if (whole == NULL)
    return NULL;

  g_autoptr(GDateTime) local =
      g_date_time_new_local(g_date_time_get_year(whole), g_date_time_get_month(whole),
                            g_date_time_get_day_of_month(whole), g_date_time_get_hour(whole),
                            g_date_time_get_minute(whole), g_date_time_get_second(whole));
  return local != NULL ? g_date_time_add(local, llround(fmod(clock_s, 1) * 1e6)) : NULL;
}
