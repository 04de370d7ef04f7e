#include "export/anonymizer.h"

#include <string.h>

#include "base/text.h"

/* A shorter word is too often a part of an innocent one: "Ann" of "channel". */
#define LEAST_EMBEDDED_BYTES 5

/* English, German, French, Spanish, Italian and Dutch. */
#define MONTH                                                                                      \
  "(?:jan(?:uary?|vier|uari)?|enero|gennaio|f[eé][bv](?:r|ruary?|ruari|rier|rero|braio)?|"        \
  "m[aä]r(?:ch|z|s|zo)?|maart|a[bpv]r(?:il|ile)?|ma[iy]o?|maggio|mei|jun[ei]?o?|juin|giugno|"     \
  "jul[iy]?o?|juillet|luglio|aug(?:ust|ustus)?|ao[uû]t|agosto|se[pt]t?(?:i?emb(?:er|re))?|"       \
  "o[ckt]t(?:[ou]b(?:er|re))?|nov(?:i?emb(?:er|re))?|d[eéi][cz](?:i?emb(?:er|re))?)(?!\\p{L})\\.?"
#define DAY "\\d{1,2}(?:st|nd|rd|th|er)?"
#define DAY_OR_MONTH "(?:0?[1-9]|[12]\\d|3[01])"
#define YEAR "(?:19|20)\\d\\d"
#define BETWEEN "[-./, _]{0,3}(?:(?:of|de) )?"

static const char date_pattern[] =
    "(?<!\\d)(?:" YEAR "[-./_ 年] ?" DAY_OR_MONTH "[-./_ 月] ?" DAY_OR_MONTH "日?" /* 1980-02-03 */
    "|" DAY_OR_MONTH "[-./_ ] ?" DAY_OR_MONTH "[-./_ ] ?" YEAR                     /* 3.2.1980 */
    "|" DAY_OR_MONTH "([-./])" DAY_OR_MONTH "\\1\\d\\d"                            /* 03/02/80 */
    "|" YEAR BETWEEN MONTH BETWEEN DAY                                             /* 1980-Feb-03 */
    "|" DAY BETWEEN MONTH "(?:" BETWEEN "(?:" YEAR "|\\d\\d(?![:\\d])))?"          /* 3 Feb 1980 */
    "|(?<!\\p{L})" MONTH BETWEEN "(?:" YEAR "|" DAY "(?:" BETWEEN YEAR ")?)"       /* Feb 3, 1980 */
    ")(?!\\d)";

struct GalvoAnonymizer {
  GRegex *dates;
  GPtrArray *keys;
};

GalvoAnonymizer *galvo_anonymizer_new(void)
{
  GalvoAnonymizer *anonymizer = g_new(GalvoAnonymizer, 1);

  anonymizer->dates = g_regex_new(date_pattern, G_REGEX_CASELESS, 0, NULL);
  anonymizer->keys = g_ptr_array_new_with_free_func(g_free);
  return anonymizer;
}

void galvo_anonymizer_free(GalvoAnonymizer *anonymizer)
{
  g_regex_unref(anonymizer->dates);
  g_ptr_array_unref(anonymizer->keys);
  g_free(anonymizer);
}

static const char *skip_while(const char *at, gboolean in_word)
{
  for (; *at != '\0'; at = g_utf8_next_char(at)) {
    gunichar letter = g_utf8_get_char(at);
    if ((g_unichar_isalnum(letter) || g_unichar_ismark(letter)) != in_word)
      break;
  }
  return at;
}

/* A header has "Mueller" or "Muller" for the "Müller" of a note. */
static char *make_key(const char *start, const char *end)
{
  g_autofree char *word = g_strndup(start, (gsize)(end - start));
  char *key = galvo_text_fold(word);
  char *out = key;
  char before = '\0';

  for (const char *at = key; *at != '\0'; at++) {
    char letter = *at;
    if (letter != 'e' || (before != 'a' && before != 'o' && before != 'u') || at[1] == '\0')
      *out++ = letter;
    before = letter;
  }
  *out = '\0';
  return key;
}

