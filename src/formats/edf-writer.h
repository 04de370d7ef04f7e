/* Writes EDF+C and BDF+C. The file is valid after every record. */
#pragma once

#include "formats/recording.h"

typedef enum {
  GALVO_EDF_16_BIT,
  GALVO_BDF_24_BIT,
} GalvoEdfWidth;

/* The smallest count is one below its negative. */
gint32 galvo_edf_largest_count(GalvoEdfWidth width);

/* By how many counts, at most, values move when the header's eight characters state @signal's
 * physical limits. */
double galvo_edf_calibration_error(const GalvoSignal *signal);

/* @label as the header will have it: 16 ASCII characters at most. */
char *galvo_edf_fit_label(const char *label);

/* The most room that a note with @text takes. */
gsize galvo_edf_note_bytes(const char *text);

typedef struct {
  GalvoEdfWidth width;
  /* Its start, subject, equipment, simulated mark and signals are written. The signals' digital
   * limits must fit @width. */
  const GalvoHeader *header;
  double longest_record_s; /* records are as long as this and the rates allow */
  gsize annotation_bytes_per_s;
  /* Further room in each record. A note longer than a record's room is written in parts, which
   * Galvo joins again. */
  gsize longest_note_bytes;
  /* If the length is known beforehand, records divide it where they can and keep the rates exact,
   * even if they must be longer for that. Else 0, and they divide a second where they can. */
  double duration_s;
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
 * leave out what lies after the end. Mark both before writing the record that they begin in. */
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

/* Makes a recording that was cut short by a crash valid for strict readers: cuts off what is not a
 * whole record and corrects the record count. Refuses a file that Galvo did not write. */
gboolean galvo_edf_repair(const char *path, GError **error);
