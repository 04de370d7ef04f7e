#include "app/output-check.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "store/output-guard.h"

gboolean galvo_window_check_output(GalvoWindow *window, const char *path, GError **error)
{
  GalvoConsole *console = galvo_window_get_console(window);
  GalvoRecording *recording = galvo_console_get_recording(console);
  GalvoStore *store = galvo_console_get_store(console);

  if (recording != NULL && galvo_recording_reads_from(recording, path))
    return galvo_fail(error, GALVO_ERROR_EXISTS,
                      _("%s: this is the recording itself, which is never replaced"), path);
  return store == NULL || galvo_store_check_output(galvo_store_get_data_dir(store), path, error);
}
