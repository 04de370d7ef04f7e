#include "cli/store-access.h"

#include <glib/gi18n.h>
#include <stdio.h>

#include "base/error.h"
#include "base/text.h"
#include "store/patients.h"

GalvoStore *galvo_cli_open_store(const GalvoArguments *arguments, GError **error)
{
  if (galvo_store_exists(arguments->data_dir))
    return galvo_store_open(arguments->data_dir, error);
  galvo_fail(error, GALVO_ERROR_NOT_FOUND, _("%s: there is no database here"), arguments->data_dir);
  return NULL;
}

gboolean galvo_cli_require_one_input(const GalvoArguments *arguments, const char *session,
                                     GError **error)
{
  if (arguments->file == NULL && session == NULL)
    return galvo_fail(error, GALVO_ERROR_USAGE, _("No file was named"));
  if (arguments->file != NULL && session != NULL)
    return galvo_fail(error, GALVO_ERROR_USAGE, _("Give either a file or --session, not both"));
  return TRUE;
}

GalvoDocument *galvo_cli_read_session(const GalvoArguments *arguments, const char *session,
                                      GalvoStore **store, GError **error)
{
  gint64 id = 0;

  if (!g_ascii_string_to_signed(session, 10, 1, G_MAXINT64, &id, NULL)) {
    galvo_fail(error, GALVO_ERROR_USAGE, _("--session takes a session’s number, not “%s”"),
               session);
    return NULL;
  }
  *store = galvo_cli_open_store(arguments, error);

  g_autoptr(GalvoDocument) document =
      *store != NULL ? galvo_document_read_session(*store, id, error) : NULL;
  if (document == NULL || !galvo_cli_accept(arguments, document->recording, error))
    return NULL;
  return g_steal_pointer(&document);
}

gboolean galvo_cli_get_patient_id(GalvoStore *store, const char *text, gint64 *id, GError **error)
{
  *id = 0;
  if (text == NULL)
    return TRUE;
  if (!g_ascii_string_to_signed(text, 10, 1, G_MAXINT64, id, NULL))
    return galvo_fail(error, GALVO_ERROR_USAGE,
                      _("--patient takes the number that “galvo-cli patients” gives"));

  g_autoptr(GalvoPatient) patient = galvo_store_get_patient(store, *id, error);
  return patient != NULL;
}

void galvo_cli_print_row(const char *first, ...)
{
  g_autoptr(GString) row = g_string_new(NULL);
  va_list cells;

  va_start(cells, first);
  for (const char *cell = first; cell != NULL; cell = va_arg(cells, const char *)) {
    /* A name must not be able to steer the terminal. */
    g_autofree char *plain = g_strdup(cell);
    for (char *at = plain; *at != '\0'; at++)
      *at = g_ascii_iscntrl(*at) ? ' ' : *at;
    galvo_text_append_cell(row, plain, '\t');
    g_string_append_c(row, '\t');
  }
  va_end(cells);
  row->str[row->len - 1] = '\n';
  fputs(row->str, stdout);
}
