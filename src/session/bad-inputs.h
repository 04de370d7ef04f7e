/* The electrodes that a reader has marked as bad, kept with the session. NULL stands for none. */
#pragma once

#include "store/store.h"

/* A new list with @name added to @names, or taken out if it was there. */
GStrv galvo_bad_inputs_toggle(GStrv names, const char *name);

GStrv galvo_bad_inputs_load(GalvoStore *store, gint64 session_id);
gboolean galvo_bad_inputs_save(GalvoStore *store, gint64 session_id, GStrv names, GError **error);
