/* Sound devices, through GStreamer. That is loaded only when it is first needed, and all that may
 * block happens on a line's own thread, so no device can hold up the window or a recording. */
#pragma once

#include <gst/gst.h>

typedef enum {
  GALVO_AUDIO_OUTPUT,
  GALVO_AUDIO_INPUT,
} GalvoAudioKind;

/* The names of the devices that are there now. It may block. */
GStrv galvo_audio_list_devices(GalvoAudioKind kind);

/* A pipeline between Galvo and one device. Make it the first member of a struct that holds what
 * Galvo's end needs, and fill the first four fields. */
typedef struct GalvoAudioLine GalvoAudioLine;

struct GalvoAudioLine {
  GalvoAudioKind kind;
  const char *end; /* Galvo's end as gst-launch spells it: "appsrc caps=..." */
  void (*connect)(GalvoAudioLine *line, GstElement *end); /* on the line's thread */
  void (*free)(GalvoAudioLine *line);                     /* on either thread */

  char *device;
  gatomicrefcount references;
  _Atomic gboolean closing; /* an output should now fade and end its stream */
  GError *_Atomic trouble;
};

/* @device is a listed name, or "" for the system's choice. */
void galvo_audio_line_open(GalvoAudioLine *line, const char *device);

/* Why the line has ended, or NULL while it works. Each error is given once. */
GError *galvo_audio_line_take_error(GalvoAudioLine *line);

/* For Galvo's end: ends the line with @error, which it takes. */
void galvo_audio_line_fail(GalvoAudioLine *line, GError *error);

/* Gives the line up without waiting for it. */
void galvo_audio_line_close(GalvoAudioLine *line);

/* Before the program ends: gives closed lines a moment to let go of their devices. */
void galvo_audio_finish(void);
