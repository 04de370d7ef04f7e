/* The impedances, calibrations and self tests that a session has stored, on paper. */
#pragma once

#include "paper/print/printout.h"

/* @recording places the electrodes on the head map; without it there is none. */
gboolean galvo_printout_add_checks(GalvoPrintout *printout, GalvoStore *store,
                                   const GalvoSession *session, GalvoRecording *recording,
                                   GError **error);
