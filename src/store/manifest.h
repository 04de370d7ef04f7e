/* The two files that describe a backup: backup.json, and SHA256SUMS as sha256sum writes it. */
#pragma once

#include "store/backup.h"
#include "store/folders.h"

typedef struct {
  char *name; /* relative to the backup */
  char *sha256;
} GalvoManifestEntry;

GArray *galvo_manifest_new(void);
void galvo_manifest_add(GArray *manifest, const char *name, const char *sha256);

/* Whether @name is fit for a manifest: it stays inside, and in the folders of recordings. */
gboolean galvo_manifest_takes_name(const char *name);

/* Writes both files into @folder. */
gboolean galvo_manifest_write(GArray *manifest, const GalvoBackup *backup, const char *folder,
                              GError **error);

/* The database and the recordings of @backup. */
GArray *galvo_manifest_read(const GalvoBackup *backup, GError **error);

/* Fails, naming the file, unless @sha256 is what @entry says. NULL has failed already. */
gboolean galvo_manifest_check(const GalvoBackup *backup, const GalvoManifestEntry *entry,
                              const char *sha256, GError **error);

GalvoBackup *galvo_backup_new(void);
