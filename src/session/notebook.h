/* The annotations of what is open: the recording's own, with the user's additions, edits and
 * deletions from the database laid over them. The recording's file is never changed. For the
 * main thread. It emits "changed". */
#pragma once

#include "formats/recording.h"
#include "store/store.h"

#define GALVO_TYPE_NOTEBOOK galvo_notebook_get_type()
G_DECLARE_FINAL_TYPE(GalvoNotebook, galvo_notebook, GALVO, NOTEBOOK, GObject)

/* Starts with @recording's annotations, and keeps changes in memory until it is attached. */
GalvoNotebook *galvo_notebook_new(GalvoRecording *recording);

/* Loads the session's stored changes and stores every change from now on, those made so far too.
 * The session's time axis starts at @origin_s on the recording's. A stored annotation that the
 * recording holds too (a marker written to both) shows once. */
gboolean galvo_notebook_attach(GalvoNotebook *self, GalvoStore *store, gint64 session_id,
                               double origin_s, GError **error);

/* Takes in what a live recording has gained since the last call. */
void galvo_notebook_refresh(GalvoNotebook *self);

/* Of GalvoAnnotation in time order, each with an id. Valid until the next change. */
const GArray *galvo_notebook_get_annotations(GalvoNotebook *self);

/* Returns the new annotation's id, or 0. */
gint64 galvo_notebook_add(GalvoNotebook *self, const GalvoAnnotation *annotation, GError **error);

/* Replaces the annotation that has @annotation->id. */
gboolean galvo_notebook_update(GalvoNotebook *self, const GalvoAnnotation *annotation,
                               GError **error);
gboolean galvo_notebook_remove(GalvoNotebook *self, gint64 id, GError **error);
