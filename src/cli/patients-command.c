#include <glib/gi18n.h>

#include "cli/store-access.h"
#include "store/patients.h"

static char *search;

static void print_json(const GPtrArray *patients)
{
  g_autoptr(JsonBuilder) builder = json_builder_new();

  json_builder_begin_object(builder);
  galvo_json_begin_array(builder, "patients");
  for (guint i = 0; i < patients->len; i++) {
    const GalvoPatient *patient = patients->pdata[i];
    g_autofree char *born = galvo_patient_show_birth_date(patient);
    json_builder_begin_object(builder);
    galvo_json_add_integer(builder, "number", patient->id);
    galvo_json_add_text(builder, "family_name", patient->family_name);
    galvo_json_add_text(builder, "given_name", patient->given_name);
    galvo_json_add_text(builder, "id", patient->code);
    galvo_json_add_text(builder, "sex", patient->sex);
    galvo_json_add_text(builder, "birth_date", *born != '\0' ? born : NULL);
    json_builder_end_object(builder);
  }
  json_builder_end_array(builder);
  json_builder_end_object(builder);
  galvo_cli_print_json(builder);
}

static void print_table(const GPtrArray *patients)
{
  galvo_cli_print_row("number", "family_name", "given_name", "id", "sex", "birth_date", NULL);
  for (guint i = 0; i < patients->len; i++) {
    const GalvoPatient *patient = patients->pdata[i];
    g_autofree char *number = g_strdup_printf("%" G_GINT64_FORMAT, patient->id);
    g_autofree char *born = galvo_patient_show_birth_date(patient);
    galvo_cli_print_row(number, patient->family_name, patient->given_name, patient->code,
                        patient->sex, born, NULL);
  }
}

static gboolean run(const GalvoArguments *arguments, GError **error)
{
  g_autoptr(GalvoStore) store = galvo_cli_open_store(arguments, error);
  g_autoptr(GPtrArray) patients =
      store != NULL ? galvo_store_search_patients(store, search, G_MAXUINT, NULL, error) : NULL;

  if (patients != NULL)
    (arguments->json ? print_json : print_table)(patients);
  return patients != NULL;
}

static const GOptionEntry options[] = {
    {"search", 0, 0, G_OPTION_ARG_FILENAME, &search,
     N_("Only those with this name, ID or birth date"), N_("WORDS")},
    {NULL},
};

const GalvoCommand galvo_command_patients = {
    .name = "patients",
    .synopsis = "[--search WORDS] [--json]",
    .summary = N_("List the patients"),
    .takes = GALVO_TAKES_JSON,
    .options = options,
    .run = run,
};
