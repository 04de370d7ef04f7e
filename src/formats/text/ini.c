#include "formats/text/ini.h"

#include <string.h>

#include "base/text.h"

#define NO_BREAK_SPACE "\u00A0"

static void take_entry(GalvoIniEntry *entry, const char *line)
{
  g_autofree char *decoded = galvo_text_decode(line, strlen(line));
  g_auto(GStrv) parts = g_strsplit(decoded, NO_BREAK_SPACE, -1);

  g_free(entry->key);
  char *value = entry->key = g_strjoinv(" ", parts);
  for (; *value != '=' && *value != '\0'; value++)
    *value = g_ascii_tolower(*value);
  if (*value == '=')
    *value++ = '\0';
  g_strstrip(entry->key);

  gsize length = strlen(g_strstrip(value));
  gboolean is_quoted = length >= 2 && value[0] == '"' && value[length - 1] == '"';
  if (is_quoted)
    value[length - 1] = '\0';
  entry->value = value + is_quoted;
}

gboolean galvo_ini_next(GalvoLines *lines, GalvoIniEntry *entry)
{
  for (char *line; (line = galvo_lines_next(lines)) != NULL;) {
    g_strstrip(line);
    if (*line == '[' && strchr(line, ']') != NULL) {
      g_free(entry->section);
      entry->section = g_strstrip(g_ascii_strdown(line + 1, (gssize)strcspn(line + 1, "]")));
    } else if (*line != ';' && *line != '#' && strchr(line, '=') != NULL) {
      take_entry(entry, line);
      return TRUE;
    }
  }
  return FALSE;
}

void galvo_ini_entry_clear(GalvoIniEntry *entry)
{
  g_free(entry->section);
  g_free(entry->key);
}

gboolean galvo_ini_is_in(const GalvoIniEntry *entry, const char *section)
{
  return g_strcmp0(entry->section, section) == 0;
}

gint64 galvo_ini_get_index(const GalvoIniEntry *entry, const char *prefix)
{
  gint64 index = -1;

  return g_str_has_prefix(entry->key, prefix) &&
                 g_ascii_string_to_signed(entry->key + strlen(prefix), 10, 0, G_MAXINT64, &index,
                                          NULL)
             ? index
             : -1;
}
