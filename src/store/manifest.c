#include "store/manifest.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/json.h"
#include "config.h"
#include "store/store-private.h"

#define FORMAT_VERSION 1
#define DESCRIPTION_NAME "backup.json"
#define SUMS_NAME "SHA256SUMS"
#define SHA256_DIGITS 64
#define LARGEST_LIST_BYTES (256 << 20)

GalvoBackup *galvo_backup_new(void)
{
  GalvoBackup *backup = g_new0(GalvoBackup, 1);

  backup->left_out = g_ptr_array_new_with_free_func(g_free);
  return backup;
}

void galvo_backup_free(GalvoBackup *backup)
{
  if (backup == NULL)
    return;
  g_free(backup->path);
  g_clear_pointer(&backup->made, g_date_time_unref);
  g_ptr_array_unref(backup->left_out);
  g_free(backup);
}

char *galvo_backup_describe(const GalvoBackup *backup)
{
  g_autofree char *patients = g_strdup_printf(
      ngettext("%u patient", "%u patients", backup->n_patients), backup->n_patients);
  g_autofree char *sessions = g_strdup_printf(
      ngettext("%u session", "%u sessions", backup->n_sessions), backup->n_sessions);
  g_autofree char *size = g_format_size((guint64)backup->bytes);

  return g_strjoin(", ", patients, sessions, size, NULL);
}

static void clear_entry(GalvoManifestEntry *entry)
{
  g_free(entry->name);
  g_free(entry->sha256);
}

GArray *galvo_manifest_new(void)
{
  GArray *manifest = g_array_new(FALSE, FALSE, sizeof(GalvoManifestEntry));

  g_array_set_clear_func(manifest, (GDestroyNotify)clear_entry);
  return manifest;
}

void galvo_manifest_add(GArray *manifest, const char *name, const char *sha256)
{
  GalvoManifestEntry entry = {g_strdup(name), g_strndup(sha256, SHA256_DIGITS)};

  g_array_append_val(manifest, entry);
}

gboolean galvo_manifest_takes_name(const char *name)
{
  return (g_str_has_prefix(name, GALVO_RECORDINGS_NAME "/") ||
          g_str_has_prefix(name, GALVO_ATTACHED_NAME "/")) &&
         strstr(name, "/../") == NULL && !g_str_has_suffix(name, "/..") &&
         strpbrk(name, "\\\r\n") == NULL;
}

static guint count_schema_versions(void)
{
  g_auto(GStrv) steps = galvo_schema_list_steps();

  return g_strv_length(steps);
}

static char *make_description(const GalvoBackup *backup)
{
  g_autoptr(JsonBuilder) builder = json_builder_new();
  g_autofree char *made = g_date_time_format(backup->made, "%FT%T%:z");

  json_builder_begin_object(builder);
  galvo_json_add_integer(builder, "galvo_backup", FORMAT_VERSION);
  galvo_json_add_integer(builder, "database_version", count_schema_versions());
  galvo_json_add_text(builder, "galvo", GALVO_VERSION);
  galvo_json_add_text(builder, "made", made);
  galvo_json_add_integer(builder, "patients", backup->n_patients);
  galvo_json_add_integer(builder, "sessions", backup->n_sessions);
  galvo_json_add_integer(builder, "files", backup->n_files);
  galvo_json_add_integer(builder, "bytes", backup->bytes);
  galvo_json_begin_array(builder, "left_out");
  for (guint i = 0; i < backup->left_out->len; i++)
    json_builder_add_string_value(builder, backup->left_out->pdata[i]);
  json_builder_end_array(builder);
  json_builder_end_object(builder);
  return galvo_json_to_text(builder);
}

static gboolean save_text(const char *folder, const char *name, const char *text, GError **error)
{
  g_autofree char *path = g_build_filename(folder, name, NULL);

  return galvo_output_save(path, GALVO_KEEP_EXISTING, text, strlen(text), error);
}

gboolean galvo_manifest_write(GArray *manifest, const GalvoBackup *backup, const char *folder,
                              GError **error)
{
  g_autofree char *description = make_description(backup);
  g_autoptr(GString) sums = g_string_new(NULL);

  for (guint i = 0; i < manifest->len; i++) {
    const GalvoManifestEntry *entry = &g_array_index(manifest, GalvoManifestEntry, i);
    g_string_append_printf(sums, "%s  %s\n", entry->sha256, entry->name);
  }
  return save_text(folder, SUMS_NAME, sums->str, error) &&
         save_text(folder, DESCRIPTION_NAME, description, error);
}

