#include "formats/open.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "format-registry.h"

#define DECLARE_FORMAT(name) extern const GalvoFormat galvo_format_##name;
GALVO_EACH_FORMAT(DECLARE_FORMAT)

const GalvoFormat *const *galvo_format_list(void)
{
#define LIST_FORMAT(name) &galvo_format_##name,
  static const GalvoFormat *const formats[] = {GALVO_EACH_FORMAT(LIST_FORMAT) NULL};

  return formats;
}

int galvo_format_open_file(const char *path, gint64 *size, GError **error)
{
  struct stat status;

  /* Looked at first, because merely opening a device or a pipe can disturb it. */
  if (stat(path, &status) != 0) {
    galvo_fail_errno(error, errno, path);
    return -1;
  }
  if (S_ISDIR(status.st_mode)) {
    galvo_fail(error, GALVO_ERROR_FORMAT, _("%s: this is a folder; choose a recording in it"),
               path);
    return -1;
  }
  if (!S_ISREG(status.st_mode)) {
    galvo_fail(error, GALVO_ERROR_FORMAT,
               _("%s: this is a pipe or a device; save the recording to a file first"), path);
    return -1;
  }

  int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOCTTY);
  if (fd < 0)
    galvo_fail_errno(error, errno, path);
  *size = status.st_size;
  return fd;
}

gboolean galvo_format_read_at(int fd, void *bytes, gsize size, gint64 offset, const char *path,
                              GError **error)
{
  for (gsize done = 0; done < size;) {
    ssize_t got = pread(fd, (char *)bytes + done, size - done, offset + (gint64)done);
    if (got == 0)
      return galvo_fail(error, GALVO_ERROR_IO,
                        _("%s: the file has become shorter since it was opened"), path);
    if (got < 0 && errno != EINTR)
      return galvo_fail_errno(error, errno, path);
    done += (gsize)MAX(got, 0);
  }
  return TRUE;
}

/* What people most often take for a recording. */
static const char *describe_other_file(const guint8 *head, gsize size)
{
  static const struct {
    const char *magic;
    const char *description;
  } kinds[] = {
      {"PK\3\4", N_("it is a ZIP archive; unpack it first")},
      {"\x1F\x8B", N_("it is compressed with gzip; unpack it first")},
      {"%PDF-", N_("it is a PDF document")},
      {"\x89PNG", N_("it is a picture")},
      {"\xFF\xD8\xFF", N_("it is a picture")},
      {"SQLite format 3", N_("it is a database")},
      {"MATLAB ", N_("it is a MATLAB file; export it as EDF first")},
      {"version https://git-lfs", N_("it is a Git LFS pointer; fetch the real file first")},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(kinds); i++)
    if (size >= strlen(kinds[i].magic) && memcmp(head, kinds[i].magic, strlen(kinds[i].magic)) == 0)
      return _(kinds[i].description);
  return NULL;
}

static const GalvoFormat *choose_format(const char *path, const guint8 *head, gsize size,
                                        GError **error)
{
  const GalvoFormat *best = NULL;
  GalvoMatch best_match = GALVO_MATCH_NONE;

  for (const GalvoFormat *const *format = galvo_format_list(); *format != NULL; format++) {
    GalvoMatch match = (*format)->match(path, head, size);
    if (match > best_match) {
      best = *format;
      best_match = match;
    }
  }

  const char *other = best_match < GALVO_MATCH_BY_CONTENT ? describe_other_file(head, size) : NULL;
  if (other != NULL) {
    galvo_fail(error, GALVO_ERROR_FORMAT, _("%s: not a recording: %s"), path, other);
    return NULL;
  }
  if (best == NULL)
    galvo_fail(error, GALVO_ERROR_FORMAT, _("%s: not a recording in any format that Galvo reads"),
               path);
  return best;
}

GalvoRecording *galvo_recording_open(const char *path, const GalvoOpenHints *hints, GError **error)
{
  static const GalvoOpenHints no_hints = {0};
  guint8 head[4096];
  gint64 file_size = 0;
  int fd = galvo_format_open_file(path, &file_size, error);

  if (fd < 0)
    return NULL;
  gsize size = (gsize)MIN(file_size, (gint64)sizeof head);
  gboolean readable = galvo_format_read_at(fd, head, size, 0, path, error);
  close(fd);
  if (!readable)
    return NULL;
  if (size == 0) {
    galvo_fail(error, GALVO_ERROR_FORMAT, _("%s: the file is empty"), path);
    return NULL;
  }

  const GalvoFormat *format = choose_format(path, head, size, error);
  GalvoRecording *recording =
      format != NULL ? format->open(path, hints != NULL ? hints : &no_hints, error) : NULL;
  if (recording != NULL && galvo_recording_get_header(recording)->path == NULL)
    galvo_recording_edit_header(recording)->path = g_strdup(path);
  return recording;
}
