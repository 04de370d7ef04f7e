#include "app/report/report-job.h"

#include <glib/gi18n.h>

#include "app/dialogs.h"
#include "app/print/preview.h"
#include "paper/canvas.h"
#include "paper/print/report-pages.h"

typedef struct {
  GalvoJob job;
  GalvoReport *report;
  GalvoRecording *recording;
  GArray *annotations;
  GalvoStationery stationery;
  GalvoPrintout *printout;
} ReportJob;

static gboolean lay_out(GalvoJob *job, GalvoProgress *progress, GError **error)
{
  ReportJob *self = (ReportJob *)job;

  self->printout = galvo_report_lay_out(self->report, self->recording, self->annotations,
                                        &self->stationery, progress, error);
  return self->printout != NULL;
}

static void show(GalvoJob *job, GalvoWindow *window)
{
  galvo_preview_show(window, ((ReportJob *)job)->printout);
}

static void free_job(GalvoJob *job)
{
  ReportJob *self = (ReportJob *)job;

  galvo_report_free(self->report);
  g_object_unref(self->recording);
  g_array_unref(self->annotations);
  galvo_stationery_clear(&self->stationery);
  g_clear_pointer(&self->printout, galvo_printout_unref);
  g_free(self);
}

void galvo_report_job_start(GalvoWindow *window)
{
  GalvoConsole *console = galvo_window_get_console(window);
  GalvoRecording *recording = galvo_console_get_recording(console);
  g_autoptr(GError) error = NULL;
  GalvoReport *report = galvo_store_get_report(galvo_console_get_store(console),
                                               galvo_console_get_session(console)->id, &error);

  if (report == NULL) {
    galvo_window_show_error(window, error);
    return;
  }

  ReportJob *job = g_new(ReportJob, 1);
  *job = (ReportJob){
      .job = {lay_out, show, free_job},
      .report = report,
      .recording = g_object_ref(recording),
      .annotations = galvo_canvas_pick_annotations(
          galvo_notebook_get_annotations(galvo_console_get_notebook(console)),
          (GalvoSpan){0, galvo_recording_get_duration_s(recording)}),
      .stationery = galvo_stationery_load(),
  };
  galvo_run_job(window, _("Laying out the report"), &job->job);
}
