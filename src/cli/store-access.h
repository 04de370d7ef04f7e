/* For commands that read the database. */
#pragma once

#include "cli/cli.h"
#include "session/document.h"
#include "store/store.h"

/* Opens the database, and fails rather than create one. */
GalvoStore *galvo_cli_open_store(const GalvoArguments *arguments, GError **error);

/* Fails unless either FILE or @session, the text of --session, is given. */
gboolean galvo_cli_require_one_input(const GalvoArguments *arguments, const char *session,
                                     GError **error);

/* Reads and accepts the session that --session names. Sets @store, even on failure. */
GalvoDocument *galvo_cli_read_session(const GalvoArguments *arguments, const char *session,
                                      GalvoStore **store, GError **error);

/* Reads the number of a patient who is there; 0 if @text is NULL. */
gboolean galvo_cli_get_patient_id(GalvoStore *store, const char *text, gint64 *id, GError **error);

/* One row of a table on standard output, with tabs between its cells. Ends with NULL. */
void galvo_cli_print_row(const char *first, ...) G_GNUC_NULL_TERMINATED;
