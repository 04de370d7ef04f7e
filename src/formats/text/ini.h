/* Sections and "key=value" lines, as BrainVision and Nihon Kohden write them. GKeyFile refuses
 * their free text, and would hold a file of a million markers whole. */
#pragma once

#include "formats/text/lines.h"

/* All is UTF-8 without spaces or quotation marks around it, and @section and @key are in lower
 * case. */
typedef struct {
  char *section; /* NULL before the first */
  char *key;
  const char *value;
} GalvoIniEntry;

/* Moves @entry, which starts zeroed, to the next one. Returns FALSE at the end and after a failure
 * of @lines. */
gboolean galvo_ini_next(GalvoLines *lines, GalvoIniEntry *entry);
void galvo_ini_entry_clear(GalvoIniEntry *entry);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(GalvoIniEntry, galvo_ini_entry_clear)

gboolean galvo_ini_is_in(const GalvoIniEntry *entry, const char *section);

/* The number in a key such as "ch12", or -1 if the key is not @prefix and a number. */
gint64 galvo_ini_get_index(const GalvoIniEntry *entry, const char *prefix);
