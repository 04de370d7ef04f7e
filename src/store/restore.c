/* A restore goes through three folders in the data folder, and each renaming commits a stage, so
 * that one which is cut off is either forgotten or finished at the next start:
 *
 *   restore-copying    the backup is being copied and checked; the present data is untouched
 *   restore-ready      the present data is being moved into its subfolder "replaced"
 *   restore-entering   its contents are being moved up into the data folder
 */
#include <errno.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <unistd.h>

#include "base/error.h"
#include "store/audit.h"
#include "store/manifest.h"
#include "store/store-private.h"

#define COPYING "restore-copying"
#define READY "restore-ready"
#define ENTERING "restore-entering"
#define REPLACED "replaced"

static const char *const contents[] = {
    GALVO_DATABASE_NAME,        GALVO_DATABASE_NAME "-wal",
    GALVO_DATABASE_NAME "-shm", GALVO_DATABASE_NAME "-journal",
    GALVO_RECORDINGS_NAME,      GALVO_ATTACHED_NAME,
};

static gboolean holds(const char *folder, const char *name)
{
  g_autofree char *path = g_build_filename(folder, name, NULL);
  GStatBuf status;

  return g_lstat(path, &status) == 0;
}

static gboolean holds_data(const char *folder)
{
  for (gsize i = 0; i < G_N_ELEMENTS(contents); i++)
    if (holds(folder, contents[i]))
      return TRUE;
  return FALSE;
}

static gboolean move_contents(const char *from, const char *to, GError **error)
{
  if (holds_data(from) && g_mkdir_with_parents(to, 0700) != 0)
    return galvo_fail_errno(error, errno, to);
  for (gsize i = 0; i < G_N_ELEMENTS(contents); i++) {
    g_autofree char *source = g_build_filename(from, contents[i], NULL);
    g_autofree char *target = g_build_filename(to, contents[i], NULL);
    if (holds(from, contents[i]) && !galvo_move(source, target, error))
      return FALSE;
  }
  return TRUE;
}

/* The caller holds the lock. */
static gboolean put_in_place(const char *data_dir, char **kept_in, GError **error)
{
  g_autofree char *ready = g_build_filename(data_dir, READY, NULL);
  g_autofree char *entering = g_build_filename(data_dir, ENTERING, NULL);

  if (holds(data_dir, READY)) {
    g_autofree char *aside = g_build_filename(ready, REPLACED, NULL);
    if (!move_contents(data_dir, aside, error) || !galvo_move(ready, entering, error))
      return FALSE;
  }
  if (holds(entering, REPLACED)) {
    g_autofree char *aside = g_build_filename(entering, REPLACED, NULL);
    g_autofree char *kept = galvo_dated_path(data_dir, REPLACED);
    if (!galvo_move(aside, kept, error))
      return FALSE;
    if (kept_in != NULL)
      *kept_in = g_steal_pointer(&kept);
  }
  return move_contents(entering, data_dir, error) && galvo_remove_tree(entering, error);
}

static gboolean is_halfway(const char *data_dir)
{
  return holds(data_dir, ENTERING) || holds(data_dir, READY "/" REPLACED);
}

gboolean galvo_restore_resume(const char *data_dir, GError **error)
{
  if (!holds(data_dir, READY) && !holds(data_dir, ENTERING))
    return TRUE;

  gboolean halfway = is_halfway(data_dir);
  int lock = galvo_data_dir_lock(data_dir, halfway ? error : NULL);
  if (lock < 0)
    return !halfway;

  gboolean done = put_in_place(data_dir, NULL, error);
  close(lock);
  return done;
}

static gboolean copy_files(const GalvoBackup *backup, const char *folder, GalvoProgress *progress,
                           GError **error)
{
  g_autoptr(GArray) manifest = galvo_manifest_read(backup, error);
  GalvoTally tally = {progress, 0, 2 * backup->bytes};

  for (guint i = 0; manifest != NULL && i < manifest->len; i++) {
    const GalvoManifestEntry *entry = &g_array_index(manifest, GalvoManifestEntry, i);
    g_autofree char *from = g_build_filename(backup->path, entry->name, NULL);
    g_autofree char *to = g_build_filename(folder, entry->name, NULL);
    g_autofree char *sha256 = galvo_copy_verified(from, to, &tally, error);
    if (!galvo_manifest_check(backup, entry, sha256, error))
      return FALSE;
  }
  return manifest != NULL;
}

static gboolean prove_database(const GalvoBackup *backup, const char *folder, GError **error)
{
  g_autoptr(GalvoStore) store = galvo_store_open(folder, error);

  return store != NULL && galvo_store_check(store, error) &&
         galvo_store_audit(store, 0, 0, N_("Restored from a backup"), backup->path, error);
}

gboolean galvo_backup_cancel_restore(const char *data_dir, GError **error)
{
  g_autofree char *copying = g_build_filename(data_dir, COPYING, NULL);
  g_autofree char *ready = g_build_filename(data_dir, READY, NULL);

  if (is_halfway(data_dir))
    return galvo_fail(error, GALVO_ERROR_BUSY,
                      _("%s: an earlier restore is not finished; start Galvo to finish it"),
                      data_dir);
  return galvo_remove_tree(copying, error) &&
         (!holds(data_dir, READY) ||
          (galvo_move(ready, copying, error) && galvo_remove_tree(copying, error)));
}

gboolean galvo_backup_prepare_restore(const GalvoBackup *backup, const char *data_dir,
                                      GalvoProgress *progress, GError **error)
{
  g_autofree char *copying = g_build_filename(data_dir, COPYING, NULL);
  g_autofree char *ready = g_build_filename(data_dir, READY, NULL);

  if (!galvo_backup_cancel_restore(data_dir, error) ||
      !galvo_require_room(data_dir, backup->bytes, error))
    return FALSE;
  if (copy_files(backup, copying, progress, error) && prove_database(backup, copying, error) &&
      galvo_move(copying, ready, error))
    return TRUE;
  galvo_remove_tree(copying, NULL);
  return FALSE;
}

gboolean galvo_backup_restore(const GalvoBackup *backup, const char *data_dir,
                              GalvoOverwrite overwrite, char **kept_in, GalvoProgress *progress,
                              GError **error)
{
  if (overwrite == GALVO_KEEP_EXISTING && holds_data(data_dir))
    return galvo_fail(error, GALVO_ERROR_EXISTS,
                      _("%s: the folder holds data already; --force moves it aside"), data_dir);
  if (g_mkdir_with_parents(data_dir, 0700) != 0)
    return galvo_fail_errno(error, errno, data_dir);

  int lock = galvo_data_dir_lock(data_dir, error);
  if (lock < 0)
    return FALSE;

  gboolean done = galvo_backup_prepare_restore(backup, data_dir, progress, error) &&
                  put_in_place(data_dir, kept_in, error);
  close(lock);
  return done;
}
