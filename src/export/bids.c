#include "export/bids.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>

#include "base/error.h"
#include "export/bids-texts.h"
#include "export/edf-file.h"
#include "export/ranges.h"

#define LONGEST_LABEL 40

/* The files of the dataset, by their paths inside it. */
typedef enum {
  DATASET,
  README,
  PARTICIPANTS,
  PARTICIPANTS_KEY,
  SCANS,
  SIDECAR,
  CHANNELS,
  EVENTS,
  DATA_AS_EDF,
  DATA_AS_BDF,
  N_FILES,
} File;

typedef struct {
  char *subject, *task;
  char *files[N_FILES + 1];
  char *folders[3]; /* the outer one first */
} Names;

static void clear_names(Names *names)
{
  g_free(names->subject);
  g_free(names->task);
  for (File file = DATASET; file < N_FILES; file++)
    g_free(names->files[file]);
  g_free(names->folders[0]);
  g_free(names->folders[1]);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Names, clear_names)

/* BIDS allows letters and digits alone. */
static char *make_label(const char *text, const char *fallback)
{
  GString *label = g_string_new(NULL);

  for (const char *at = text; at != NULL && *at != '\0' && label->len < LONGEST_LABEL; at++)
    if (g_ascii_isalnum(*at))
      g_string_append_c(label, *at);
  if (label->len == 0)
    g_string_assign(label, fallback);
  return g_string_free(label, FALSE);
}

static Names make_names(const GalvoExcerpt *excerpt)
{
  static const char *const endings[N_FILES] = {
      [SIDECAR] = "eeg.json",    [CHANNELS] = "channels.tsv", [EVENTS] = "events.tsv",
      [DATA_AS_EDF] = "eeg.edf", [DATA_AS_BDF] = "eeg.bdf",
  };
  const GalvoExport *export = excerpt->export;
  Names names = {
      .subject = make_label(
          export->bids_subject != NULL ? export->bids_subject : excerpt->header.subject.code, "01"),
      .task = make_label(export->bids_task, "eeg"),
      .files = {g_strdup("dataset_description.json"), g_strdup("README"),
                g_strdup("participants.tsv"), g_strdup("participants.json")},
  };

  names.folders[0] = g_strconcat("sub-", names.subject, NULL);
  names.folders[1] = g_build_filename(names.folders[0], "eeg", NULL);
  names.files[SCANS] = g_strdup_printf("%s/sub-%s_scans.tsv", names.folders[0], names.subject);
  for (File file = SIDECAR; file < N_FILES; file++)
    names.files[file] = g_strdup_printf("%s/sub-%s_task-%s_%s", names.folders[1], names.subject,
                                        names.task, endings[file]);
  return names;
}

/* BIDS wants each channel's name once, and the same in the table and the data file. */
static void number_twins(GalvoExcerpt *excerpt)
{
  g_autoptr(GHashTable) taken = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

  for (guint i = 0; i < excerpt->header.signals->len; i++) {
    GalvoSignal *signal = galvo_excerpt_signal(excerpt, i);
    g_autofree char *fitted = galvo_edf_fit_label(signal->label);
    char *unique = g_strdup(fitted);

    for (guint number = 2; g_hash_table_contains(taken, unique); number++) {
      g_free(unique);
      g_free(signal->label);
      unique = g_strdup_printf("%.*s#%u", number < 10 ? 14 : 11, fitted, number);
      signal->label = g_strdup(unique);
    }
    g_hash_table_add(taken, unique);
  }
}

static GalvoEdfWidth choose_width(const GalvoExcerpt *excerpt)
{
  for (guint i = 0; i < excerpt->header.signals->len; i++) {
    const GalvoSignal *signal = galvo_excerpt_signal(excerpt, i);
    if (!galvo_range_fits(signal, GALVO_EDF_16_BIT) || signal->digital_max > G_MAXUINT16)
      return GALVO_BDF_24_BIT;
  }
  return GALVO_EDF_16_BIT;
}

/* Takes @text; NULL writes no file. */
static gboolean save(const char *root, const char *name, char *text, GError **error)
{
  g_autofree char *owned = text;
  g_autofree char *path = g_build_filename(root, name, NULL);

  return owned == NULL || galvo_output_save(path, GALVO_KEEP_EXISTING, owned, strlen(owned), error);
}

