#include "export/anonymizer.h"

#include <string.h>

#include "base/text.h"

/* A shorter word is too often a part of an innocent one: "Ann" of "channel". */
#define LEAST_EMBEDDED_BYTES 5
/* Fewer digits of an id are too often a frequency or a count. */
#define LEAST_ID_DIGITS 4
#define DIGITS "0123456789"

/* English, German, French, Spanish, Italian and Dutch. */
#define MONTH                                                                                      \
  "(?:jan(?:uary?|vier|uari)?|enero|gennaio|f[eé][bv](?:r|ruary?|ruari|rier|rero|braio)?|"        \
  "m[aä]r(?:ch|z|s|zo)?|maart|a[bpv]r(?:il|ile)?|ma[iy]o?|maggio|mei|jun[ei]?o?|juin|giugno|"     \
  "jul[iy]?o?|juillet|luglio|aug(?:ust|ustus)?|ao[uû]t|agosto|se[pt]t?(?:i?emb(?:er|re))?|"       \
  "o[ckt]t(?:[ou]b(?:er|re))?|nov(?:i?emb(?:er|re))?|d[eéi][cz](?:i?emb(?:er|re))?)(?!\\p{L})\\.?"
#define DAY "\\d{1,2}(?:st|nd|rd|th|er)?"
#define DAY_OR_MONTH "(?:0?[1-9]|[12]\\d|3[01])"
#define YEAR "(?:19|20)\\d\\d"
#define BETWEEN "[-–./, _]{0,3}(?:(?:of|de) )?"
#define MARK "[-‐‑–—./\\\\]"
#define APART "(?: ?" MARK " ?|[ _])"
/* Between a day and a year, any word or Roman number is taken for a month, so that the languages
 * need not all be known. A unit after it shows that it was no year. */
#define ANY_MONTH "(?:\\p{L}[\\p{L}\\p{M}]{2,11}|[IVX]{1,2})"
#define NO_UNIT "(?! ?(?:ms|Hz|[uµμ]V)\\b)"

static const char date_pattern[] =
    "(?<!\\d)(?:" YEAR APART DAY_OR_MONTH APART DAY_OR_MONTH                 /* 1980-02-03 */
    "|(?:\\d{2,4} ?[年년] ?)?\\d{1,2} ?[月월] ?\\d{1,2} ?[日일号]?"          /* 1980年2月3日 */
    "|" DAY_OR_MONTH APART DAY_OR_MONTH APART YEAR                           /* 3.2.1980 */
    "|" DAY_OR_MONTH "(" MARK ")" DAY_OR_MONTH "\\1\\d\\d"                   /* 03/02/80 */
    "|\\d\\d(" MARK ")(?:0[1-9]|1[0-2])\\2[0-3]\\d"                          /* 80-02-03 */
    "|" YEAR BETWEEN MONTH BETWEEN DAY                                       /* 1980-Feb-03 */
    "|" YEAR "\\. " ANY_MONTH "\\.? " DAY_OR_MONTH                           /* 1980. február 3 */
    "|(?<!\\p{L})" DAY_OR_MONTH BETWEEN ANY_MONTH BETWEEN YEAR NO_UNIT       /* 3 lutego 1980 */
    "|" DAY BETWEEN MONTH "(?:" BETWEEN "(?:" YEAR "|\\d\\d(?![:\\d])))?"    /* 3 Feb 1980 */
    "|(?<!\\p{L})" MONTH BETWEEN "(?:" YEAR "|" DAY "(?:" BETWEEN YEAR ")?)" /* Feb 3, 1980 */
    ")(?!\\d)";

/* "485 777 3456", as long ids are read out and written down. */
static const char grouped_number_pattern[] = "[0-9]+(?:" APART "[0-9]+)+";

/* The words of "EEG Fp1-LE" and "Oz-A1". */
static const char electrode_word_pattern[] = "^(?:[a-z]{1,2}|[a-z]{0,3}[0-9]{1,3}h?|eeg|ref|avg)$";

struct GalvoAnonymizer {
  GRegex *dates, *grouped_numbers, *electrode_words;
  GPtrArray *keys;
};

GalvoAnonymizer *galvo_anonymizer_new(void)
{
  GalvoAnonymizer *anonymizer = g_new(GalvoAnonymizer, 1);

  anonymizer->dates = g_regex_new(date_pattern, G_REGEX_CASELESS, 0, NULL);
  anonymizer->grouped_numbers = g_regex_new(grouped_number_pattern, 0, 0, NULL);
  anonymizer->electrode_words = g_regex_new(electrode_word_pattern, 0, 0, NULL);
  anonymizer->keys = g_ptr_array_new_with_free_func(g_free);
  return anonymizer;
}

