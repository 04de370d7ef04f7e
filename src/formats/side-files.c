#include "formats/side-files.h"

#include <glib/gi18n.h>
#include <stdlib.h>

static gboolean is_file_within(const char *path, const char *folder)
{
  g_autofree char *real_path = realpath(path, NULL);
  g_autofree char *real_folder = realpath(folder, NULL);

  if (real_path == NULL || real_folder == NULL || !g_file_test(real_path, G_FILE_TEST_IS_REGULAR))
    return FALSE;

  g_autofree char *prefix = g_build_filename(real_folder, "/", NULL);
  return g_str_has_prefix(real_path, prefix);
}

/* Windows ignores letter case in names, and macOS takes their accents apart. */
static char *make_key(const char *name)
{
  g_autofree char *valid = g_filename_display_name(name);
  g_autofree char *lower = g_utf8_casefold(valid, -1);

  return g_utf8_normalize(lower, -1, G_NORMALIZE_DEFAULT);
}

static char *find_named(const char *main_path, const char *name)
{
  g_autofree char *folder = g_path_get_dirname(main_path);
  g_autofree char *path = g_build_filename(folder, name, NULL);

  if (!g_file_test(path, G_FILE_TEST_EXISTS)) {
    g_autofree char *key = make_key(name);
    g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
    for (const char *entry; dir != NULL && (entry = g_dir_read_name(dir)) != NULL;) {
      g_autofree char *entry_key = make_key(entry);
      if (g_str_equal(entry_key, key)) {
        g_free(path);
        path = g_build_filename(folder, entry, NULL);
        break;
      }
    }
  }
  return is_file_within(path, folder) ? g_steal_pointer(&path) : NULL;
}

char *galvo_side_file_find(const char *main_path, const char *name)
{
  const char *last = name + strlen(name);

  while (last > name && last[-1] != '/' && last[-1] != '\\')
    last--;
  return find_named(main_path, last);
}

char *galvo_path_get_stem(const char *path)
{
  char *name = g_path_get_basename(path);
  char *dot = strrchr(name, '.');

  if (dot != NULL)
    *dot = '\0';
  return name;
}

char *galvo_side_file_find_twin(const char *main_path, const char *extension)
{
  g_autofree char *stem = galvo_path_get_stem(main_path);
  g_autofree char *name = g_strconcat(stem, extension, NULL);

  return find_named(main_path, name);
}

char *galvo_side_file_explain(const char *main_path, const char *message)
{
  g_autofree char *portal = g_build_filename(g_get_user_runtime_dir(), "doc/", NULL);

  if (!g_str_has_prefix(main_path, portal) && !g_str_has_prefix(main_path, "/run/flatpak/doc/"))
    return g_strdup(message);
  return g_strdup_printf(
      _("%s. Galvo sees only the file that you chose; use “Open a Recording’s Folder…”"), message);
}
