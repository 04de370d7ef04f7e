#include "base/output.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>
#include <stdio.h>
#include <unistd.h>

#include "base/error.h"

struct GalvoOutput {
  char *path;
  char *draft_path; /* NULL once committed */
  GalvoOverwrite overwrite;
  int fd;
};

static gboolean fail_exists(const char *path, GError **error)
{
  return galvo_fail(error, GALVO_ERROR_EXISTS, _("%s: the file exists; --force replaces it"), path);
}

static gboolean check_target(const char *path, GalvoOverwrite overwrite, GError **error)
{
  GStatBuf status;

  if (g_lstat(path, &status) != 0)
    return errno == ENOENT || galvo_fail_errno(error, errno, path);
  if (!S_ISREG(status.st_mode) && !S_ISLNK(status.st_mode))
    return galvo_fail(error, GALVO_ERROR_IO, _("%s: not an ordinary file"), path);
  return overwrite == GALVO_REPLACE_EXISTING || fail_exists(path, error);
}

GalvoOutput *galvo_output_new(const char *path, GalvoOverwrite overwrite, GError **error)
{
  if (!check_target(path, overwrite, error))
    return NULL;

  g_autofree char *folder = g_path_get_dirname(path);
  g_autofree char *draft_path = g_build_filename(folder, ".galvo-XXXXXX", NULL);
  int fd = g_mkstemp_full(draft_path, O_RDWR | O_CLOEXEC, 0600);
  if (fd < 0) {
    galvo_fail_errno(error, errno, path);
    return NULL;
  }

  GalvoOutput *output = g_new(GalvoOutput, 1);
  *output = (GalvoOutput){g_strdup(path), g_steal_pointer(&draft_path), overwrite, fd};
  return output;
}

int galvo_output_get_fd(const GalvoOutput *output)
{
  return output->fd;
}

gboolean galvo_write_all(int fd, const void *bytes, gsize size, const char *path, GError **error)
{
  for (gsize done = 0; done < size;) {
    ssize_t written = write(fd, (const char *)bytes + done, size - done);
    if (written < 0 && errno != EINTR)
      return galvo_fail_errno(error, errno, path);
    done += (gsize)MAX(written, 0);
  }
  return TRUE;
}

gboolean galvo_output_write(GalvoOutput *output, const void *bytes, gsize size, GError **error)
{
  return galvo_write_all(output->fd, bytes, size, output->path, error);
}

void galvo_sync_parent(const char *path)
{
  g_autofree char *folder = g_path_get_dirname(path);
  int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

  if (fd >= 0) {
    fsync(fd);
    close(fd);
  }
}

static int rename_keeping_existing(const char *from, const char *to)
{
  if (renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0)
    return 0;
  if (errno != EINVAL && errno != ENOSYS)
    return -1;

  /* Network and FUSE file systems lack the flag. */
  if (g_file_test(to, G_FILE_TEST_EXISTS)) {
    errno = EEXIST;
    return -1;
  }
  return rename(from, to);
}

gboolean galvo_output_commit(GalvoOutput *output, GError **error)
{
  if (fsync(output->fd) != 0)
    return galvo_fail_errno(error, errno, output->path);

  int result = output->overwrite == GALVO_REPLACE_EXISTING
                   ? rename(output->draft_path, output->path)
                   : rename_keeping_existing(output->draft_path, output->path);
  if (result != 0)
    return errno == EEXIST ? fail_exists(output->path, error)
                           : galvo_fail_errno(error, errno, output->path);
  g_clear_pointer(&output->draft_path, g_free);
  galvo_sync_parent(output->path);
  return TRUE;
}

void galvo_output_free(GalvoOutput *output)
{
  close(output->fd);
  if (output->draft_path != NULL)
    g_unlink(output->draft_path);
  g_free(output->draft_path);
  g_free(output->path);
  g_free(output);
}

gboolean galvo_output_save(const char *path, GalvoOverwrite overwrite, const void *bytes,
                           gsize size, GError **error)
{
  g_autoptr(GalvoOutput) output = galvo_output_new(path, overwrite, error);

  return output != NULL && galvo_output_write(output, bytes, size, error) &&
         galvo_output_commit(output, error);
}

gboolean galvo_path_has_extension(const char *path, const char *extension)
{
  const char *dot = strrchr(path, '.');

  return dot != NULL && g_ascii_strcasecmp(dot, extension) == 0;
}

gboolean galvo_path_same_file(const char *a, const char *b)
{
  GStatBuf first;
  GStatBuf second;

  return g_stat(a, &first) == 0 && g_stat(b, &second) == 0 && first.st_dev == second.st_dev &&
         first.st_ino == second.st_ino;
}
