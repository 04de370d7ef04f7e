/* The trends that follow each channel's amplitude in time: aEEG and suppression. */
#pragma once

#include "studies/trends/trends.h"

typedef struct GalvoAmplitudeMeter GalvoAmplitudeMeter;

/* It takes samples in steps of @step, which is about a second, and @n_steps make an epoch. */
GalvoAmplitudeMeter *galvo_amplitude_meter_new(guint n_channels, double rate_hz, gsize step,
                                               guint n_steps);
void galvo_amplitude_meter_free(GalvoAmplitudeMeter *meter);

void galvo_amplitude_meter_add_step(GalvoAmplitudeMeter *meter, double *const *rows);

/* Sets the aEEG and the suppression in each channel's @values, and begins the next epoch. */
void galvo_amplitude_meter_end_epoch(GalvoAmplitudeMeter *meter, GalvoTrendValues *values);

/* For when the next step does not follow the last. */
void galvo_amplitude_meter_restart(GalvoAmplitudeMeter *meter);
