#include <glib/gi18n.h>

#include "cli/cli.h"
#include "cli/print-options.h"
#include "paper/print/trace-pages.h"

static gboolean run(const GalvoArguments *arguments, GError **error)
{
  g_auto(GalvoStationery) stationery = {0};
  GalvoSpan span;

  if (!galvo_cli_get_stationery(arguments, &stationery, error))
    return FALSE;

  g_autoptr(GalvoRecording) recording = galvo_cli_open(arguments, error);
  if (recording == NULL || !galvo_cli_get_span(arguments, recording, &span, error))
    return FALSE;

  g_autoptr(GalvoView) view =
      galvo_cli_make_view(arguments, GALVO_DEFAULTS_CLINICAL, recording, error);
  if (view == NULL)
    return FALSE;

  g_autoptr(GalvoPrintout) printout =
      galvo_printout_new(&(GalvoImprint){_("EEG traces"), .recording = recording}, &stationery);
  return galvo_printout_add_traces(printout, &(GalvoTracePrint){recording, view, span}, error) &&
         galvo_printout_save_pdf(printout, arguments->output, arguments->overwrite,
                                 arguments->progress, error);
}

static const GOptionEntry options[] = {GALVO_CLI_PAPER_OPTION, G_OPTION_ENTRY_NULL};

const GalvoCommand galvo_command_print = {
    .name = "print",
    .synopsis = "FILE -o OUT.pdf",
    .summary = N_("Print traces at true scale"),
    .takes = GALVO_TAKES_FILE | GALVO_TAKES_OUTPUT | GALVO_TAKES_VIEW | GALVO_TAKES_SPAN,
    .options = options,
    .run = run,
};
