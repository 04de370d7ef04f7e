/* For commands that read the database. */
#pragma once

#include "cli/cli.h"
#include "store/store.h"

/* Opens the database, and fails rather than create one. */
GalvoStore *galvo_cli_open_store(const GalvoArguments *arguments, GError **error);

/* Reads the number of a patient who is there; 0 if @text is NULL. */
gboolean galvo_cli_get_patient_id(GalvoStore *store, const char *text, gint64 *id, GError **error);

/* One row of a table on standard output, with tabs between its cells. Ends with NULL. */
void galvo_cli_print_row(const char *first, ...) G_GNUC_NULL_TERMINATED;
