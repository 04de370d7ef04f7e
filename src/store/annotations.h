/* The user's annotations, edits and deletions. GalvoNotebook lays them over a recording's own. */
#pragma once

#include "formats/annotation.h"
#include "store/store.h"

typedef struct {
  gint64 row_id; /* 0 if it is not stored */
  /* Its text is NULL if it was deleted. */
  GalvoAnnotation present;
  /* The recording's annotation that it takes the place of; its text is NULL for none. */
  GalvoAnnotation original;
} GalvoStoredAnnotation;

/* Times are given and taken on an axis where the session's starts at @origin_s. */

/* Of GalvoStoredAnnotation, oldest first. */
GArray *galvo_store_list_annotations(GalvoStore *store, gint64 session_id, double origin_s,
                                     GError **error);

/* Stores all of @annotations or none, and then sets their row ids. */
gboolean galvo_store_save_annotations(GalvoStore *store, gint64 session_id, double origin_s,
                                      GalvoStoredAnnotation *annotations, gsize count,
                                      GError **error);
