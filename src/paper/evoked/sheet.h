/* An evoked response on paper. */
#pragma once

#include "paper/print/flow.h"
#include "studies/evoked/findings.h"

/* Adds the plots, the figures and how they were made. @settings are as for
 * galvo_evoked_measure(). */
void galvo_evoked_add_to_flow(GalvoFlow *flow, GalvoEvoked *evoked,
                              const GalvoEvokedSettings *settings);

/* A table of a session's stored results (of GalvoKeptEvoked); nothing if there are none. */
void galvo_evoked_add_kept_to_flow(GalvoFlow *flow, const GArray *kept);
