#include "acquire/recorder.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <math.h>
#include <signal.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "acquire/lock.h"
#include "acquire/record-builder.h"
#include "acquire/timekeeper.h"
#include "base/error.h"
#include "base/number.h"
#include "devices/short-text.h"

#define PACED_NAP_S 0.02
#define UNPACED_NAP_S 0.001
#define RETRY_S 0.25
#define FLUSH_INTERVAL_S 0.5
#define RATE_NOTE_AFTER_S 60.0
#define NOTABLE_RATE_ERROR 1e-4 /* a third of a second in an hour */

struct GalvoRecorder {
  GalvoAcquisition *acquisition;
  const GalvoSourceInfo *source;
  char *path;
  GalvoOutput *output;
  GalvoRecordBuilder *builder;
  gint64 first_sample;
  double bytes_per_s;
  pthread_t writing_thread, flushing_thread;
  gboolean has_writing_thread, has_flushing_thread, attached;
  gboolean named, noted_rate; /* the writing thread's own */

  pthread_mutex_t mutex; /* for what follows */
  pthread_cond_t woken;
  gint64 end_sample;
  gboolean finishing, writing_ended;
  GArray *notes; /* of GalvoAnnotation, not yet with the writer */
  GalvoBuilderProgress progress;
  GError *write_error, *flush_error;
  double saved_at_s, disk_left_s;
};

/* With the mutex held. */
static void nap(GalvoRecorder *self, double seconds)
{
  gint64 until_us = g_get_monotonic_time() + (gint64)(seconds * G_USEC_PER_SEC);
  struct timespec until = {until_us / G_USEC_PER_SEC, until_us % G_USEC_PER_SEC * 1000};

  pthread_cond_timedwait(&self->woken, &self->mutex, &until);
}

/* The header has the nominal rate, so the file gets a note where the amplifier's clock is off. */
static void note_true_rate(GalvoRecorder *self, const GalvoAcquisitionStatus *status)
{
  double rate_hz = self->source->rate_hz;
  double onset_s = (double)(status->n_samples - self->first_sample) / rate_hz;

  if (self->noted_rate || self->source->finite || self->source->simulated ||
      onset_s < RATE_NOTE_AFTER_S ||
      !(fabs(status->measured_rate_hz / rate_hz - 1) > NOTABLE_RATE_ERROR))
    return;

  g_autofree char *number = galvo_number_format(status->measured_rate_hz, 3);
  g_autofree char *text = g_strdup_printf(_("Measured sampling rate: %s Hz"), number);
  galvo_recorder_annotate(self, onset_s, 0, text);
  self->noted_rate = TRUE;
}

/* Hands the queued notes over, and returns where the file ends. */
static gint64 prepare_step(GalvoRecorder *self)
{
  GalvoAcquisitionStatus status = galvo_acquisition_get_status(self->acquisition);

  note_true_rate(self, &status);

  GALVO_LOCK(&self->mutex);
  /* The end is read off here, between records, so it cannot fall into one that is written. */
  if (self->finishing || status.link == GALVO_LINK_ENDED)
    self->end_sample = MIN(self->end_sample, MAX(status.n_samples, self->first_sample));
  for (guint i = 0; i < self->notes->len; i++) {
    const GalvoAnnotation *note = &g_array_index(self->notes, GalvoAnnotation, i);

    galvo_edf_writer_annotate(galvo_record_builder_get_writer(self->builder), note->onset_s,
                              note->duration_s, note->text);
  }
  g_array_set_size(self->notes, 0);
  return self->end_sample;
}

static GalvoBuildResult write_next(GalvoRecorder *self, GError **error)
{
  GalvoBuildResult result = galvo_record_builder_step(self->builder, prepare_step(self), error);
  gint64 next_sample = galvo_record_builder_get_progress(self->builder).next_sample;

  galvo_acquisition_release(self->acquisition, next_sample);
  if (result != GALVO_BUILD_FAILED && !self->named && next_sample > self->first_sample &&
      !(self->named = galvo_output_commit(self->output, error)))
    return GALVO_BUILD_FAILED;
  return result;
}

