#include "formats/edf/edf-identity.h"

#include <glib/gi18n.h>

#include "formats/edf/edf-header.h"

#define SIMULATED_MARK "SIMULATED"

static const char months[12][4] = {"JAN", "FEB", "MAR", "APR", "MAY", "JUN",
                                   "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"};

static GStrv split_words(const char *text)
{
  g_auto(GStrv) parts = g_strsplit(text, " ", -1);
  g_autoptr(GStrvBuilder) words = g_strv_builder_new();

  for (char **part = parts; *part != NULL; part++)
    if (**part != '\0')
      g_strv_builder_add(words, *part);
  return g_strv_builder_end(words);
}

/* NULL where it is missing or X. */
static char *take_word(GStrv words, guint index)
{
  if (index >= g_strv_length(words) || strcmp(words[index], "X") == 0)
    return NULL;
  return g_strdelimit(g_strdup(words[index]), "_", ' ');
}

/* Finds up to three numbers, whatever divides them, and returns how many there are. */
static guint parse_numbers(const char *text, int numbers[3])
{
  guint count = 0;

  while (count < 3 && *(text += strcspn(text, "0123456789")) != '\0') {
    char *end = NULL;
    guint64 number = g_ascii_strtoull(text, &end, 10);
    numbers[count++] = (int)MIN(number, 99999);
    text = end;
  }
  return count;
}

static GDate make_date(int day, int month, int year)
{
  GDate date;

  g_date_clear(&date, 1);
  if (day <= 31 && month <= 12 && year <= 9999 &&
      g_date_valid_dmy((GDateDay)day, (GDateMonth)month, (GDateYear)year))
    g_date_set_dmy(&date, (GDateDay)day, (GDateMonth)month, (GDateYear)year);
  return date;
}

/* "03-FEB-1980" */
static GDate parse_long_date(const char *word)
{
  int numbers[3] = {0};
  const char *dash = strchr(word, '-');

  if (dash != NULL && parse_numbers(word, numbers) == 2 && numbers[1] >= 1000)
    for (int month = 0; month < 12; month++)
      if (g_ascii_strncasecmp(dash + 1, months[month], 3) == 0)
        return make_date(numbers[0], month + 1, numbers[1]);
  return make_date(0, 0, 0);
}

/* "03.02.80" */
static GDate parse_short_date(const char *text)
{
  int numbers[3] = {0};

  if (parse_numbers(text, numbers) != 3 || numbers[2] > 99)
    return make_date(0, 0, 0);
  return make_date(numbers[0], numbers[1], numbers[2] + (numbers[2] >= 85 ? 1900 : 2000));
}

static void parse_patient(const char *text, gboolean plus, GalvoSubject *subject)
{
  g_auto(GStrv) words = split_words(text);
  guint n_words = g_strv_length(words);
  gboolean has_sex = n_words >= 2 && strlen(words[1]) == 1 && strchr("FMXfmx", words[1][0]) != NULL;

  if (n_words == 0)
    return;
  if (!(has_sex && (plus || n_words >= 4)) && !(plus && n_words == 1)) {
    subject->name = strcmp(text, "X") != 0 ? g_strdup(text) : NULL;
    return;
  }
  subject->code = take_word(words, 0);
  if (has_sex && g_ascii_toupper(words[1][0]) != 'X')
    subject->sex = g_ascii_strup(words[1], 1);
  if (n_words >= 3)
    subject->birth_date = parse_long_date(words[2]);
  subject->name = take_word(words, 3);
}

/* The file has no zone. A fixed offset keeps the clock reading even where the local zone skips
 * that hour. */
static GDateTime *make_start(const GDate *date, const int clock[3])
{
  int year = g_date_get_year(date);
  int month = g_date_get_month(date);
  int day = g_date_get_day(date);
  g_autoptr(GDateTime) local = g_date_time_new_local(year, month, day, clock[0], clock[1], 0);

  if (local == NULL)
    return NULL;

  gint32 offset_s = (gint32)(g_date_time_get_utc_offset(local) / G_TIME_SPAN_SECOND);
  g_autoptr(GTimeZone) zone = g_time_zone_new_offset(offset_s);
  return g_date_time_new(zone, year, month, day, clock[0], clock[1], clock[2]);
}

/* Plain EDF has free text about the study, of which only the numbers are sure to be ids. */
static char *list_identifiers(const char *patient, GStrv study, gboolean has_subfields)
{
  GString *all = g_string_new(patient);

  for (guint i = 0; study[i] != NULL; i++)
    if (has_subfields ? i == 2 || i == 3
                      : g_regex_match_simple("[0-9]{4}", study[i], G_REGEX_RAW, 0))
      g_string_append_printf(all, " %s", study[i]);
  return g_string_free(all, FALSE);
}

