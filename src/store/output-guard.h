/* What no output may replace, even where the user has agreed to replace a file. */
#pragma once

#include <glib.h>

/* Fails if @path is the database in @data_dir, a recording that Galvo made, or a file that is
 * attached to a patient. */
gboolean galvo_store_check_output(const char *data_dir, const char *path, GError **error);
