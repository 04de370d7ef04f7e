/* Keeps the passive watch going: on the newest samples while live, where it also raises the
 * notice, and on the page in review. It emits "changed". */
#pragma once

#include "acquire/checks/watch.h"
#include "app/checks/checks.h"

#define GALVO_TYPE_WATCHER galvo_watcher_get_type()
G_DECLARE_FINAL_TYPE(GalvoWatcher, galvo_watcher, GALVO, WATCHER, GObject)

GalvoWatcher *galvo_watcher_new(GalvoChecks *checks);

/* NULL until a window has been judged, and while a test signal is in the way. */
const GalvoContacts *galvo_watcher_get_contacts(GalvoWatcher *self);
gboolean galvo_watcher_is_paused(GalvoWatcher *self);

/* The poor inputs, as guint, worst first, without those marked as bad. */
GArray *galvo_watcher_list_poor(GalvoWatcher *self);

/* In review the watch costs nothing unless somebody looks at it. */
void galvo_watcher_set_on_show(GalvoWatcher *self, gboolean on_show);
