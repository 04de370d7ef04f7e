/* Welch spectra of several channels whose samples arrive half a segment at a time, so that a long
 * stretch takes no more memory than a short one. */
#pragma once

#include "signal/spectrum.h"

typedef struct GalvoRunningWelch GalvoRunningWelch;

/* Segments are two steps long. */
GalvoRunningWelch *galvo_running_welch_new(guint n_channels, double rate_hz, gsize step);
void galvo_running_welch_free(GalvoRunningWelch *welch);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoRunningWelch, galvo_running_welch_free)

/* Where the caller puts each channel's next step, before it calls _add_step(). */
double *const *galvo_running_welch_get_rows(const GalvoRunningWelch *welch);
void galvo_running_welch_add_step(GalvoRunningWelch *welch);

/* Of all steps since the last restart; it lasts until the next call. */
const GalvoSpectrum *galvo_running_welch_get_spectrum(GalvoRunningWelch *welch, guint channel);

void galvo_running_welch_restart(GalvoRunningWelch *welch);
