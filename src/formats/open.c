#include "formats/open.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "base/output.h"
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
                                        GalvoMatch *quality, GError **error)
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
  *quality = best_match;
  return best;
}

static const GalvoFormat *find_format(const char *path, GalvoMatch *quality, GError **error)
{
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
  return choose_format(path, head, size, quality, error);
}

static gboolean has_extension_of(const char *path, const GalvoFormat *format)
{
  for (const char *const *extension = format->extensions; *extension != NULL; extension++)
    if (galvo_path_has_extension(path, *extension))
      return TRUE;
  return FALSE;
}

/* How surely @path is the main file of a recording. */
static GalvoMatch match_main_file(const char *path)
{
  GalvoMatch quality = GALVO_MATCH_NONE;
  gboolean is_known = FALSE;

  for (const GalvoFormat *const *format = galvo_format_list(); *format != NULL; format++)
    is_known |= has_extension_of(path, *format);

  const GalvoFormat *format = is_known ? find_format(path, &quality, NULL) : NULL;
  return format != NULL && (!format->has_side_files || has_extension_of(path, format))
             ? quality
             : GALVO_MATCH_NONE;
}

static int compare_paths(char *const *a, char *const *b)
{
  return strcmp(*a, *b);
}

GStrv galvo_folder_list_recordings(const char *folder, GError **error)
{
  g_autoptr(GDir) dir = g_dir_open(folder, 0, error);
  if (dir == NULL)
    return NULL;

  g_autoptr(GPtrArray) recordings = g_ptr_array_new_null_terminated(1, g_free, TRUE);
  g_autoptr(GPtrArray) tables = g_ptr_array_new_null_terminated(1, g_free, TRUE);
  for (const char *name; (name = g_dir_read_name(dir)) != NULL;) {
    g_autofree char *path = g_build_filename(folder, name, NULL);
    GalvoMatch match = *name != '.' ? match_main_file(path) : GALVO_MATCH_NONE;
    if (match != GALVO_MATCH_NONE)
      g_ptr_array_add(match == GALVO_MATCH_POSSIBLE ? tables : recordings, g_steal_pointer(&path));
  }

  GPtrArray *found = recordings->len > 0 ? recordings : tables;
  g_ptr_array_sort(found, (GCompareFunc)compare_paths);
  return g_strdupv((GStrv)found->pdata);
}

static GalvoRecording *open_file(const char *path, const GalvoOpenHints *hints, GError **error)
{
  GalvoMatch quality = GALVO_MATCH_NONE;
  const GalvoFormat *format = find_format(path, &quality, error);
  GalvoRecording *recording =
      format != NULL ? format->open(path, hints != NULL ? hints : &(GalvoOpenHints){0}, error)
                     : NULL;

  if (recording != NULL && galvo_recording_get_header(recording)->path == NULL)
    galvo_recording_edit_header(recording)->path = g_strdup(path);
  return recording;
}

GalvoRecording *galvo_recording_open(const char *path, const GalvoOpenHints *hints, GError **error)
{
  if (!g_file_test(path, G_FILE_TEST_IS_DIR))
    return open_file(path, hints, error);

  g_auto(GStrv) found = galvo_folder_list_recordings(path, error);
  if (found == NULL)
    return NULL;
  if (g_strv_length(found) == 1)
    return open_file(found[0], hints, error);
  galvo_fail(error, GALVO_ERROR_FORMAT,
             found[0] == NULL ? _("%s: this folder holds no recording")
                              : _("%s: this folder holds several recordings; choose one of them"),
             path);
  return NULL;
}

GStrv galvo_path_list_side_files(const char *path, GError **error)
{
  GalvoMatch quality = GALVO_MATCH_NONE;
  const GalvoFormat *format = find_format(path, &quality, NULL);
  if (format == NULL || !format->has_side_files)
    return g_new0(char *, 1);

  g_autoptr(GalvoRecording) recording = open_file(path, NULL, error);
  if (recording == NULL)
    return NULL;

  GStrv side_files = galvo_recording_get_header(recording)->side_files;
  return side_files != NULL ? g_strdupv(side_files) : g_new0(char *, 1);
}
