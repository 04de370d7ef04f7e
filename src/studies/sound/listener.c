#include "studies/sound/listener.h"

#include <math.h>

/* In training the trainer decides, so the voice's own squelch stays well below its threshold. */
#define SQUELCH_SHARE_OF_THRESHOLD 0.5

enum {
  OBSERVER,
  PATIENT,
  N_PEOPLE,
};

struct GalvoListener {
  GSettings *settings;
  gulong handler;
  GalvoSpeaker *speakers[N_PEOPLE]; /* NULL for one who has no output of their own */
  gboolean shared;
  double threshold_uv; /* 0 unless training */
  gboolean hushed;
};

static double get_gain(const GalvoListener *listener, const char *volume_key, const char *mute_key)
{
  if (listener->hushed || g_settings_get_boolean(listener->settings, mute_key))
    return 0;
  /* Squared, so that the control's travel sounds even. */
  return pow(g_settings_get_double(listener->settings, volume_key) / 100, 2);
}

static void mix(GalvoListener *listener)
{
  double observer = get_gain(listener, "observer-volume", "observer-muted");
  double patient = get_gain(listener, "patient-volume", "patient-muted");
  double sensitivity =
      listener->threshold_uv > 0
          ? galvo_sensitivity_for_squelch(SQUELCH_SHARE_OF_THRESHOLD * listener->threshold_uv)
          : g_settings_get_double(listener->settings, "sensitivity");
  const GalvoMix mixes[] = {{sensitivity, observer, listener->shared ? patient : observer},
                            {sensitivity, patient, patient}};

  for (int i = 0; i < N_PEOPLE; i++)
    if (listener->speakers[i] != NULL)
      galvo_speaker_set_mix(listener->speakers[i], mixes[i]);
}

GalvoListener *galvo_listener_new(GSettings *settings)
{
  GalvoListener *listener = g_new0(GalvoListener, 1);
  g_autofree char *observer = g_settings_get_string(settings, "observer-output");
  g_autofree char *patient = g_settings_get_string(settings, "patient-output");

  listener->settings = g_object_ref(settings);
  listener->handler = g_signal_connect_swapped(settings, "changed", G_CALLBACK(mix), listener);
  listener->shared = g_str_equal(patient, GALVO_PATIENT_ON_THE_RIGHT);
  listener->speakers[OBSERVER] = galvo_speaker_open(observer);
  if (!listener->shared && !g_str_equal(patient, GALVO_PATIENT_NO_OUTPUT))
    listener->speakers[PATIENT] = galvo_speaker_open(patient);
  mix(listener);
  return listener;
}

void galvo_listener_free(GalvoListener *listener)
{
  for (int i = 0; i < N_PEOPLE; i++)
    g_clear_pointer(&listener->speakers[i], galvo_speaker_close);
  g_signal_handler_disconnect(listener->settings, listener->handler);
  g_object_unref(listener->settings);
  g_free(listener);
}

gboolean galvo_listener_tune(GalvoListener *listener, GalvoRecording *recording,
                             const GalvoView *view, GalvoRhythmBand band, double start_s,
                             GError **error)
{
  for (int i = 0; i < N_PEOPLE; i++) {
    if (listener->speakers[i] == NULL)
      continue;

    GalvoStream *stream = galvo_rhythm_open_channel(recording, view, band, error);
    if (stream == NULL)
      return FALSE;
    galvo_speaker_tune(listener->speakers[i], stream, band, start_s);
  }
  return TRUE;
}

void galvo_listener_reward(GalvoListener *listener, double threshold_uv, gboolean earned)
{
  listener->threshold_uv = threshold_uv;
  listener->hushed = !earned;
  mix(listener);
}

gboolean galvo_listener_poll(GalvoListener *listener, GalvoSpeakerStatus *status, GError **error)
{
  *status = (GalvoSpeakerStatus){NAN, NAN};
  for (int i = PATIENT; i >= OBSERVER; i--) {
    if (listener->speakers[i] != NULL &&
        !galvo_speaker_poll(listener->speakers[i], status, error)) {
      g_clear_pointer(&listener->speakers[i], galvo_speaker_close);
      return FALSE;
    }
  }
  return TRUE;
}

gboolean galvo_listener_has_output(const GalvoListener *listener)
{
  return listener->speakers[OBSERVER] != NULL || listener->speakers[PATIENT] != NULL;
}