static void *write_records(void *data)
{
  GalvoRecorder *self = data;
  gboolean last_try = FALSE;
  sigset_t size_limit;

  pthread_setname_np(pthread_self(), "recorder");
  /* A limit on file size is then an error like a full disk, and not the end of the program. */
  sigemptyset(&size_limit);
  sigaddset(&size_limit, SIGXFSZ);
  pthread_sigmask(SIG_BLOCK, &size_limit, NULL);

  for (;;) {
    GError *error = NULL;
    GalvoBuildResult result = write_next(self, &error);
    GALVO_LOCK(&self->mutex);

    if (self->named)
      self->progress = galvo_record_builder_get_progress(self->builder);
    g_clear_error(&self->write_error);
    self->write_error = error;
    if (result == GALVO_BUILD_DONE || (result == GALVO_BUILD_FAILED && last_try)) {
      self->writing_ended = TRUE;
      pthread_cond_broadcast(&self->woken);
      return NULL;
    }
    last_try = self->finishing;
    if (result == GALVO_BUILD_FAILED && !self->finishing)
      nap(self, RETRY_S);
    else if (result == GALVO_BUILD_WAITING && !self->finishing)
      nap(self, self->source->unpaced ? UNPACED_NAP_S : PACED_NAP_S);
  }
}

static double count_free_bytes(int result, const struct statvfs *disk)
{
  return result == 0 && disk->f_blocks > 0 ? (double)disk->f_bavail * (double)disk->f_frsize
                                           : INFINITY;
}

static double measure_disk_s(const GalvoRecorder *self)
{
  struct statvfs disk;

  return count_free_bytes(fstatvfs(galvo_output_get_fd(self->output), &disk), &disk) /
         self->bytes_per_s;
}

double galvo_recorder_estimate_disk_s(const GalvoSourceInfo *source, const char *folder)
{
  struct statvfs disk;

  return count_free_bytes(statvfs(folder, &disk), &disk) /
         (3 * source->rate_hz * source->inputs->len + GALVO_NOTE_BYTES_PER_S);
}

static void *flush_regularly(void *data)
{
  GalvoRecorder *self = data;
  gint64 flushed_sample = self->first_sample;
  gboolean last = FALSE;

  pthread_setname_np(pthread_self(), "flusher");
  pthread_mutex_lock(&self->mutex);
  while (!last) {
    if (!self->writing_ended)
      nap(self, FLUSH_INTERVAL_S);
    last = self->writing_ended;

    gint64 sample = self->progress.next_sample;
    pthread_mutex_unlock(&self->mutex);
    int failure = fdatasync(galvo_output_get_fd(self->output)) == 0 ? 0 : errno;
    double disk_left_s = measure_disk_s(self);
    pthread_mutex_lock(&self->mutex);

    self->disk_left_s = disk_left_s;
    /* The kernel reports a failed flush once and then forgets the data, so the error stays. */
    if (failure != 0 && self->flush_error == NULL)
      galvo_fail_errno(&self->flush_error, failure, self->path);
    if (failure == 0 && sample > flushed_sample)
      self->saved_at_s = galvo_timekeeper_now_s();
    flushed_sample = sample;
  }
  pthread_mutex_unlock(&self->mutex);
  return NULL;
}

static GalvoRecorder *recorder_new(GalvoAcquisition *acquisition, const GalvoRecorderPlan *plan)
{
  GalvoRecorder *self = g_new0(GalvoRecorder, 1);
  pthread_condattr_t monotonic;

  self->acquisition = g_object_ref(acquisition);
  self->source = galvo_source_get_info(galvo_acquisition_get_source(acquisition));
  self->path = g_strdup(plan->path);
  self->first_sample = self->progress.next_sample = plan->first_sample;
  self->end_sample = plan->n_samples > 0 ? plan->first_sample + plan->n_samples : G_MAXINT64;
  self->notes = galvo_annotation_array_new();
  self->saved_at_s = galvo_timekeeper_now_s();
  pthread_mutex_init(&self->mutex, NULL);
  pthread_condattr_init(&monotonic);
  pthread_condattr_setclock(&monotonic, CLOCK_MONOTONIC);
  pthread_cond_init(&self->woken, &monotonic);
  pthread_condattr_destroy(&monotonic);
  return self;
}

