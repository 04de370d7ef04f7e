/* Listening in one window. It emits "changed" whenever its state does. */
#pragma once

#include "app/window.h"

#define GALVO_TYPE_SOUND galvo_sound_get_type()
G_DECLARE_FINAL_TYPE(GalvoSound, galvo_sound, GALVO, SOUND, GObject)

/* The window's own, made when it is first asked for. */
GalvoSound *galvo_sound_get(GalvoWindow *window);
GSettings *galvo_sound_get_settings(GalvoSound *self);

void galvo_sound_toggle_listening(GalvoSound *self);
void galvo_sound_stop_listening(GalvoSound *self);

/* The label of the channel that is heard, or NULL. */
const char *galvo_sound_get_heard(GalvoSound *self);

/* From a live sample's arrival to the output, without the filter; NAN unless it is measured. */
double galvo_sound_get_delay_s(GalvoSound *self);

/* The chosen channel alone. Where there is none it chooses one, at the back of the head if it can.
 * Says so and gives NULL if the montage is empty. @label is set to a new string. */
GalvoView *galvo_sound_choose_channel(GalvoWindow *window, char **label);
