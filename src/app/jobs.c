/* Long work on a thread, shown in the status line. */
#include <glib/gi18n.h>

#include "app/dialogs.h"

enum {
  UPDATE_MS = 150
};

typedef struct {
  GalvoJob *job;
  GalvoWindow *window;
  GalvoProgress progress;
  GtkWidget *row;
  GtkProgressBar *bar;
  guint update_source;
} Running;

static GList *running_jobs;

static gboolean show_progress(Running *running)
{
  double fraction = running->progress.fraction;

  /* Work that ends before this first runs never shows. */
  gtk_widget_show(running->row);
  if (fraction > 0)
    gtk_progress_bar_set_fraction(running->bar, fraction);
  else
    gtk_progress_bar_pulse(running->bar);
  return G_SOURCE_CONTINUE;
}

static void work(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  Running *running = data;
  GError *error = NULL;

  if (running->job->work(running->job, &running->progress, &error))
    g_task_return_boolean(task, TRUE);
  else
    g_task_return_error(task, error);
}

static void on_finished(GObject *source, GAsyncResult *result, gpointer data)
{
  g_autofree Running *running = data;
  g_autoptr(GError) error = NULL;

  running_jobs = g_list_remove(running_jobs, running);
  g_source_remove(running->update_source);
  gtk_box_remove(GTK_BOX(gtk_widget_get_parent(running->row)), running->row);
  if (!g_task_propagate_boolean(G_TASK(result), &error))
    galvo_window_show_error(running->window, error);
  else if (running->job->done != NULL)
    running->job->done(running->job, running->window);
  running->job->free(running->job);
  g_object_unref(running->progress.cancellable);
}

static void add_row(Running *running, const char *title)
{
  GtkWidget *cancel = galvo_icon_button_new("process-stop-symbolic", _("Cancel"));
  GtkBox *row = g_object_new(GTK_TYPE_BOX, "spacing", 6, "visible", FALSE, NULL);

  running->row = GTK_WIDGET(row);
  running->bar = g_object_new(GTK_TYPE_PROGRESS_BAR, "valign", GTK_ALIGN_CENTER, NULL);
  galvo_set_accessible_name(GTK_WIDGET(running->bar), title);
  g_signal_connect_swapped(cancel, "clicked", G_CALLBACK(g_cancellable_cancel),
                           running->progress.cancellable);
  gtk_box_append(row, gtk_label_new(title));
  gtk_box_append(row, GTK_WIDGET(running->bar));
  gtk_box_append(row, cancel);
  galvo_window_place(running->window, GALVO_PLACE_STATUS, running->row);
}

void galvo_run_job(GalvoWindow *window, const char *title, GalvoJob *job)
{
  Running *running = g_new0(Running, 1);
  g_autoptr(GTask) task = g_task_new(window, NULL, on_finished, running);

  running->job = job;
  running->window = window;
  running->progress.cancellable = g_cancellable_new();
  running->update_source = g_timeout_add(UPDATE_MS, G_SOURCE_FUNC(show_progress), running);
  add_row(running, title);
  running_jobs = g_list_prepend(running_jobs, running);
  g_task_set_task_data(task, running, NULL);
  g_task_run_in_thread(task, work);
}

void galvo_finish_jobs(void)
{
  while (running_jobs != NULL) {
    for (const GList *link = running_jobs; link != NULL; link = link->next)
      g_cancellable_cancel(((Running *)link->data)->progress.cancellable);
    g_main_context_iteration(NULL, TRUE);
  }
}