static gboolean write_dataset(GalvoExcerpt *excerpt, const Names *names, const char *root,
                              GalvoProgress *progress, GError **error)
{
  GalvoEdfWidth width = choose_width(excerpt);
  char *const *files = names->files;
  const char *data_name = files[width == GALVO_BDF_24_BIT ? DATA_AS_BDF : DATA_AS_EDF];
  g_autofree char *data_path = g_build_filename(root, data_name, NULL);
  g_autofree char *data_folder = g_path_get_dirname(data_path);

  if (g_mkdir_with_parents(data_folder, 0700) != 0)
    return galvo_fail_errno(error, errno, data_folder);
  number_twins(excerpt);

  g_autoptr(GalvoOutput) data = galvo_output_new(data_path, GALVO_KEEP_EXISTING, error);
  return data != NULL &&
         galvo_export_edf(excerpt, width, galvo_output_get_fd(data), data_path, progress, error) &&
         galvo_output_commit(data, error) &&
         save(root, files[DATASET], galvo_bids_describe_dataset(excerpt), error) &&
         save(root, files[README], galvo_bids_write_readme(excerpt), error) &&
         save(root, files[PARTICIPANTS], galvo_bids_list_participants(excerpt, names->subject),
              error) &&
         save(root, files[PARTICIPANTS_KEY], galvo_bids_describe_participants(), error) &&
         save(root, files[SCANS], galvo_bids_list_scans(excerpt, strchr(data_name, '/') + 1),
              error) &&
         save(root, files[SIDECAR], galvo_bids_describe_recording(excerpt, names->task), error) &&
         save(root, files[CHANNELS], galvo_bids_list_channels(excerpt), error) &&
         save(root, files[EVENTS], galvo_bids_list_events(excerpt), error);
}

/* Only by name, so that nothing of anybody else's can go with it. */
static void remove_dataset(const Names *names, const char *root)
{
  for (File file = DATASET; file < N_FILES; file++) {
    g_autofree char *path = g_build_filename(root, names->files[file], NULL);
    g_unlink(path);
  }
  for (int depth = 1; depth >= 0; depth--) {
    g_autofree char *path = g_build_filename(root, names->folders[depth], NULL);
    g_rmdir(path);
  }
  g_rmdir(root);
}

/* @inner is "" or one of the dataset's folders. */
static gboolean check_entries(const GalvoExcerpt *excerpt, const Names *names, const char *root,
                              const char *inner, GalvoOverwrite overwrite, GError **error)
{
  g_autofree char *folder = g_build_filename(root, inner, NULL);
  g_autoptr(GDir) entries = g_dir_open(folder, 0, NULL);

  for (const char *entry; entries != NULL && (entry = g_dir_read_name(entries)) != NULL;) {
    g_autofree char *name = g_build_filename(inner, entry, NULL);
    g_autofree char *path = g_build_filename(folder, entry, NULL);
    gboolean ours = g_strv_contains((const char *const *)names->files, name) ||
                    g_strv_contains((const char *const *)names->folders, name);

    if (!ours || g_file_test(path, G_FILE_TEST_IS_SYMLINK) ||
        galvo_excerpt_reads_from(excerpt, path))
      return galvo_fail(error, GALVO_ERROR_EXISTS,
                        _("%s: the folder holds other files; choose a new or empty one"), root);
    if (overwrite == GALVO_KEEP_EXISTING)
      return galvo_fail(error, GALVO_ERROR_EXISTS, _("%s: the folder exists; --force replaces it"),
                        root);
  }
  return TRUE;
}

static gboolean check_target(const GalvoExcerpt *excerpt, const Names *names, const char *root,
                             GalvoOverwrite overwrite, GError **error)
{
  GStatBuf status;

  if (g_lstat(root, &status) != 0)
    return errno == ENOENT || galvo_fail_errno(error, errno, root);
  if (!S_ISDIR(status.st_mode))
    return galvo_fail(error, GALVO_ERROR_EXISTS, _("%s: this exists and is not a folder"), root);
  return check_entries(excerpt, names, root, "", overwrite, error) &&
         check_entries(excerpt, names, root, names->folders[0], overwrite, error) &&
         check_entries(excerpt, names, root, names->folders[1], overwrite, error);
}

/* An earlier export is moved aside first, and comes back if the new one cannot take its place. */
static gboolean put_in_place(const Names *names, const char *draft, const char *root,
                             GalvoOverwrite overwrite, GError **error)
{
  g_autofree char *aside = g_strconcat(draft, "-old", NULL);
  gboolean moved = overwrite == GALVO_REPLACE_EXISTING && g_rename(root, aside) == 0;

  if (g_rename(draft, root) != 0) {
    galvo_fail_errno(error, errno, root);
    if (moved)
      g_rename(aside, root);
    return FALSE;
  }
  galvo_sync_parent(root);
  if (moved)
    remove_dataset(names, aside);
  return TRUE;
}

gboolean galvo_export_bids(GalvoExcerpt *excerpt, const char *path, GalvoOverwrite overwrite,
                           GalvoProgress *progress, GError **error)
{
  g_auto(Names) names = make_names(excerpt);
  g_autofree char *root = g_canonicalize_filename(path, NULL);
  g_autofree char *parent = g_path_get_dirname(root);
  g_autofree char *draft = g_build_filename(parent, ".galvo-XXXXXX", NULL);

  if (!check_target(excerpt, &names, root, overwrite, error))
    return FALSE;
  if (g_mkdtemp(draft) == NULL)
    return galvo_fail_errno(error, errno, path);
  if (write_dataset(excerpt, &names, draft, progress, error) &&
      put_in_place(&names, draft, root, overwrite, error))
    return TRUE;
  remove_dataset(&names, draft);
  return FALSE;
}
