#include "support/support.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static char *home;
static pid_t owner;

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
  return remove(path);
}

static void remove_home(void)
{
  if (getpid() == owner)
    nftw(home, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

/* G_TEST_OPTION_ISOLATE_DIRS would do this, but leaks in GLib 2.74. */
void galvo_test_init(int *argc, char ***argv)
{
  home = g_dir_make_tmp("galvo-XXXXXX", NULL);
  owner = getpid();
  g_assert_nonnull(home);
  atexit(remove_home);
  g_setenv("XDG_CACHE_HOME", home, TRUE);
  g_setenv("XDG_CONFIG_HOME", home, TRUE);
  g_setenv("XDG_DATA_HOME", home, TRUE);
  g_test_init(argc, argv, NULL);
}

char *galvo_test_path(const char *name)
{
  g_autofree char *folder = g_build_filename(home, "tests", g_test_get_path(), NULL);

  g_assert_cmpint(g_mkdir_with_parents(folder, 0700), ==, 0);
  return g_build_filename(folder, name, NULL);
}

char *galvo_test_shared_path(const char *relative)
{
  const char *shared = g_getenv("GALVO_SHARED_DIR");

  if (shared == NULL || !g_file_test(shared, G_FILE_TEST_IS_DIR)) {
    g_test_skip("the corpus is not here");
    return NULL;
  }
  return g_build_filename(shared, relative, NULL);
}
