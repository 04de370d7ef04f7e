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

/* Reading a long file's annotations takes a while, and happens at their first use. After this call
 * a thread reads them instead, and until "changed" says so only the stored ones are listed. */
void galvo_notebook_load_in_background(GalvoNotebook *self);

/* Waits until the list is whole. Every change does so by itself. */
void galvo_notebook_finish_loading(GalvoNotebook *self);

GalvoRecording *galvo_notebook_get_recording(GalvoNotebook *self);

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

/* NULL if there is none. Valid until the next change. */
const GalvoAnnotation *galvo_notebook_find(GalvoNotebook *self, gint64 id);

/* Adds those of @annotations that the notebook does not hold yet, as one step for undo. */
gboolean galvo_notebook_add_new(GalvoNotebook *self, const GArray *annotations, guint *added,
                                GError **error);

gboolean galvo_notebook_can_undo(GalvoNotebook *self);
gboolean galvo_notebook_can_redo(GalvoNotebook *self);

/* Each does nothing where it cannot. @onset_s, unless it is NULL, gets the place of the change. */
gboolean galvo_notebook_undo(GalvoNotebook *self, double *onset_s, GError **error);
gboolean galvo_notebook_redo(GalvoNotebook *self, double *onset_s, GError **error);

/* Of guint: the places in galvo_notebook_get_annotations() of those whose text or channels hold
 * every word of @words, whatever their letter case and accents. NULL or "" finds all. */
GArray *galvo_notebook_search(GalvoNotebook *self, const char *words);

typedef enum {
  GALVO_SEEK_PREVIOUS = -1,
  GALVO_SEEK_NEXT = 1,
} GalvoSeek;

/* The nearest annotation that matches @words, counted from the annotation @from_id or, if there is
 * no such one, from the time @from_s. NULL at the end. */
const GalvoAnnotation *galvo_notebook_seek(GalvoNotebook *self, GalvoSeek direction, gint64 from_id,
                                           double from_s, const char *words);
