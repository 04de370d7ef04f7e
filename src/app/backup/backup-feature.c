/* Making, checking and restoring backups, and looking the database over for damage. */
#include <glib/gi18n.h>
#include <unistd.h>

#include "app/dialogs.h"
#include "base/error.h"
#include "store/backup.h"

#define FOLDER_KEY "backup-folder"
#define CHECK_AFTER_MS 3000

typedef struct {
  GalvoJob job;
  char *data_dir;
  char *path; /* of the folder to back up into, or of the backup to read */
  gboolean claimed;
  GalvoBackup *backup;
} BackupJob;

static GalvoStore *store_of(GalvoWindow *window)
{
  return galvo_console_get_store(galvo_window_get_console(window));
}

static void free_job(GalvoJob *job)
{
  BackupJob *self = (BackupJob *)job;

  g_free(self->data_dir);
  g_free(self->path);
  galvo_backup_free(self->backup);
  g_free(self);
}

static void run_job(GalvoWindow *window, const char *title, const char *path, GalvoJob job)
{
  BackupJob *self = g_new(BackupJob, 1);

  job.free = free_job;
  *self = (BackupJob){job, g_strdup(galvo_window_get_data_dir(window)), g_strdup(path),
                      store_of(window) != NULL};
  galvo_run_job(window, title, &self->job);
}

/* A bar and not a dialog, which would take the keyboard from a run. */
static void report_left_out(GalvoWindow *window, const GalvoBackup *backup)
{
  guint count = backup->left_out->len;
  g_autoptr(GError) error = NULL;

  if (count > 0) {
    galvo_fail(
        &error, GALVO_ERROR_NOT_FOUND,
        ngettext("%u recording could not be read and is not in the backup. %s",
                 "%u recordings could not be read and are not in the backup. The first is %s",
                 count),
        count, (const char *)backup->left_out->pdata[0]);
    galvo_window_show_error(window, error);
  }
}

static gboolean make_backup(GalvoJob *job, GalvoProgress *progress, GError **error)
{
  BackupJob *self = (BackupJob *)job;

  self->backup = galvo_backup_make(self->data_dir, self->path, progress, error);
  return self->backup != NULL;
}

static void on_made(GalvoJob *job, GalvoWindow *window)
{
  BackupJob *self = (BackupJob *)job;
  g_autofree char *contents = galvo_backup_describe(self->backup);
  g_autofree char *uri = g_filename_to_uri(self->path, NULL, NULL);

  galvo_store_set_value(store_of(window), FOLDER_KEY, uri, NULL);
  galvo_window_say(window, _("The backup is made and verified: %s"), contents);
  report_left_out(window, self->backup);
}

static void back_up_into(GalvoWindow *window, const char *folder)
{
  run_job(window, _("Backing up"), folder, (GalvoJob){make_backup, on_made});
}

static char *get_last_folder(GalvoWindow *window)
{
  g_autofree char *uri = NULL;

  galvo_store_get_value(store_of(window), FOLDER_KEY, &uri, NULL);
  return uri != NULL ? g_filename_from_uri(uri, NULL, NULL) : NULL;
}

static void choose_backup_folder(GalvoWindow *window)
{
  galvo_choose_folder(GTK_WIDGET(window), _("Back Up Into a Folder on Another Disk"),
                      G_CALLBACK(back_up_into), window);
}

static void back_up_again(GalvoWindow *window)
{
  g_autofree char *folder = get_last_folder(window);

  if (folder != NULL)
    back_up_into(window, folder);
}