static gboolean start_threads(GalvoRecorder *self, GError **error)
{
  int failure = pthread_create(&self->writing_thread, NULL, write_records, self);

  self->has_writing_thread = failure == 0;
  if (failure == 0)
    failure = pthread_create(&self->flushing_thread, NULL, flush_regularly, self);
  self->has_flushing_thread = failure == 0;
  return failure == 0 || galvo_fail_errno(error, failure, self->path);
}

GalvoRecorder *galvo_recorder_start(GalvoAcquisition *acquisition, const GalvoRecorderPlan *plan,
                                    GError **error)
{
  g_autoptr(GalvoRecorder) self = recorder_new(acquisition, plan);

  self->attached = galvo_acquisition_attach_recorder(acquisition, plan->first_sample, error);
  if (!self->attached)
    return NULL;
  self->output = galvo_output_new(plan->path, plan->overwrite, error);
  if (self->output == NULL)
    return NULL;
  self->builder = galvo_record_builder_new(galvo_acquisition_get_ring_recording(acquisition), plan,
                                           galvo_output_get_fd(self->output), error);
  if (self->builder == NULL)
    return NULL;

  const GalvoEdfWriter *writer = galvo_record_builder_get_writer(self->builder);
  self->bytes_per_s = (double)galvo_edf_writer_record_bytes(writer) * self->source->rate_hz /
                      galvo_edf_writer_samples_per_record(writer, 0);
  self->disk_left_s = measure_disk_s(self);
  return start_threads(self, error) ? g_steal_pointer(&self) : NULL;
}

gboolean galvo_recorder_finish(GalvoRecorder *recorder, GError **error)
{
  pthread_mutex_lock(&recorder->mutex);
  recorder->finishing = TRUE;
  pthread_cond_broadcast(&recorder->woken);
  pthread_mutex_unlock(&recorder->mutex);

  if (recorder->has_writing_thread)
    pthread_join(recorder->writing_thread, NULL);
  if (recorder->has_flushing_thread)
    pthread_join(recorder->flushing_thread, NULL);
  if (recorder->attached)
    galvo_acquisition_detach_recorder(recorder->acquisition);
  recorder->has_writing_thread = recorder->has_flushing_thread = recorder->attached = FALSE;
  g_clear_pointer(&recorder->builder, galvo_record_builder_free);
  g_clear_pointer(&recorder->output, galvo_output_free);

  const GError *failure =
      recorder->write_error != NULL ? recorder->write_error : recorder->flush_error;
  if (failure != NULL)
    g_propagate_error(error, g_error_copy(failure));
  return failure == NULL;
}

void galvo_recorder_free(GalvoRecorder *recorder)
{
  galvo_recorder_finish(recorder, NULL);
  g_object_unref(recorder->acquisition);
  g_free(recorder->path);
  g_array_unref(recorder->notes);
  g_clear_error(&recorder->write_error);
  g_clear_error(&recorder->flush_error);
  pthread_mutex_destroy(&recorder->mutex);
  pthread_cond_destroy(&recorder->woken);
  g_free(recorder);
}

void galvo_recorder_annotate(GalvoRecorder *recorder, double onset_s, double duration_s,
                             const char *text)
{
  GALVO_LOCK(&recorder->mutex);

  galvo_annotation_array_add(recorder->notes, onset_s, duration_s, text);
}

GalvoRecorderStatus galvo_recorder_get_status(GalvoRecorder *recorder)
{
  GALVO_LOCK(&recorder->mutex);
  const GError *failure =
      recorder->write_error != NULL ? recorder->write_error : recorder->flush_error;
  GalvoRecorderStatus status = {
      .done = recorder->writing_ended,
      .failing = failure != NULL,
      .disk_full = g_error_matches(failure, GALVO_ERROR, GALVO_ERROR_DISK_FULL),
      .n_samples =
          MIN(recorder->progress.next_sample, recorder->end_sample) - recorder->first_sample,
      .n_overrun = recorder->progress.n_overrun,
      .n_clipped = recorder->progress.n_clipped,
      .since_saved_s = galvo_timekeeper_now_s() - recorder->saved_at_s,
      .disk_left_s = recorder->disk_left_s,
  };

  if (failure != NULL)
    galvo_short_text_copy(status.problem, failure->message, sizeof status.problem);
  return status;
}
