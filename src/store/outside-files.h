/* Which session a file belongs to. A file that Galvo did not record is known by its fingerprint,
 * since its path may change, and another file may take that path. */
#pragma once

#include "formats/open.h"
#include "store/sessions.h"

typedef struct {
  gint64 session_id;
  char *path;
  double onset_s;
  char *fingerprint; /* NULL for Galvo's own recording */
  double rate_hz;    /* with @unit, the GalvoOpenHints that it was opened with */
  char *unit;
} GalvoKnownFile;

/* Of GalvoKnownFile: those at @path or with @fingerprint, which may be NULL, lately opened first.
 * Outside files of deleted sessions are left out. */
GArray *galvo_store_find_files(GalvoStore *store, const char *path, const char *fingerprint,
                               GError **error);

/* Of GalvoKnownFile, in time order. */
GArray *galvo_store_list_known_files(GalvoStore *store, gint64 session_id, GError **error);

/* Makes @file the one file of its outside session. */
gboolean galvo_store_set_outside_file(GalvoStore *store, const GalvoKnownFile *file,
                                      GError **error);