static void ask_to_back_up(GalvoWindow *window)
{
  g_autofree char *folder = get_last_folder(window);
  g_autoptr(GDateTime) last = galvo_store_get_last_backup(store_of(window));
  if (folder == NULL || last == NULL) {
    choose_backup_folder(window);
    return;
  }

  g_autofree char *place = g_filename_display_name(folder);
  g_autofree char *time = g_date_time_format(last, "%F %R");
  g_autofree char *body = g_strdup_printf(_("The last backup was made on %s. A new one of the "
                                            "database and all recordings goes into %s."),
                                          time, place);
  AdwMessageDialog *dialog =
      ADW_MESSAGE_DIALOG(galvo_question_new(_("Back Up Now?"), body, _("_Cancel"), _("_Back Up")));
  adw_message_dialog_add_response(dialog, "other", _("_Other Folder…"));
  adw_message_dialog_set_response_appearance(dialog, "accept", ADW_RESPONSE_SUGGESTED);
  adw_message_dialog_set_default_response(dialog, "accept");
  g_signal_connect_swapped(dialog, "response::accept", G_CALLBACK(back_up_again), window);
  g_signal_connect_swapped(dialog, "response::other", G_CALLBACK(choose_backup_folder), window);
  galvo_present_dialog(GTK_WIDGET(window), GTK_WINDOW(dialog));
}

static gboolean verify(GalvoJob *job, GalvoProgress *progress, GError **error)
{
  BackupJob *self = (BackupJob *)job;

  self->backup = galvo_backup_read(self->path, error);
  return self->backup != NULL && galvo_backup_verify(self->backup, progress, error);
}

static void on_verified(GalvoJob *job, GalvoWindow *window)
{
  galvo_window_say(window, "%s", _("The backup is sound"));
  report_left_out(window, ((BackupJob *)job)->backup);
}

static gboolean restore(GalvoJob *job, GalvoProgress *progress, GError **error)
{
  BackupJob *self = (BackupJob *)job;

  self->backup = galvo_backup_read(self->path, error);
  if (self->backup == NULL)
    return FALSE;
  if (self->claimed)
    return galvo_backup_prepare_restore(self->backup, self->data_dir, progress, error);
  return galvo_backup_restore(self->backup, self->data_dir, GALVO_REPLACE_EXISTING, NULL, progress,
                              error);
}

/* If this fails Galvo simply ends, and its next start finishes the restore. */
static void start_again(char *data_dir)
{
  g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);

  if (program != NULL)
    execv(program, (char *[]){program, "--data-dir", data_dir, NULL});
}

static gboolean refuse_while_live(GalvoWindow *window)
{
  g_autoptr(GError) error = NULL;

  if (galvo_console_get_live(galvo_window_get_console(window)) == NULL)
    return FALSE;
  galvo_fail(&error, GALVO_ERROR_BUSY,
             _("Nothing was restored, because an amplifier is connected; end the session first"));
  galvo_window_show_error(window, error);
  return TRUE;
}

static void on_restored(GalvoJob *job, GalvoWindow *window)
{
  const char *data_dir = galvo_window_get_data_dir(window);
  g_autoptr(GError) error = NULL;

  if (refuse_while_live(window)) {
    if (!galvo_backup_cancel_restore(data_dir, &error))
      galvo_window_show_error(window, error);
    return;
  }
  g_signal_connect_data(gtk_window_get_application(GTK_WINDOW(window)), "shutdown",
                        G_CALLBACK(start_again), g_strdup(data_dir),
                        (GClosureNotify)G_CALLBACK(g_free), G_CONNECT_SWAPPED | G_CONNECT_AFTER);
  /* Quitting waits for all jobs, and this one has yet to end. */
  g_idle_add_once((GSourceOnceFunc)galvo_window_quit, window);
}

static void on_restore_response(GtkWindow *dialog, const char *response, const char *path)
{
  GalvoWindow *window = g_object_get_data(G_OBJECT(dialog), "window");

  if (g_str_equal(response, "check"))
    run_job(window, _("Checking the backup"), path, (GalvoJob){verify, on_verified});
  else if (g_str_equal(response, "accept") && !refuse_while_live(window))
    run_job(window, _("Restoring"), path, (GalvoJob){restore, on_restored});
}

