/* A running source as a recording: its ring, with the events and losses since the start. */
#pragma once

#include "acquire/ring.h"
#include "devices/source.h"
#include "formats/recording.h"

#define GALVO_TYPE_RING_RECORDING galvo_ring_recording_get_type()
G_DECLARE_FINAL_TYPE(GalvoRingRecording, galvo_ring_recording, GALVO, RING_RECORDING,
                     GalvoRecording)

/* The caller sets the start time. */
GalvoRingRecording *galvo_ring_recording_new(const GalvoSourceInfo *info, GError **error);

GalvoRing *galvo_ring_recording_get_ring(GalvoRingRecording *self);

/* For the ring's writer: appends lost frames, and lists them as a gap. */
void galvo_ring_recording_pad(GalvoRingRecording *self, guint64 n_frames);

/* For the ring's writer: lists a switch that begins with the next frame. */
void galvo_ring_recording_add_switch(GalvoRingRecording *self, double duration_s);

void galvo_ring_recording_add_event(GalvoRingRecording *self, gint64 sample, double duration_s,
                                    const char *text);

typedef struct {
  gint64 sample;
  double duration_s;
  const char *text; /* lives as long as the recording */
} GalvoRingEvent;

/* Events are numbered as they arrive. FALSE if there is no such event yet. */
gboolean galvo_ring_recording_get_event(GalvoRingRecording *self, guint index,
                                        GalvoRingEvent *event);
