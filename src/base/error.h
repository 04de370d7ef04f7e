/* Galvo's error domain. A message is one translated line that names the file or device and the
 * cause, and says what to do where that is known. It never holds a patient's details. */
#pragma once

#include <glib.h>

#define GALVO_ERROR galvo_error_quark()

typedef enum {
  GALVO_ERROR_FAILED,
  GALVO_ERROR_USAGE, /* a wrong option or argument; galvo-cli exits with 2 */
  GALVO_ERROR_IO,
  GALVO_ERROR_DISK_FULL,
  GALVO_ERROR_NOT_FOUND,
  GALVO_ERROR_EXISTS,
  GALVO_ERROR_PERMISSION,
  GALVO_ERROR_BUSY,
  GALVO_ERROR_FORMAT,     /* the content is not what it should be */
  GALVO_ERROR_LIMIT,      /* past a stated limit */
  GALVO_ERROR_NEEDS_RATE, /* a text table does not say its rate */
  GALVO_ERROR_NEEDS_UNIT, /* a text table does not say its unit */
  GALVO_ERROR_UNSUPPORTED,
  GALVO_ERROR_DEVICE,
  GALVO_ERROR_STORE,
  GALVO_ERROR_TOO_NEW, /* written by a later Galvo */
} GalvoError;

GQuark galvo_error_quark(void);

/* Sets @error and returns FALSE, for `return galvo_fail(...)`. */
gboolean galvo_fail(GError **error, GalvoError code, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* The same for a failed system call on @path: "PATH: No space left on device". */
gboolean galvo_fail_errno(GError **error, int errno_value, const char *path);
