#include "montage/label.h"

#include <string.h>

/* Leaves room in a grid for the number that tells duplicates apart. */
enum {
  MAX_LABEL_BYTES = 80
};

char *galvo_label_clean(const char *text, gsize max_bytes)
{
  g_autofree char *valid = g_utf8_make_valid(text, -1);
  GString *clean = g_string_new(NULL);

  for (const char *at = valid; *at != '\0'; at = g_utf8_next_char(at)) {
    gunichar letter = g_utf8_get_char(at);
    gboolean blank = g_unichar_iscntrl(letter) || g_unichar_isspace(letter);

    if (blank && clean->len == 0)
      continue;
    if (clean->len + (gsize)(g_utf8_next_char(at) - at) > max_bytes)
      break;
    g_string_append_unichar(clean, blank ? ' ' : letter);
  }
  return g_strchomp(g_string_free(clean, FALSE));
}

static gboolean is_one_of(const char *word, const char *const *words)
{
  for (; *words != NULL; words++)
    if (g_ascii_strcasecmp(word, *words) == 0)
      return TRUE;
  return FALSE;
}

const char *galvo_label_reference_word(const char *tail)
{
  static const char *const plain[] = {"ref", "reference", "org", "cms", NULL};
  static const char *const ears[] = {"le", "a1+a2", "a1a2", "a12", "m1+m2", "m1m2", "lm", NULL};
  static const char *const average[] = {"av", "avg", "ave", "avr", "ar", "car", NULL};
  g_autofree char *upper = g_ascii_strup(tail, -1);

  if (is_one_of(tail, plain))
    return g_intern_static_string("");
  if (is_one_of(tail, ears))
    return g_intern_static_string(GALVO_REFERENCE_LINKED_EARS);
  if (is_one_of(tail, average))
    return g_intern_static_string("AVG");
  if (strstr(upper, "REF") != NULL || g_str_equal(upper, "G2"))
    return g_intern_string(upper);
  return NULL;
}

static GalvoInputKind kind_from_words(const char *text)
{
  static const struct {
    GalvoInputKind kind;
    const char *pattern;
  } kinds[] = {
      {GALVO_INPUT_ECG, "E[CK]G"},
      {GALVO_INPUT_EOG, "EOG|\\b[LR][OU]C\\b|\\b[HV]EO\\b"},
      {GALVO_INPUT_EMG, "EMG|\\bchin|\\b[LR](Ta|Mm|Tp|Da)\\b"},
      {GALVO_INPUT_PHOTIC, "photic|\\bphoto\\b|\\bIPS\\b"},
      {GALVO_INPUT_TRIGGER, "^status$|trig|^STI\\b|^event|marker|^MKR?\\b"},
  };
  static GRegex *compiled[G_N_ELEMENTS(kinds)];

  for (gsize i = 0; i < G_N_ELEMENTS(kinds); i++) {
    if (g_once_init_enter(&compiled[i]))
      g_once_init_leave(&compiled[i], g_regex_new(kinds[i].pattern, G_REGEX_CASELESS, 0, NULL));
    if (g_regex_match(compiled[i], text, 0, NULL))
      return kinds[i].kind;
  }
  return GALVO_INPUT_OTHER;
}

/* Some writers pad a label with dots. */
static char *trim(char *text)
{
  for (gsize end = strlen(text); end > 0 && strchr(". ", text[end - 1]) != NULL; end--)
    text[end - 1] = '\0';
  return g_strchug(text);
}

/* "EKG EKG" and "ECG ECG1" say their type twice. */
static const char *skip_type(const char *text, gboolean *says_eeg)
{
  gsize length = strcspn(text, " _:-");
  const char *rest = text + length + strspn(text + length, " _:-");

  *says_eeg = g_ascii_strncasecmp(text, "EEG", 3) == 0;
  if (length != 3 || *rest == '\0')
    return text;
  if (*says_eeg || g_ascii_strncasecmp(text, "POL", 3) == 0 ||
      g_ascii_strncasecmp(text, rest, 3) == 0)
    return rest;
  return text;
}

/* Some programs number the duplicates of a pair: "T8-P8-1". */
static const GalvoElectrode *find_second(const char *tail)
{
  g_autofree char *name = g_strdup(tail);
  char *dash = strchr(name, '-');

  if (dash != NULL && dash[1 + strspn(dash + 1, "0123456789")] == '\0')
    *dash = '\0';
  return galvo_electrode_find(name);
}

static const char *find_divider(const char *body)
{
  const char *dash = strpbrk(body, "-:");
  const char *other = strpbrk(body, "_/ ");

  if (dash != NULL || other == NULL)
    return dash;

  /* These divide only a site from a reference; "C3 power" is no electrode. */
  g_autofree char *head = g_strndup(body, (gsize)(other - body));
  gboolean referred =
      galvo_electrode_find(other + 1) != NULL || galvo_label_reference_word(other + 1) != NULL;
  return referred && galvo_electrode_find(head) != NULL ? other : NULL;
}

GalvoLabel galvo_label_parse(const char *label)
{
  GalvoLabel parts = {.text = galvo_label_clean(label, MAX_LABEL_BYTES)};

  parts.kind = kind_from_words(parts.text);
  parts.body = trim(g_strdup(skip_type(parts.text, &parts.says_eeg)));

  const char *divider = find_divider(parts.body);
  if (divider != NULL && divider != parts.body && divider[1] != '\0') {
    parts.head = trim(g_strndup(parts.body, (gsize)(divider - parts.body)));
    parts.tail = trim(g_strdup(divider + 1));
    parts.second = find_second(parts.tail);
  } else {
    parts.head = g_strdup(parts.body);
  }
  parts.site = galvo_electrode_find(parts.head);
  return parts;
}

void galvo_label_clear(GalvoLabel *label)
{
  g_clear_pointer(&label->text, g_free);
  g_clear_pointer(&label->body, g_free);
  g_clear_pointer(&label->head, g_free);
  g_clear_pointer(&label->tail, g_free);
}
