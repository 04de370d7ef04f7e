/* What every GLib test program starts from. */
#pragma once

#include <glib.h>

/* g_test_init() with private XDG folders, which are removed at the end. */
void galvo_test_init(int *argc, char ***argv);

/* A path for @name in the running test's own folder. */
char *galvo_test_path(const char *name);

/* A file under the shared folder, such as "corpus/edf/x.edf". Where that folder is absent, marks
 * the test as skipped and returns NULL. */
char *galvo_test_shared_path(const char *relative);
