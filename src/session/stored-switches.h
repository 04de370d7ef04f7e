/* Where a session's runs switched between the electrodes and the calibration signal. */
#pragma once

#include "formats/recording.h"
#include "store/sessions.h"

gboolean galvo_stored_switches_add(GalvoStore *store, gint64 session_id, GalvoSpan span,
                                   GError **error);

/* Of GalvoSpan; NULL if there are none. */
GArray *galvo_stored_switches_load(GalvoStore *store, gint64 session_id);
