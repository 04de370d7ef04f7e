/* A session as the technologist saw it, from the log of control changes. */
#pragma once

#include "derive/view.h"
#include "store/store.h"

typedef struct GalvoSeenViews GalvoSeenViews;

/* Fails with GALVO_ERROR_NOT_FOUND for a recording that Galvo did not make. */
GalvoSeenViews *galvo_seen_views_load(GalvoStore *store, gint64 session_id, GError **error);
void galvo_seen_views_free(GalvoSeenViews *views);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoSeenViews, galvo_seen_views_free)

/* What was on screen at @time_s. */
const GalvoView *galvo_seen_views_find(const GalvoSeenViews *views, double time_s);

/* When the view next changed after @time_s; FALSE if it never did. */
gboolean galvo_seen_views_find_change(const GalvoSeenViews *views, double time_s, double *change_s);
