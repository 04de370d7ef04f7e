#include <glib/gi18n.h>
#include <stdio.h>

#include "cli/cli.h"
#include "store/backup.h"

static gboolean run(const GalvoArguments *arguments, GError **error)
{
  g_autoptr(GalvoBackup) backup =
      galvo_backup_make(arguments->data_dir, arguments->file, arguments->progress, error);
  if (backup == NULL)
    return FALSE;

  for (guint i = 0; i < backup->left_out->len; i++)
    galvo_cli_warn(_("Not in the backup: %s"), (const char *)backup->left_out->pdata[i]);
  puts(backup->path);
  return TRUE;
}

const GalvoCommand galvo_command_backup = {
    .name = "backup",
    .synopsis = "FOLDER",
    .summary = N_("Make a verified backup of the database and the recordings in a folder"),
    .takes = GALVO_TAKES_OPERAND,
    .run = run,
};
