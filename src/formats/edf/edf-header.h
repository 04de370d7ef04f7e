/* The header of an EDF or BDF file, and where it puts things. */
#pragma once

#include "formats/recording.h"

#define GALVO_EDF_BLOCK_BYTES 256
#define GALVO_EDF_RECORD_COUNT_AT 236

/* The reserved field of the annotation signal, in files that Galvo wrote. The second tells readers
 * that they must know the annotations before they give any sample. */
#define GALVO_EDF_OWN "Galvo 1"
#define GALVO_EDF_OWN_PADDED "Galvo 1 padded"

/* BioSemi's description of its Status signal, which Galvo gives every trigger signal. */
#define GALVO_EDF_TRIGGER_TRANSDUCER "Triggers and Status"

/* The fields that each signal has, in the file's order. */
typedef enum {
  GALVO_EDF_LABEL,
  GALVO_EDF_TRANSDUCER,
  GALVO_EDF_UNIT,
  GALVO_EDF_PHYSICAL_MIN,
  GALVO_EDF_PHYSICAL_MAX,
  GALVO_EDF_DIGITAL_MIN,
  GALVO_EDF_DIGITAL_MAX,
  GALVO_EDF_PREFILTER,
  GALVO_EDF_SAMPLES,
  GALVO_EDF_RESERVED,
} GalvoEdfField;

gsize galvo_edf_field_width(GalvoEdfField field);
gsize galvo_edf_field_offset(GalvoEdfField field, guint signal, guint n_signals);

/* One signal's part of each record. */
typedef struct {
  gsize offset;
  gsize n_samples;
} GalvoEdfSlot;

typedef struct {
  int fd;
  const char *path;
  guint sample_bytes; /* 2 or 3 */
  gboolean discontinuous;
  gboolean own;
  gboolean padded;
  gboolean garbled; /* it was once saved as text, so no record is where it should be */
  gint64 size;
  gint64 data_offset;
  gsize record_bytes;
  double record_s;
  gint64 n_records;   /* those that are there, whole */
  GArray *slots;      /* of GalvoEdfSlot, one for each of the header's signals */
  GArray *note_slots; /* the same for the annotation signals */
} GalvoEdfFile;

/* Reads the header of @file, whose first two members and size are set, into @file and @header. */
gboolean galvo_edf_file_read_header(GalvoEdfFile *file, GalvoHeader *header, GError **error);

/* Closes the file too. */
void galvo_edf_file_clear(GalvoEdfFile *file);

gint64 galvo_edf_file_locate(const GalvoEdfFile *file, gint64 record, const GalvoEdfSlot *slot);

/* When @record starts, by its own account, in seconds from the header's start time; else NAN. */
double galvo_edf_file_read_onset(const GalvoEdfFile *file, gint64 record);

/* Adds a line to @warnings. */
void galvo_edf_warn(GPtrArray *warnings, const char *format, ...) G_GNUC_PRINTF(2, 3);
