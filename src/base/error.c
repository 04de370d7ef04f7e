#include "base/error.h"

#include <errno.h>

G_DEFINE_QUARK(galvo - error - quark, galvo_error)

gboolean galvo_fail(GError **error, GalvoError code, const char *format, ...)
{
  va_list args;

  va_start(args, format);
  g_autofree char *message = g_strdup_vprintf(format, args);
  va_end(args);

  /* File names and header fields need not be UTF-8, and messages reach the window. */
  g_autofree char *valid = g_utf8_make_valid(message, -1);
  g_set_error_literal(error, GALVO_ERROR, (int)code, valid);
  return FALSE;
}

static GalvoError code_from_errno(int errno_value)
{
  switch (errno_value) {
  case ENOSPC:
  case EDQUOT:
  case EFBIG:
    return GALVO_ERROR_DISK_FULL;
  case ENOENT:
    return GALVO_ERROR_NOT_FOUND;
  case EEXIST:
    return GALVO_ERROR_EXISTS;
  case EACCES:
  case EPERM:
  case EROFS:
    return GALVO_ERROR_PERMISSION;
  case EBUSY:
    return GALVO_ERROR_BUSY;
  default:
    return GALVO_ERROR_IO;
  }
}

gboolean galvo_fail_errno(GError **error, int errno_value, const char *path)
{
  return galvo_fail(error, code_from_errno(errno_value), "%s: %s", path, g_strerror(errno_value));
}
