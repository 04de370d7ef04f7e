#include <glib/gi18n.h>

#include "cli/store-access.h"
#include "store/audit.h"

static char *patient;

static char *format_id(gint64 id)
{
  return id != 0 ? g_strdup_printf("%" G_GINT64_FORMAT, id) : g_strdup("");
}

static gboolean run(const GalvoArguments *arguments, GError **error)
{
  g_autoptr(GalvoStore) store = galvo_cli_open_store(arguments, error);
  gint64 patient_id = 0;
  if (store == NULL || !galvo_cli_get_patient_id(store, patient, &patient_id, error))
    return FALSE;

  g_autoptr(GArray) trail = galvo_store_list_audit(store, patient_id, G_MAXUINT, error);
  if (trail == NULL)
    return FALSE;
  galvo_cli_print_row("time", "user", "patient", "session", "action", "detail", NULL);
  for (guint i = 0; i < trail->len; i++) {
    const GalvoAuditEntry *entry = &g_array_index(trail, GalvoAuditEntry, i);
    g_autofree char *time =
        entry->made != NULL ? g_date_time_format(entry->made, "%FT%T%:z") : g_strdup("");
    g_autofree char *owner = format_id(entry->patient_id);
    g_autofree char *session = format_id(entry->session_id);
    galvo_cli_print_row(time, entry->user, owner, session, entry->action, entry->detail, NULL);
  }
  return TRUE;
}

static const GOptionEntry options[] = {
    {"patient", 0, 0, G_OPTION_ARG_FILENAME, &patient, N_("Only this patient's"), N_("NUMBER")},
    {NULL},
};

const GalvoCommand galvo_command_audit = {
    .name = "audit",
    .synopsis = "[--patient NUMBER]",
    .summary = N_("List the audit trail, newest first"),
    .options = options,
    .run = run,
};