/* NULL if it is not there, or cannot be what Galvo wrote. */
static char *load_text(const char *folder, const char *name)
{
  g_autofree char *path = g_build_filename(folder, name, NULL);
  char *text = NULL;

  if (g_file_test(path, G_FILE_TEST_IS_REGULAR) && galvo_file_size(path) <= LARGEST_LIST_BYTES)
    g_file_get_contents(path, &text, NULL, NULL);
  return text;
}

static gint64 get_count(JsonObject *object, const char *name)
{
  double count = galvo_json_get_number(object, name);

  return count >= 0 && count < 1e18 ? (gint64)count : 0;
}

GalvoBackup *galvo_backup_read(const char *path, GError **error)
{
  g_autofree char *text = load_text(path, DESCRIPTION_NAME);
  g_autoptr(JsonObject) object = text != NULL ? galvo_json_parse_object(text, NULL) : NULL;
  if (object != NULL && (get_count(object, "galvo_backup") > FORMAT_VERSION ||
                         get_count(object, "database_version") > count_schema_versions())) {
    galvo_fail(error, GALVO_ERROR_TOO_NEW,
               _("%s: the backup is from a newer Galvo; update Galvo to restore it"), path);
    return NULL;
  }

  g_autoptr(GalvoBackup) backup = galvo_backup_new();
  const char *made = object != NULL ? galvo_json_get_text(object, "made") : NULL;
  backup->made = made != NULL ? g_date_time_new_from_iso8601(made, NULL) : NULL;
  if (backup->made == NULL) {
    galvo_fail(error, GALVO_ERROR_FORMAT,
               _("%s: not a backup; choose a folder named galvo-backup-… that holds %s"), path,
               DESCRIPTION_NAME);
    return NULL;
  }
  backup->path = g_canonicalize_filename(path, NULL);
  backup->n_patients = (guint)get_count(object, "patients");
  backup->n_sessions = (guint)get_count(object, "sessions");
  backup->n_files = (guint)get_count(object, "files");
  backup->bytes = get_count(object, "bytes");

  JsonArray *left_out = galvo_json_get_array(object, "left_out");
  for (guint i = 0; left_out != NULL && i < json_array_get_length(left_out); i++) {
    JsonNode *node = json_array_get_element(left_out, i);
    if (json_node_get_value_type(node) == G_TYPE_STRING)
      g_ptr_array_add(backup->left_out, json_node_dup_string(node));
  }
  return g_steal_pointer(&backup);
}

GArray *galvo_manifest_read(const GalvoBackup *backup, GError **error)
{
  g_autofree char *text = load_text(backup->path, SUMS_NAME);
  g_auto(GStrv) lines = g_strsplit_set(text != NULL ? text : "", "\r\n", -1);
  g_autoptr(GArray) manifest = galvo_manifest_new();
  guint n_databases = 0;
  gboolean sound = TRUE;

  for (char **line = lines; sound && *line != NULL; line++) {
    if (**line == '\0')
      continue;
    const char *name = strlen(*line) > SHA256_DIGITS + 2 ? *line + SHA256_DIGITS + 2 : "";
    n_databases += g_str_equal(name, GALVO_DATABASE_NAME);
    sound = g_str_equal(name, GALVO_DATABASE_NAME) || galvo_manifest_takes_name(name);
    galvo_manifest_add(manifest, name, *line);
  }
  if (sound && n_databases == 1 && manifest->len - 1 == backup->n_files)
    return g_steal_pointer(&manifest);
  galvo_fail(error, GALVO_ERROR_FORMAT, _("%s: the backup's list of files, %s, is damaged"),
             backup->path, SUMS_NAME);
  return NULL;
}

gboolean galvo_manifest_check(const GalvoBackup *backup, const GalvoManifestEntry *entry,
                              const char *sha256, GError **error)
{
  return sha256 != NULL &&
         (g_str_equal(sha256, entry->sha256) ||
          galvo_fail(error, GALVO_ERROR_FORMAT,
                     _("%s: the backup is damaged: %s has changed since it was made"), backup->path,
                     entry->name));
}

gboolean galvo_backup_verify(const GalvoBackup *backup, GalvoProgress *progress, GError **error)
{
  g_autoptr(GArray) manifest = galvo_manifest_read(backup, error);
  GalvoTally tally = {progress, 0, backup->bytes};

  for (guint i = 0; manifest != NULL && i < manifest->len; i++) {
    const GalvoManifestEntry *entry = &g_array_index(manifest, GalvoManifestEntry, i);
    g_autofree char *path = g_build_filename(backup->path, entry->name, NULL);
    g_autofree char *sha256 = galvo_hash_file(path, &tally, error);
    if (!galvo_manifest_check(backup, entry, sha256, error))
      return FALSE;
  }
  return manifest != NULL;
}