void galvo_anonymizer_free(GalvoAnonymizer *anonymizer)
{
  g_regex_unref(anonymizer->dates);
  g_regex_unref(anonymizer->grouped_numbers);
  g_regex_unref(anonymizer->electrode_words);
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

/* A header has "Mueller" or "Muller" for the "Müller" of a note, and "Kjaer" for "Kjær". */
static char *make_key(const char *start, const char *end)
{
  static const char *const spellings[][2] = {{"æ", "ae"}, {"œ", "oe"}, {"þ", "th"}, {"ð", "d"}};
  g_autofree char *word = g_strndup(start, (gsize)(end - start));
  g_autofree char *folded = galvo_text_fold(word);
  GString *key = g_string_new(folded);

  for (gsize i = 0; i < G_N_ELEMENTS(spellings); i++)
    g_string_replace(key, spellings[i][0], spellings[i][1], 0);

  char *out = key->str;
  char before = '\0';
  for (const char *at = key->str; *at != '\0'; at++) {
    char letter = *at;
    gboolean is_accent = letter == 'e' ? before == 'a' || before == 'o' || before == 'u'
                                       : letter == 'a' && before == 'a';
    if (!is_accent || at[1] == '\0')
      *out++ = letter;
    before = letter;
  }
  *out = '\0';
  return g_string_free(key, FALSE);
}

/* "MRN4711" is also written "MRN 4711". */
static void add_numbers(GalvoAnonymizer *anonymizer, const char *word)
{
  for (const char *at = word; *(at += strcspn(at, DIGITS)) != '\0'; at += strspn(at, DIGITS))
    if (strspn(at, DIGITS) >= LEAST_ID_DIGITS)
      g_ptr_array_add(anonymizer->keys, g_strndup(at, strspn(at, DIGITS)));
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
    add_numbers(anonymizer, joined->str);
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

static gboolean identifies(const GalvoAnonymizer *anonymizer, const char *word)
{
  for (guint i = 0; i < anonymizer->keys->len; i++) {
    const char *key = g_ptr_array_index(anonymizer->keys, i);
    /* Chinese and Japanese put no space around a name. */
    gboolean embeds = strlen(key) >= LEAST_EMBEDDED_BYTES || g_unichar_iswide(g_utf8_get_char(key));
    if (embeds ? strstr(word, key) != NULL : stands_apart(word, key))
      return TRUE;
  }
  return FALSE;
}

static gboolean append_number(const GMatchInfo *match, GString *out, gpointer anonymizer)
{
  g_autofree char *number = g_match_info_fetch(match, 0);
  g_autoptr(GString) digits = g_string_new(NULL);

  for (const char *at = number; *at != '\0'; at++)
    if (g_ascii_isdigit(*at))
      g_string_append_c(digits, *at);
  gboolean is_id = digits->len >= LEAST_EMBEDDED_BYTES && identifies(anonymizer, digits->str);
  g_string_append(out, is_id ? "X" : number);
  return FALSE;
}

static char *replace_numbers(const GalvoAnonymizer *anonymizer, const char *text)
{
  g_autofree char *undated = g_regex_replace_literal(anonymizer->dates, text, -1, 0, "X", 0, NULL);

  if (undated == NULL)
    return NULL;
  return g_regex_replace_eval(anonymizer->grouped_numbers, undated, -1, 0, 0, append_number,
                              (GalvoAnonymizer *)anonymizer, NULL);
}

/* Words that match @spared, which may be NULL, stay. */
static char *apply(const GalvoAnonymizer *anonymizer, const char *text, const GRegex *spared)
{
  if (text == NULL)
    return NULL;

  g_autofree char *rest = replace_numbers(anonymizer, text);
  if (rest == NULL)
    return g_strdup("X");

  GString *out = g_string_new(NULL);
  for (const char *at = rest; *at != '\0';) {
    const char *start = skip_while(at, FALSE);
    g_string_append_len(out, at, start - at);
    at = skip_while(start, TRUE);

    g_autofree char *word = make_key(start, at);
    if (identifies(anonymizer, word) && (spared == NULL || !g_regex_match(spared, word, 0, NULL)))
      g_string_append_c(out, 'X');
    else
      g_string_append_len(out, start, at - start);
  }
  return g_string_free(out, FALSE);
}

char *galvo_anonymizer_apply(const GalvoAnonymizer *anonymizer, const char *text)
{
  return apply(anonymizer, text, NULL);
}

char *galvo_anonymizer_apply_to_electrodes(const GalvoAnonymizer *anonymizer, const char *label)
{
  return apply(anonymizer, label, anonymizer->electrode_words);
}
