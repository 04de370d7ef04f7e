/* galvo-cli demodulate: the signal on a tape, back in microvolts. */
#include <glib/gi18n.h>

#include "base/error.h"
#include "cli/cli.h"
#include "export/export.h"
#include "studies/sound/sonify.h"

static void print_warnings(const char *path, const GPtrArray *warnings)
{
  for (guint i = 0; i < warnings->len; i++)
    galvo_cli_warn("%s: %s", path, (const char *)warnings->pdata[i]);
}

static gboolean run(const GalvoArguments *arguments, GError **error)
{
  GalvoExportFormat format = GALVO_EXPORT_EDF;

  if (!galvo_export_format_from_path(arguments->output, &format))
    return galvo_fail(error, GALVO_ERROR_USAGE, _("%s: the output must end in .csv, .edf or .bdf"),
                      arguments->output);

  g_autoptr(GalvoRecording) recording =
      galvo_tape_demodulate(arguments->file, arguments->progress, error);
  if (recording == NULL)
    return FALSE;

  g_autoptr(GalvoExport) export = galvo_export_new(recording);
  g_ptr_array_add(export->inputs, g_strdup(arguments->file));
  if (!galvo_export_run(export, format, arguments->output, arguments->overwrite,
                        arguments->progress, error))
    return FALSE;
  print_warnings(arguments->file, galvo_recording_get_header(recording)->warnings);
  print_warnings(arguments->output, export->warnings);
  return TRUE;
}

const GalvoCommand galvo_command_demodulate = {
    .name = "demodulate",
    .synopsis = "TAPE.wav -o OUT.{csv,edf,bdf}",
    .summary = N_("Read the EEG back from a tape"),
    .takes = GALVO_TAKES_OPERAND | GALVO_TAKES_OUTPUT,
    .run = run,
};
