/* Writes EDF+C and BDF+C. The file is valid after every record. */
#pragma once

#include "formats/recording.h"

typedef enum {
  GALVO_EDF_16_BIT,
  GALVO_BDF_24_BIT,
} GalvoEdfWidth;

typedef struct {
  GalvoEdfWidth width;
  /* Its start, subject, equipment, simulated mark and signals are written. The signals' digital
   * limits must fit @width. */
  const GalvoHeader *header;
  double longest_record_s; /* records are as long as this and the rates allow */
  gsize annotation_bytes_per_s;
} GalvoEdfLayout;

typedef struct GalvoEdfWriter GalvoEdfWriter;

/* Writes the header to the empty, seekable @fd, which stays the caller's. @path is for messages. */
GalvoEdfWriter *galvo_edf_writer_new(int fd, const char *path, const GalvoEdfLayout *layout,
                                     GError **error);
void galvo_edf_writer_free(GalvoEdfWriter *writer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoEdfWriter, galvo_edf_writer_free)

guint galvo_edf_writer_samples_per_record(const GalvoEdfWriter *writer, guint signal);
gsize galvo_edf_writer_record_bytes(const GalvoEdfWriter *writer);

/* Each queues a note for the next record that has room. Readers give a padded span as a gap, and
 * leave out what lies after the end. */
void galvo_edf_writer_annotate(GalvoEdfWriter *writer, double onset_s, double duration_s,
                               const char *text);
void galvo_edf_writer_mark_padding(GalvoEdfWriter *writer, GalvoSpan padded);
void galvo_edf_writer_mark_end(GalvoEdfWriter *writer, double end_s);

/* Whether queued notes still wait for a record. */
gboolean galvo_edf_writer_has_pending(const GalvoEdfWriter *writer);

/* Appends one record from each signal's counts. After a failure the file holds the records
 * before it, whole. */
gboolean galvo_edf_writer_write_record(GalvoEdfWriter *writer, const gint32 *const *counts,
                                       GError **error);

/* Brings the header's record count up to date and flushes the file to the disk. */
gboolean galvo_edf_writer_sync(GalvoEdfWriter *writer, GError **error);
