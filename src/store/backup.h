/* A backup is a folder that holds the database and the recordings as a data folder does, with a
 * description and a list of checksums. */
#pragma once

#include "base/output.h"
#include "base/progress.h"
#include "store/store.h"

typedef struct {
  char *path;
  GDateTime *made;
  guint n_patients, n_sessions;
  guint n_files; /* of recordings */
  gint64 bytes;
  GPtrArray *left_out; /* a line for each recording that could not be read when it was made */
} GalvoBackup;

void galvo_backup_free(GalvoBackup *backup);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoBackup, galvo_backup_free)

/* "3 patients, 5 sessions, 1.2 GB" */
char *galvo_backup_describe(const GalvoBackup *backup);

/* Makes a new, verified backup inside @folder; it appears whole or not at all. It may run on any
 * thread, and while a session is being recorded. */
GalvoBackup *galvo_backup_make(const char *data_dir, const char *folder, GalvoProgress *progress,
                               GError **error);

/* When the last backup was made, or NULL. */
GDateTime *galvo_store_get_last_backup(GalvoStore *store);

/* Reads only the description of the backup at @path. */
GalvoBackup *galvo_backup_read(const char *path, GError **error);

/* Compares every file of the backup with its checksum. */
gboolean galvo_backup_verify(const GalvoBackup *backup, GalvoProgress *progress, GError **error);

/* Restores into @data_dir, which no Galvo may be using. What was there is moved into a folder of
 * its own, which @kept_in names if there was anything, and only with GALVO_REPLACE_EXISTING. */
gboolean galvo_backup_restore(const GalvoBackup *backup, const char *data_dir,
                              GalvoOverwrite overwrite, char **kept_in, GalvoProgress *progress,
                              GError **error);

/* For the Galvo that has claimed @data_dir: does all the work of restoring beside the present data.
 * The next galvo_store_open() after this Galvo has ended puts the result in place. */
gboolean galvo_backup_prepare_restore(const GalvoBackup *backup, const char *data_dir,
                                      GalvoProgress *progress, GError **error);

/* Takes back a restore that was prepared. */
gboolean galvo_backup_cancel_restore(const char *data_dir, GError **error);
