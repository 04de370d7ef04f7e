/* The files that belong to a recording's main file. They lie in its folder, whatever it says. */
#pragma once

#include <glib.h>

/* The path of the ordinary file beside @main_path that has the last part of @name, in any letter
 * case. NULL if there is none, or if it is a link that leads out of the folder. */
char *galvo_side_file_find(const char *main_path, const char *name);

/* The same for @main_path's own name with @extension (".vmrk") in place of its own. */
char *galvo_side_file_find_twin(const char *main_path, const char *extension);

/* The name of @path without its folder and its extension. */
char *galvo_path_get_stem(const char *path);

/* @message, and what to do about a missing side file if the desktop has let a sandboxed Galvo see
 * @main_path alone. */
char *galvo_side_file_explain(const char *main_path, const char *message);
