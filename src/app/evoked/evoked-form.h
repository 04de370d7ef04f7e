/* The controls that say what to average and how. It emits "changed" for each change by the user. */
#pragma once

#include <adwaita.h>

#include "montage/montage.h"
#include "studies/evoked/settings.h"

#define GALVO_TYPE_EVOKED_FORM galvo_evoked_form_get_type()
G_DECLARE_FINAL_TYPE(GalvoEvokedForm, galvo_evoked_form, GALVO, EVOKED_FORM, GtkBox)

/* Starts over with the electrodes of another recording. */
void galvo_evoked_form_set_inputs(GalvoEvokedForm *self, const GalvoInputs *inputs);

/* Adds those of @events that are new. Until the user chooses, the likeliest ones are chosen. */
void galvo_evoked_form_offer_events(GalvoEvokedForm *self, const char *const *events);

void galvo_evoked_form_write(GalvoEvokedForm *self, const GalvoEvokedSettings *settings,
                             const GalvoChannel *channel);

/* It leaves the span and the markers of @settings alone. FALSE if there is no channel. */
gboolean galvo_evoked_form_read(GalvoEvokedForm *self, const GalvoInputs *inputs,
                                GalvoEvokedSettings *settings, GalvoChannel *channel);

/* Moves the balance control to where it was found, unless it is set by hand. */
void galvo_evoked_form_show_balance(GalvoEvokedForm *self, double control);
