/* galvo-cli montages: the library, for setting up several workstations alike. */
#include <glib/gi18n.h>

#include "base/error.h"
#include "cli/cli.h"
#include "store/montages.h"

static char *import_path, *export_name;

static const GOptionEntry options[] = {
    {"import", 0, 0, G_OPTION_ARG_FILENAME, &import_path, N_("Add a montage file to the library"),
     N_("FILE")},
    {"export", 0, 0, G_OPTION_ARG_STRING, &export_name,
     N_("Write this montage to the file that -o names"), N_("NAME")},
    {NULL},
};

static gboolean list(GalvoStore *store, gboolean json, GError **error)
{
  g_autoptr(GArray) entries = galvo_store_list_montages(store, error);
  g_auto(GStrv) slots = entries != NULL ? galvo_store_list_slots(store, error) : NULL;
  g_autoptr(JsonBuilder) builder = json_builder_new();

  if (slots == NULL)
    return FALSE;
  galvo_json_begin_array(json_builder_begin_object(builder), "montages");
  for (guint i = 0; i < entries->len; i++) {
    const char *name = g_array_index(entries, GalvoLibraryEntry, i).name;

    json_builder_add_string_value(builder, name);
    if (!json)
      g_print("%s\n", name);
  }
  galvo_json_begin_array(json_builder_end_array(builder), "slots");
  for (guint slot = 0; slot < GALVO_SLOT_COUNT; slot++)
    json_builder_add_string_value(builder, slots[slot]);
  json_builder_end_object(json_builder_end_array(builder));
  if (json)
    galvo_cli_print_json(builder);
  return TRUE;
}

static gboolean run(const GalvoArguments *arguments, GError **error)
{
  g_autofree char *path = g_steal_pointer(&import_path);
  g_autofree char *name = g_steal_pointer(&export_name);
  g_autoptr(GalvoStore) store = NULL;

  if (path != NULL && name != NULL)
    return galvo_fail(error, GALVO_ERROR_USAGE, _("Give either --import or --export, not both"));
  if ((name != NULL) != (arguments->output != NULL))
    return galvo_fail(error, GALVO_ERROR_USAGE, _("--export and -o go together"));
  if (path != NULL || galvo_store_exists(arguments->data_dir)) {
    store = galvo_store_open(arguments->data_dir, error);
    if (store == NULL)
      return FALSE;
  }

  if (name != NULL)
    return galvo_store_export_montage(store, name, arguments->output, arguments->overwrite, error);
  if (path == NULL)
    return list(store, arguments->json, error);

  g_autofree char *imported = galvo_store_import_montage(store, path, error);
  if (imported == NULL)
    return FALSE;
  if (arguments->json)
    return list(store, TRUE, error);
  g_print("%s\n", imported);
  return TRUE;
}

const GalvoCommand galvo_command_montages = {
    .name = "montages",
    .synopsis = "[--import FILE] [--export NAME -o OUT.montage] [--json]",
    .summary = N_("List, import or export the montages of the library"),
    .takes = GALVO_TAKES_OPTIONAL_OUTPUT | GALVO_TAKES_JSON,
    .options = options,
    .run = run,
};
