#include "base/text.h"

#include <string.h>

char *galvo_text_decode(const char *bytes, gsize length)
{
  length = strnlen(bytes, length);
  if (g_utf8_validate_len(bytes, length, NULL))
    return g_strndup(bytes, length);

  /* Five bytes have no meaning in Windows-1252; Latin-1 gives every byte one. */
  char *text = g_convert(bytes, (gssize)length, "UTF-8", "WINDOWS-1252", NULL, NULL, NULL);
  if (text == NULL)
    text = g_convert(bytes, (gssize)length, "UTF-8", "ISO-8859-1", NULL, NULL, NULL);
  return text != NULL ? text : g_utf8_make_valid(bytes, (gssize)length);
}

const char *galvo_text_find_wide_encoding(const char *bytes, gsize size)
{
  if (size < 2)
    return NULL;
  if (memcmp(bytes, "\xFF\xFE", 2) == 0 || bytes[1] == '\0')
    return "UTF-16LE";
  return memcmp(bytes, "\xFE\xFF", 2) == 0 || bytes[0] == '\0' ? "UTF-16BE" : NULL;
}

/* Letters with a stroke have no decomposition, but people search for them without it. */
static gunichar without_stroke(gunichar letter)
{
  switch (letter) {
  case 0x00F8:
    return 'o';
  case 0x0111:
    return 'd';
  case 0x0131:
    return 'i';
  case 0x0142:
    return 'l';
  default:
    return letter;
  }
}

char *galvo_text_fold(const char *text)
{
  g_autofree char *valid = g_utf8_make_valid(text, -1);
  g_autofree char *lower = g_utf8_casefold(valid, -1);
  g_autofree char *decomposed = g_utf8_normalize(lower, -1, G_NORMALIZE_NFKD);
  GString *key = g_string_new(NULL);

  for (const char *at = decomposed; *at != '\0'; at = g_utf8_next_char(at)) {
    gunichar letter = g_utf8_get_char(at);
    if (g_unichar_type(letter) != G_UNICODE_NON_SPACING_MARK)
      g_string_append_unichar(key, without_stroke(letter));
  }
  return g_string_free(key, FALSE);
}

void galvo_text_append_cell(GString *row, const char *text, char separator)
{
  char first = text[strspn(text, " ")];
  gboolean formula = first != '\0' && strchr("=+-@\t\r", first) != NULL;
  gboolean quoted = strchr(text, separator) != NULL || strpbrk(text, "\"\r\n;\t") != NULL;

  if (quoted)
    g_string_append_c(row, '"');
  if (formula)
    g_string_append_c(row, '\'');
  for (const char *at = text; *at != '\0'; at++) {
    if (*at == '"')
      g_string_append_c(row, '"');
    g_string_append_c(row, *at);
  }
  if (quoted)
    g_string_append_c(row, '"');
}
