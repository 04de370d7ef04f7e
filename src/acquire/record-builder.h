/* Turns the ring's frames into the data records of one file, with their padding and events. For the
 * recorder thread alone. */
#pragma once

#include "acquire/recorder.h"

enum {
  GALVO_NOTE_BYTES_PER_S = 1600 /* room for 50 triggers a second */
};

typedef struct GalvoRecordBuilder GalvoRecordBuilder;

/* Writes the header to @fd. */
GalvoRecordBuilder *galvo_record_builder_new(GalvoRingRecording *recording,
                                             const GalvoRecorderPlan *plan, int fd, GError **error);
void galvo_record_builder_free(GalvoRecordBuilder *builder);

GalvoEdfWriter *galvo_record_builder_get_writer(GalvoRecordBuilder *builder);

typedef struct {
  gint64 next_sample; /* of the acquisition; the first that is not in the file */
  gint64 n_overrun, n_clipped;
} GalvoBuilderProgress;

GalvoBuilderProgress galvo_record_builder_get_progress(const GalvoRecordBuilder *builder);

typedef enum {
  GALVO_BUILD_WROTE,
  GALVO_BUILD_WAITING, /* for more frames */
  GALVO_BUILD_DONE,
  GALVO_BUILD_FAILED, /* the next step tries the same record again */
} GalvoBuildResult;

/* Writes the next record if it is ready. The file stops before @end_sample, which is G_MAXINT64
 * while that is not known. */
GalvoBuildResult galvo_record_builder_step(GalvoRecordBuilder *builder, gint64 end_sample,
                                           GError **error);
