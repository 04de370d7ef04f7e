/* How long work reports how far it is, and how it is stopped. Functions that take a GalvoProgress
 * accept NULL. */
#pragma once

#include <gio/gio.h>

typedef struct GalvoProgress GalvoProgress;

struct GalvoProgress {
  GCancellable *cancellable;                /* may be NULL */
  void (*changed)(GalvoProgress *progress); /* may be NULL; runs on the working thread */
  _Atomic double fraction;                  /* any thread may read it */
};

/* Notes that @fraction (0-1) is done. FALSE with G_IO_ERROR_CANCELLED means that the work should
 * stop. */
gboolean galvo_progress_step(GalvoProgress *progress, double fraction, GError **error);
