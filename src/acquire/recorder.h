/* The recorder thread: it follows the ring and writes BDF+ or EDF+.
 *
 * The file takes its name with its first record and is valid from then on. A record of at most
 * half a second is written as soon as it is full, and a second thread flushes the file, so a slow
 * disk does not keep samples from the kernel. When a write fails the recorder keeps trying; what
 * the ring has dropped by the time it succeeds is padded. */
#pragma once

#include "acquire/acquisition.h"
#include "base/output.h"
#include "formats/edf-writer.h"

typedef struct {
  const char *path;
  GalvoOverwrite overwrite;
  GalvoEdfWidth width;
  GalvoSubject subject;
  gint64 first_sample; /* of the acquisition; for EDF it must have arrived */
  gint64 n_samples;    /* 0 goes on until the recorder is finished or the source ends */
} GalvoRecorderPlan;

typedef struct {
  gboolean done;        /* the planned length or the source's end is in the file */
  gboolean failing;     /* the last write or flush failed */
  gboolean disk_full;   /* and this is why */
  gint64 n_samples;     /* in the file, padded ones included */
  gint64 n_overrun;     /* padded because the disk did not take them in time */
  gint64 n_clipped;     /* single values outside an EDF window */
  double since_saved_s; /* since samples last reached the disk */
  double disk_left_s;   /* at the nominal rate; INFINITY if unknown */
  char problem[512];
} GalvoRecorderStatus;

typedef struct GalvoRecorder GalvoRecorder;

GalvoRecorder *galvo_recorder_start(GalvoAcquisition *acquisition, const GalvoRecorderPlan *plan,
                                    GError **error);

/* Writes what the acquisition has so far, marks the end and closes the file. After a failure the
 * file holds what was written before it. */
gboolean galvo_recorder_finish(GalvoRecorder *recorder, GError **error);

/* Finishes it if need be. */
void galvo_recorder_free(GalvoRecorder *recorder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoRecorder, galvo_recorder_free)

/* @onset_s counts from the file's first sample. */
void galvo_recorder_annotate(GalvoRecorder *recorder, double onset_s, double duration_s,
                             const char *text);

GalvoRecorderStatus galvo_recorder_get_status(GalvoRecorder *recorder);

/* How long the disk that holds @folder could take a BDF+ recording of @source. */
double galvo_recorder_estimate_disk_s(const GalvoSourceInfo *source, const char *folder);
