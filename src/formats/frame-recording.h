/* A recording whose signals have one rate and lie as plain numbers in a file: a data file as it is,
 * or the numbers of a text file, which are parsed once into a nameless temporary file. A frame is
 * one sample of every signal. Frames are counted as they are stored, so without the gaps. */
#pragma once

#include "formats/recording.h"

#define GALVO_TYPE_FRAME_RECORDING galvo_frame_recording_get_type()
G_DECLARE_FINAL_TYPE(GalvoFrameRecording, galvo_frame_recording, GALVO, FRAME_RECORDING,
                     GalvoRecording)

typedef enum {
  GALVO_SAMPLE_INT16,
  GALVO_SAMPLE_UINT16,
  GALVO_SAMPLE_INT32,
  GALVO_SAMPLE_FLOAT32,
  GALVO_SAMPLE_FLOAT64,
} GalvoSampleType;

guint galvo_sample_type_bytes(GalvoSampleType type);

/* Where one signal's samples are. */
typedef struct {
  gint64 offset;   /* in bytes from the start of the frame */
  gint64 n_frames; /* that it has; G_MAXINT64 for all */
  GalvoScale scale;
} GalvoFrameSlot;

/* @path is for messages. */
GalvoFrameRecording *galvo_frame_recording_new(const char *path, const char *format);

/* Has the samples read from @path, and gives its @size. */
gboolean galvo_frame_recording_use_file(GalvoFrameRecording *self, const char *path,
                                        GalvoSampleType type, gboolean big_endian, gint64 *size,
                                        GError **error);

/* Instead of that: appends to the temporary file, whose type is GALVO_SAMPLE_FLOAT64. */
gboolean galvo_frame_recording_spool(GalvoFrameRecording *self, const double *values, gsize count,
                                     GError **error);

/* The distance from one sample of a signal to its next. Set it before adding frames. */
void galvo_frame_recording_set_stride(GalvoFrameRecording *self, gint64 bytes);

/* Takes the strings of @signal. */
void galvo_frame_recording_add_signal(GalvoFrameRecording *self, GalvoSignal signal,
                                      GalvoFrameSlot slot);

/* Adds one whose values in @unit were spooled as @column of each frame. */
void galvo_frame_recording_add_column(GalvoFrameRecording *self, const char *label,
                                      const char *unit, guint column);

/* Puts a gap of @n_lost samples at the end of the time axis, and after it the @count frames that
 * begin at byte @offset. With an @offset of -1 they follow those added before. */
void galvo_frame_recording_add_frames(GalvoFrameRecording *self, gint64 n_lost, gint64 count,
                                      gint64 offset);

/* Ends the adding of signals and frames. Fails if the recording is past a limit. */
gboolean galvo_frame_recording_finish(GalvoFrameRecording *self, double rate_hz, GError **error);

/* After that, adds an annotation at @frame, which may have a fraction. @channel is a signal's
 * label, or NULL for all. Returns FALSE, having warned, once there are too many. */
gboolean galvo_frame_recording_annotate(GalvoFrameRecording *self, double frame, double duration_s,
                                        const char *text, const char *channel);

/* Annotates each change of a trigger signal to a code other than zero as "Trigger CODE". */
gboolean galvo_frame_recording_annotate_triggers(GalvoFrameRecording *self, GError **error);
