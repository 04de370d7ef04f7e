/* Listening, by an observer and perhaps a patient, as the settings group "sound" arranges it. It
 * follows changes of sensitivity, volume and mute; other outputs need a new listener. */
#pragma once

#include "studies/sound/speaker.h"

/* Values of the key "patient-output" besides a device's name. */
#define GALVO_PATIENT_NO_OUTPUT ""
#define GALVO_PATIENT_ON_THE_RIGHT "right"

typedef struct GalvoListener GalvoListener;

GalvoListener *galvo_listener_new(GSettings *settings);
void galvo_listener_free(GalvoListener *listener);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoListener, galvo_listener_free)

/* @view is from galvo_rhythm_isolate_channel(). NAN for @start_s follows a live recording. */
gboolean galvo_listener_tune(GalvoListener *listener, GalvoRecording *recording,
                             const GalvoView *view, GalvoRhythmBand band, double start_s,
                             GError **error);

/* For training: sets the squelch in the settings' place, and silences the tone unless it is
 * @earned. */
void galvo_listener_reward(GalvoListener *listener, double threshold_uv, gboolean earned);

/* Fails once for each output that is missing or lost; the other one goes on. */
gboolean galvo_listener_poll(GalvoListener *listener, GalvoSpeakerStatus *status, GError **error);
gboolean galvo_listener_has_output(const GalvoListener *listener);
