/* The files of a Nihon Kohden recording, which are read in small pieces at known places. */
#pragma once

#include "formats/frame-recording.h"

typedef struct {
  int fd;
  gint64 size;
} GalvoKohdenFile;

/* Whether @head, of @size bytes, begins with the name of a machine whose files Galvo reads. */
gboolean galvo_kohden_has_signature(const guint8 *head, gsize size);

/* Fails unless the file has that signature. */
GalvoKohdenFile *galvo_kohden_file_open(const char *path, GError **error);
void galvo_kohden_file_free(GalvoKohdenFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoKohdenFile, galvo_kohden_file_free)

/* Returns FALSE, and gives zeros, if the bytes are not all there. */
gboolean galvo_kohden_file_read(const GalvoKohdenFile *file, gint64 offset, guint8 *bytes,
                                gsize size);

/* An unsigned little-endian number of up to 4 bytes; 0 if it is not there. */
guint32 galvo_kohden_file_get(const GalvoKohdenFile *file, gint64 offset, gsize size);

/* The name of the electrode with @code on a machine as it is delivered. */
char *galvo_kohden_name_electrode(guint code);

/* Each reads one side file of @path, and warns if it is missing or damaged. The first renames the
 * signals, which have @codes; the last needs a finished @recording. */
void galvo_kohden_read_electrodes(const char *path, const GArray *codes, GalvoRecording *recording);
void galvo_kohden_read_patient(const char *path, GalvoRecording *recording);
void galvo_kohden_read_log(const char *path, double rate_hz, GalvoFrameRecording *recording);
