#include "session/seen-views.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "store/sessions.h"

struct GalvoSeenViews {
  GArray *changes;  /* of GalvoViewChange */
  GPtrArray *views; /* one for each */
};

GalvoSeenViews *galvo_seen_views_load(GalvoStore *store, gint64 session_id, GError **error)
{
  GArray *changes = galvo_store_list_views(store, session_id, error);

  if (changes == NULL)
    return NULL;

  g_autoptr(GalvoSeenViews) seen = g_new(GalvoSeenViews, 1);
  *seen =
      (GalvoSeenViews){changes, g_ptr_array_new_with_free_func((GDestroyNotify)galvo_view_free)};
  if (changes->len == 0) {
    galvo_fail(error, GALVO_ERROR_NOT_FOUND,
               _("This recording has no log of settings: it was not made in Galvo’s window"));
    return NULL;
  }
  for (guint i = 0; i < changes->len; i++) {
    GalvoView *view =
        galvo_view_from_json(g_array_index(changes, GalvoViewChange, i).view_json, error);
    if (view == NULL)
      return NULL;
    g_ptr_array_add(seen->views, view);
  }
  return g_steal_pointer(&seen);
}

void galvo_seen_views_free(GalvoSeenViews *views)
{
  g_array_unref(views->changes);
  g_ptr_array_unref(views->views);
  g_free(views);
}

/* The first view also stands for any time before it was logged. */
static guint index_at(const GalvoSeenViews *views, double time_s)
{
  guint index = 0;

  while (index + 1 < views->changes->len &&
         g_array_index(views->changes, GalvoViewChange, index + 1).onset_s <= time_s)
    index++;
  return index;
}

const GalvoView *galvo_seen_views_find(const GalvoSeenViews *views, double time_s)
{
  return views->views->pdata[index_at(views, time_s)];
}

gboolean galvo_seen_views_find_change(const GalvoSeenViews *views, double time_s, double *change_s)
{
  guint next = index_at(views, time_s) + 1;

  if (next == views->changes->len)
    return FALSE;
  *change_s = g_array_index(views->changes, GalvoViewChange, next).onset_s;
  return TRUE;
}
