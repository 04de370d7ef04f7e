/* Small text files that people write, however their editor saved them. */
#pragma once

#include <glib.h>

/* The file as UTF-8 without a byte-order mark, from UTF-8, UTF-16 or Windows-1252. A file that is
 * no text or is longer than 1 MiB is refused. */
char *galvo_text_file_read(const char *path, GError **error);
