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