void galvo_anonymizer_add_words(GalvoAnonymizer *anonymizer, const char *text)
{
  if (text == NULL)
    return;

  /* "O'Neil" and "12-345-6" are also written in one piece. */
  g_autoptr(GString) joined = g_string_new(NULL);
  for (const char *at = skip_while(text, FALSE); *at != '\0'; at = skip_while(at, FALSE)) {
    const char *start = at;
    at = skip_while(at, TRUE);

    g_autofree char *key = make_key(start, at);
    g_string_append(joined, key);
    if (joined->len > strlen(key))
      g_ptr_array_add(anonymizer->keys, g_strdup(joined->str));
    if (strlen(key) > 1)
      g_ptr_array_add(anonymizer->keys, g_steal_pointer(&key));
    if (*at == ' ' || *at == '_')
      g_string_truncate(joined, 0);
  }
}

void galvo_anonymizer_add_date(GalvoAnonymizer *anonymizer, int year, int month, int day)
{
  g_ptr_array_add(anonymizer->keys, g_strdup_printf("%02d%02d%02d", year % 100, month, day));
  g_ptr_array_add(anonymizer->keys, g_strdup_printf("%02d%02d%02d", day, month, year % 100));
  g_ptr_array_add(anonymizer->keys, g_strdup_printf("%02d%02d%02d", month, day, year % 100));
  g_ptr_array_add(anonymizer->keys, g_strdup_printf("%02d%02d%04d", day, month, year));
  g_ptr_array_add(anonymizer->keys, g_strdup_printf("%02d%02d%04d", month, day, year));
}

void galvo_anonymizer_add_subject(GalvoAnonymizer *anonymizer, const GalvoSubject *subject)
{
  const GDate *born = &subject->birth_date;

  galvo_anonymizer_add_words(anonymizer, subject->name);
  galvo_anonymizer_add_words(anonymizer, subject->code);
  if (!g_date_valid(born))
    return;
  galvo_anonymizer_add_date(anonymizer, g_date_get_year(born), g_date_get_month(born),
                            g_date_get_day(born));
  g_ptr_array_add(anonymizer->keys, g_strdup_printf("%d", g_date_get_year(born)));
}

/* Whether @key is in @word with no letter, or for a number no digit, on either side: "Doe2". */
static gboolean stands_apart(const char *word, const char *key)
{
  gsize length = strlen(key);

  for (const char *at = word; (at = strstr(at, key)) != NULL; at++)
    if ((at == word || g_ascii_isdigit(at[-1]) != g_ascii_isdigit(key[0])) &&
        (at[length] == '\0' || g_ascii_isdigit(at[length]) != g_ascii_isdigit(key[length - 1])))
      return TRUE;
  return FALSE;
}

static gboolean identifies(const GalvoAnonymizer *anonymizer, const char *start, const char *end)
{
  g_autofree char *word = make_key(start, end);

  for (guint i = 0; i < anonymizer->keys->len; i++) {
    const char *key = g_ptr_array_index(anonymizer->keys, i);
    /* Chinese and Japanese put no space around a name. */
    gboolean embeds = strlen(key) >= LEAST_EMBEDDED_BYTES || g_unichar_iswide(g_utf8_get_char(key));
    if (embeds ? strstr(word, key) != NULL : stands_apart(word, key))
      return TRUE;
  }
  return FALSE;
}

char *galvo_anonymizer_apply(const GalvoAnonymizer *anonymizer, const char *text)
{
  if (text == NULL)
    return NULL;

  g_autofree char *undated = g_regex_replace_literal(anonymizer->dates, text, -1, 0, "X", 0, NULL);
  if (undated == NULL)
    return g_strdup("X");

  GString *out = g_string_new(NULL);
  for (const char *at = undated; *at != '\0';) {
    const char *start = skip_while(at, FALSE);
    g_string_append_len(out, at, start - at);
    at = skip_while(start, TRUE);
    if (at > start && identifies(anonymizer, start, at))
      g_string_append_c(out, 'X');
    else
      g_string_append_len(out, start, at - start);
  }
  return g_string_free(out, FALSE);
}