static void ask_to_restore(GalvoWindow *window, const char *path)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(GalvoBackup) backup = galvo_backup_read(path, &error);
  if (backup == NULL) {
    galvo_window_show_error(window, error);
    return;
  }

  g_autofree char *time = g_date_time_format(backup->made, "%F %R");
  g_autofree char *contents = galvo_backup_describe(backup);
  g_autofree char *place = g_filename_display_name(galvo_window_get_data_dir(window));
  g_autofree char *body = g_strdup_printf(
      _("The backup of %s holds %s.\n\nGalvo checks it and starts again with its contents. Your "
        "present data is not erased: it moves to a folder named “replaced” in %s."),
      time, contents, place);
  GtkWidget *dialog =
      galvo_question_new(_("Restore This Backup?"), body, _("_Cancel"), _("_Restore"));
  adw_message_dialog_add_response(ADW_MESSAGE_DIALOG(dialog), "check", _("_Only Check It"));
  g_object_set_data(G_OBJECT(dialog), "window", window);
  g_signal_connect_data(dialog, "response", G_CALLBACK(on_restore_response), g_strdup(path),
                        (GClosureNotify)G_CALLBACK(g_free), 0);
  galvo_present_dialog(GTK_WIDGET(window), GTK_WINDOW(dialog));
}

static void choose_backup(GalvoWindow *window)
{
  galvo_choose_folder(GTK_WIDGET(window), _("Choose a Backup"), G_CALLBACK(ask_to_restore), window);
}

static void check_database(GTask *task, gpointer window, gpointer data_dir,
                           GCancellable *cancellable)
{
  GError *error = NULL;
  g_autoptr(GalvoStore) store = galvo_store_open(data_dir, &error);

  if (store != NULL && galvo_store_check(store, &error))
    g_task_return_boolean(task, TRUE);
  else
    g_task_return_error(task, error);
}

static void on_checked(GObject *source, GAsyncResult *result, gpointer unused)
{
  GalvoWindow *window = GALVO_WINDOW(source);
  g_autoptr(GError) error = NULL;

  g_task_propagate_boolean(G_TASK(result), &error);
  if (!g_error_matches(error, GALVO_ERROR, GALVO_ERROR_FORMAT))
    return;
  if (store_of(window) != NULL)
    galvo_window_set_notice(window, "damage", GALVO_SEVERITY_WARNING, error->message);
  galvo_window_place(window, GALVO_PLACE_START,
                     g_object_new(GTK_TYPE_BUTTON, "label", _("_Restore a Backup…"),
                                  "use-underline", TRUE, "action-name", "win.restore", "halign",
                                  GTK_ALIGN_CENTER, "css-classes",
                                  (const char *[]){"pill", "suggested-action", NULL}, NULL));
}

static void start_check(GalvoWindow *window)
{
  g_autoptr(GTask) task = g_task_new(window, NULL, on_checked, NULL);

  g_task_set_task_data(task, g_strdup(galvo_window_get_data_dir(window)), g_free);
  g_task_run_in_thread(task, check_database);
}

static const GalvoAction actions[] = {
    {"backup", N_("Back Up…"), "<Control>b", GALVO_GROUP_FILE, GALVO_NEEDS_STORE, TRUE,
     G_CALLBACK(ask_to_back_up)},
    {"restore", N_("Restore a Backup…"), "<Control><Shift>b", GALVO_GROUP_FILE, GALVO_NEEDS_NOTHING,
     TRUE, G_CALLBACK(choose_backup)},
};

static void attach(GalvoWindow *window)
{
  galvo_window_add_actions(window, actions, G_N_ELEMENTS(actions), window);
  g_timeout_add_once(store_of(window) != NULL ? CHECK_AFTER_MS : 0, (GSourceOnceFunc)start_check,
                     window);
}

const GalvoFeature galvo_feature_backup = {.order = 90, .attach = attach};
