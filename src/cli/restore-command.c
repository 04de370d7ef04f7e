#include <glib/gi18n.h>

#include "cli/cli.h"
#include "store/backup.h"

static gboolean check, force;

static gboolean run(const GalvoArguments *arguments, GError **error)
{
  g_autoptr(GalvoBackup) backup = galvo_backup_read(arguments->file, error);
  g_autofree char *kept_in = NULL;
  if (backup == NULL)
    return FALSE;

  if (check ? !galvo_backup_verify(backup, arguments->progress, error)
            : !galvo_backup_restore(backup, arguments->data_dir,
                                    force ? GALVO_REPLACE_EXISTING : GALVO_KEEP_EXISTING, &kept_in,
                                    arguments->progress, error))
    return FALSE;

  g_autofree char *contents = galvo_backup_describe(backup);
  for (guint i = 0; i < backup->left_out->len; i++)
    galvo_cli_warn(_("Not in the backup: %s"), (const char *)backup->left_out->pdata[i]);
  g_print(check ? _("The backup is sound: %s\n") : _("Restored: %s\n"), contents);
  if (kept_in != NULL)
    g_print(_("The data from before is kept in %s\n"), kept_in);
  return TRUE;
}

static const GOptionEntry options[] = {
    {"check", 0, 0, G_OPTION_ARG_NONE, &check, N_("Only verify the backup")},
    {"force", 0, 0, G_OPTION_ARG_NONE, &force, N_("Move the present data aside")},
    {NULL},
};

const GalvoCommand galvo_command_restore = {
    .name = "restore",
    .synopsis = "BACKUP [--check] [--force]",
    .summary = N_("Verify a backup and restore it"),
    .takes = GALVO_TAKES_OPERAND,
    .options = options,
    .run = run,
};
