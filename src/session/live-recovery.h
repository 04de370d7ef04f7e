/* Closing a session's entry in the database, after its last run or after a crash. */
#pragma once

#include "store/store.h"

/* Marks the session as recorded, or drops it if it has neither a file nor a result. */
gboolean galvo_session_close(GalvoStore *store, gint64 session_id, double duration_s,
                             gboolean *kept, GError **error);