void galvo_edf_parse_identity(const GalvoEdfIdentity *identity, gboolean plus, GalvoHeader *header)
{
  g_auto(GStrv) words = split_words(identity->study);
  guint n_words = g_strv_length(words);
  gboolean has_subfields = n_words >= 2 && g_ascii_strcasecmp(words[0], "Startdate") == 0;
  GDate date = parse_short_date(identity->date);
  int clock[3] = {0};

  parse_patient(identity->patient, plus, &header->subject);
  header->identifiers = list_identifiers(identity->patient, words, has_subfields);
  if (has_subfields) {
    header->equipment = take_word(words, 4);
    header->simulated = n_words > 5 && g_strv_contains((const char **)words + 5, SIMULATED_MARK);
    /* This is how EDF+ withholds the date. */
    if (strcmp(words[1], "X") == 0 && strcmp(identity->date, "01.01.85") == 0)
      return;
    GDate long_date = parse_long_date(words[1]);
    if (g_date_valid(&long_date))
      date = long_date;
  }
  if (g_date_valid(&date) && parse_numbers(identity->time, clock) == 3)
    header->start = make_start(&date, clock);
  if (header->start == NULL)
    galvo_edf_warn(header->warnings,
                   _("The start date or time is not valid, so the start is unknown"));
}

/* The nearest printable ASCII, the same in every locale. */
static char *to_ascii(const char *text)
{
  g_autofree char *valid = g_utf8_make_valid(text != NULL ? text : "", -1);
  g_autoptr(GString) plain = g_string_new(valid);

  g_string_replace(plain, "µ", "u", 0);
  g_string_replace(plain, "μ", "u", 0);
  g_string_replace(plain, "°", "deg", 0);
  g_string_replace(plain, "Ω", "Ohm", 0);
  g_string_replace(plain, "−", "-", 0);

  char *ascii = g_str_to_ascii(plain->str, "C");
  for (char *at = ascii; *at != '\0'; at++)
    if (!g_ascii_isprint(*at))
      *at = ' ';
  return g_strstrip(ascii);
}

void galvo_edf_append_field(GString *out, const char *text, gsize width)
{
  g_autofree char *ascii = to_ascii(text);

  g_string_append_printf(out, "%-*.*s", (int)width, (int)width, ascii);
}

static void append_word(GString *field, const char *text, int longest)
{
  g_autofree char *ascii = g_strdelimit(to_ascii(text), " ", '_');

  g_string_append_printf(field, "%.*s ", longest, ascii[0] != '\0' ? ascii : "X");
}

gboolean galvo_edf_can_spell(const char *text)
{
  g_autofree char *letters = g_strdelimit(g_strdup(text != NULL ? text : ""), "?", ' ');
  g_autofree char *ascii = to_ascii(letters);

  return strchr(ascii, '?') == NULL;
}

/* A row of question marks would be shown and printed as if it were the name. */
static void append_name(GString *field, const char *name)
{
  g_auto(GStrv) words = g_strsplit_set(name != NULL ? name : "", " \t\r\n", -1);
  g_autoptr(GString) spelled = g_string_new(NULL);

  for (char **word = words; *word != NULL; word++)
    if (**word != '\0' && galvo_edf_can_spell(*word))
      g_string_append_printf(spelled, "%s ", *word);
  append_word(field, spelled->str, 80);
}

static void append_long_date(GString *field, GDate date)
{
  if (g_date_valid(&date) && g_date_get_year(&date) <= 9999)
    g_string_append_printf(field, "%02d-%s-%04d ", g_date_get_day(&date),
                           months[g_date_get_month(&date) - 1], g_date_get_year(&date));
  else
    g_string_append(field, "X ");
}

void galvo_edf_append_identity(GString *out, const GalvoHeader *header)
{
  const GalvoSubject *subject = &header->subject;
  g_autoptr(GString) field = g_string_new(NULL);
  gboolean has_sex = g_strcmp0(subject->sex, "F") == 0 || g_strcmp0(subject->sex, "M") == 0;

  append_word(field, subject->code, 40);
  append_word(field, has_sex ? subject->sex : NULL, 1);
  append_long_date(field, subject->birth_date);
  append_name(field, subject->name);
  galvo_edf_append_field(out, field->str, 80);

  int year = 0;
  int month = 0;
  int day = 0;
  if (header->start != NULL)
    g_date_time_get_ymd(header->start, &year, &month, &day);
  g_string_assign(field, "Startdate ");
  append_long_date(field, make_date(day, month, year));
  g_string_append(field, "X X ");
  append_word(field, header->equipment, 44);
  if (header->simulated)
    g_string_append(field, SIMULATED_MARK);
  galvo_edf_append_field(out, field->str, 80);

  if (header->start == NULL) {
    g_string_append(out, "01.01.8500.00.00");
    return;
  }
  g_string_append_printf(out, "%02d.%02d.%02d%02d.%02d.%02d", day, month, year % 100,
                         g_date_time_get_hour(header->start), g_date_time_get_minute(header->start),
                         g_date_time_get_second(header->start));
}
