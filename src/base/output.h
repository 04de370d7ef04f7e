/* An output file that appears whole or not at all. It is written under a hidden name beside its
 * target, readable by its owner alone, and takes the target's name only on commit. */
#pragma once

#include <glib.h>

typedef struct GalvoOutput GalvoOutput;

typedef enum {
  GALVO_KEEP_EXISTING, /* fail with GALVO_ERROR_EXISTS */
  GALVO_REPLACE_EXISTING,
} GalvoOverwrite;

GalvoOutput *galvo_output_new(const char *path, GalvoOverwrite overwrite, GError **error);

/* The open file, for libraries that write by themselves. It stays the output's. */
int galvo_output_get_fd(const GalvoOutput *output);

gboolean galvo_output_write(GalvoOutput *output, const void *bytes, gsize size, GError **error);
gboolean galvo_output_commit(GalvoOutput *output, GError **error);

/* Removes what was written unless it was committed. */
void galvo_output_free(GalvoOutput *output);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoOutput, galvo_output_free)

/* Writes a whole file in one step. */
gboolean galvo_output_save(const char *path, GalvoOverwrite overwrite, const void *bytes,
                           gsize size, GError **error);

/* write() until all is written; @path is for the message. */
gboolean galvo_write_all(int fd, const void *bytes, gsize size, const char *path, GError **error);

/* Makes a new or renamed @path survive a power cut, where the file system can. */
void galvo_sync_parent(const char *path);

/* Whether @path ends in @extension (".edf"), in any letter case. */
gboolean galvo_path_has_extension(const char *path, const char *extension);

/* Whether both paths exist and lead to one file. */
gboolean galvo_path_same_file(const char *a, const char *b);
