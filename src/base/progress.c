#include "base/progress.h"

gboolean galvo_progress_step(GalvoProgress *progress, double fraction, GError **error)
{
  if (progress == NULL)
    return TRUE;
  progress->fraction = CLAMP(fraction, 0, 1);
  if (progress->changed != NULL)
    progress->changed(progress);
  return !g_cancellable_set_error_if_cancelled(progress->cancellable, error);
}
