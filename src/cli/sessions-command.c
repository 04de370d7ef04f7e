#include <glib/gi18n.h>

#include "base/number.h"
#include "cli/store-access.h"
#include "store/sessions.h"

static char *patient;

static char *format_start(const GalvoSession *session)
{
  return session->start != NULL ? g_date_time_format(session->start, "%FT%T%:z") : NULL;
}

static void add_json(JsonBuilder *builder, const GalvoSession *session, const GArray *files)
{
  g_autofree char *start = format_start(session);

  json_builder_begin_object(builder);
  galvo_json_add_integer(builder, "number", session->id);
  if (session->patient_id != 0)
    galvo_json_add_integer(builder, "patient", session->patient_id);
  else
    galvo_json_add_text(builder, "patient", NULL);
  galvo_json_add_text(builder, "study", galvo_study_get_name(session->study));
  galvo_json_add_text(builder, "status", galvo_session_status_get_name(session->status));
  galvo_json_add_text(builder, "start", start);
  galvo_json_add_number(builder, "duration", session->duration_s);
  galvo_json_add_boolean(builder, "simulated", session->simulated);
  galvo_json_add_boolean(builder, "outside", session->outside);
  galvo_json_add_text(builder, "amplifier", session->amplifier);
  galvo_json_add_text(builder, "technologist", session->technologist);
  galvo_json_add_text(builder, "referrer", session->referrer);
  galvo_json_add_text(builder, "reason", session->reason);
  galvo_json_add_text(builder, "medication", session->medication);
  galvo_json_begin_array(builder, "files");
  for (guint i = 0; i < files->len; i++) {
    const GalvoSessionFile *file = &g_array_index(files, GalvoSessionFile, i);
    g_autofree char *path = g_filename_display_name(file->path);
    json_builder_begin_object(builder);
    galvo_json_add_text(builder, "path", path);
    galvo_json_add_number(builder, "onset", file->onset_s);
    json_builder_end_object(builder);
  }
  json_builder_end_array(builder);
  json_builder_end_object(builder);
}

static void print_row(const GalvoSession *session, const GArray *files)
{
  g_autofree char *number = g_strdup_printf("%" G_GINT64_FORMAT, session->id);
  g_autofree char *owner = g_strdup_printf("%" G_GINT64_FORMAT, session->patient_id);
  g_autofree char *start = format_start(session);
  g_autofree char *duration = galvo_number_format(session->duration_s, 3);

  galvo_cli_print_row(number, session->patient_id != 0 ? owner : "",
                      galvo_study_get_name(session->study),
                      galvo_session_status_get_name(session->status), start != NULL ? start : "",
                      duration, session->simulated ? "yes" : "no",
                      files->len > 0 ? g_array_index(files, GalvoSessionFile, 0).path : "", NULL);
}

static gboolean run(const GalvoArguments *arguments, GError **error)
{
  g_autoptr(GalvoStore) store = galvo_cli_open_store(arguments, error);
  gint64 patient_id = 0;
  if (store == NULL || !galvo_cli_get_patient_id(store, patient, &patient_id, error))
    return FALSE;

  g_autoptr(GPtrArray) sessions = patient_id != 0
                                      ? galvo_store_list_sessions(store, patient_id, error)
                                      : galvo_store_list_recent_sessions(store, G_MAXUINT, error);
  if (sessions == NULL)
    return FALSE;

  g_autoptr(JsonBuilder) builder = json_builder_new();
  json_builder_begin_object(builder);
  galvo_json_begin_array(builder, "sessions");
  if (!arguments->json)
    galvo_cli_print_row("number", "patient", "study", "status", "start", "duration", "simulated",
                        "file", NULL);
  for (guint i = 0; i < sessions->len; i++) {
    const GalvoSession *session = sessions->pdata[i];
    g_autoptr(GArray) files = galvo_store_list_session_files(store, session->id, error);
    if (files == NULL)
      return FALSE;
    if (arguments->json)
      add_json(builder, session, files);
    else
      print_row(session, files);
  }
  json_builder_end_array(builder);
  json_builder_end_object(builder);
  if (arguments->json)
    galvo_cli_print_json(builder);
  return TRUE;
}

static const GOptionEntry options[] = {
    {"patient", 0, 0, G_OPTION_ARG_FILENAME, &patient, N_("Only this patient's"), N_("NUMBER")},
    {NULL},
};

const GalvoCommand galvo_command_sessions = {
    .name = "sessions",
    .synopsis = "[--patient NUMBER] [--json]",
    .summary = N_("List the sessions and their files"),
    .takes = GALVO_TAKES_JSON,
    .options = options,
    .run = run,
};
