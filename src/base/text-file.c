#include "base/text-file.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <stdio.h>

#include "base/error.h"
#include "base/text.h"

enum {
  MAX_BYTES = 1 << 20
};

static char *to_utf8(const char *bytes, gsize size)
{
  const char *wide = galvo_text_find_wide_encoding(bytes, size);
  g_autofree char *converted = NULL;

  if (wide != NULL)
    bytes = converted = g_convert(bytes, (gssize)size, "UTF-8", wide, NULL, &size, NULL);
  if (bytes == NULL || memchr(bytes, '\0', size) != NULL)
    return NULL;

  gsize mark_size = size >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
  return galvo_text_decode(bytes + mark_size, size - mark_size);
}

char *galvo_text_file_read(const char *path, GError **error)
{
  FILE *file = fopen(path, "rbe");

  if (file == NULL) {
    galvo_fail_errno(error, errno, path);
    return NULL;
  }

  g_autofree char *bytes = g_malloc(MAX_BYTES + 1);
  gsize size = fread(bytes, 1, MAX_BYTES + 1, file);
  int failure = ferror(file) ? errno : 0;
  char *text = NULL;

  fclose(file);
  if (failure != 0)
    galvo_fail_errno(error, failure, path);
  else if (size > MAX_BYTES)
    galvo_fail(error, GALVO_ERROR_LIMIT, _("%s: the file must be at most 1 MiB long"), path);
  else if ((text = to_utf8(bytes, size)) == NULL)
    galvo_fail(error, GALVO_ERROR_FORMAT, _("%s: this is not a text file"), path);
  return text;
}
