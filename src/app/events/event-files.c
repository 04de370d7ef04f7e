#include "app/events/event-files.h"

#include <glib/gi18n.h>

#include "app/dialogs.h"
#include "app/export/output-check.h"
#include "base/error.h"
#include "session/annotation-exchange.h"

static GalvoNotebook *notebook_of(GalvoWindow *window)
{
  return galvo_console_get_notebook(galvo_window_get_console(window));
}

static gboolean lay_over(GalvoWindow *window, const char *path, GalvoAlignment alignment,
                         GError **error)
{
  GalvoImportCounts counts;

  if (notebook_of(window) == NULL)
    return TRUE;
  if (!galvo_notebook_import(notebook_of(window), path, alignment, &counts, error))
    return FALSE;

  g_autofree char *text = galvo_import_counts_describe(&counts);
  galvo_window_say(window, "%s", text);
  galvo_window_show_panel(window, "events");
  return TRUE;
}

static void align_starts(GtkWindow *question, const char *response, const char *path)
{
  GalvoWindow *window = GALVO_WINDOW(gtk_window_get_transient_for(question));
  g_autoptr(GError) error = NULL;

  lay_over(window, path, GALVO_ALIGN_STARTS, &error);
  galvo_window_show_error(window, error);
}

static void import_chosen(GalvoWindow *window, const char *path)
{
  g_autoptr(GError) error = NULL;

  lay_over(window, path, GALVO_ALIGN_BY_CLOCK, &error);
  if (!g_error_matches(error, GALVO_ERROR, GALVO_ERROR_UNSUPPORTED)) {
    galvo_window_show_error(window, error);
    return;
  }

  GtkWidget *question = galvo_question_new(_("The Clock Times Do Not Match"), error->message,
                                           _("_Cancel"), _("_Line Up the Starts"));
  g_signal_connect_data(question, "response::accept", G_CALLBACK(align_starts), g_strdup(path),
                        (GClosureNotify)G_CALLBACK(g_free), G_CONNECT_DEFAULT);
  galvo_present_dialog(GTK_WIDGET(window), GTK_WINDOW(question));
}

static void import(GalvoWindow *window)
{
  galvo_choose_file(GTK_WIDGET(window), _("Import Annotations"), NULL, G_CALLBACK(import_chosen),
                    window);
}

static void export_chosen(GalvoWindow *window, const char *path)
{
  g_autoptr(GError) error = NULL;

  if (notebook_of(window) == NULL)
    return;
  if (galvo_window_check_output(window, path, &error) &&
      galvo_notebook_export(notebook_of(window), path, GALVO_REPLACE_EXISTING, &error))
    galvo_window_say(window, "%s", _("The annotations are saved"));
  galvo_window_show_error(window, error);
}

static void export(GalvoWindow *window)
{
  galvo_choose_save_file(GTK_WIDGET(window), _("Export Annotations"), _("annotations.csv"),
                         G_CALLBACK(export_chosen), window);
}

void galvo_add_event_file_actions(GalvoWindow *window)
{
  static const GalvoAction actions[] = {
      {"import-annotations", N_("Import Annotations…"), "<Control><Shift>o", GALVO_GROUP_READING,
       GALVO_NEEDS_RECORDING, TRUE, G_CALLBACK(import)},
      {"export-annotations", N_("Export Annotations…"), "<Control><Shift>e", GALVO_GROUP_READING,
       GALVO_NEEDS_RECORDING, TRUE, G_CALLBACK(export)},
  };

  galvo_window_add_actions(window, actions, G_N_ELEMENTS(actions), window);
}
