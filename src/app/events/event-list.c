#include "app/events/event-list.h"

struct _GalvoEventList {
  GObject parent;
  GalvoNotebook *notebook;
  GArray *places; /* of guint, in the notebook's annotations */
};

static GType get_item_type(GListModel *model)
{
  return G_TYPE_OBJECT;
}

static guint get_n_items(GListModel *model)
{
  return GALVO_EVENT_LIST(model)->places->len;
}

/* Rows go by their position; the item only stands for one. */
static gpointer get_item(GListModel *model, guint position)
{
  return position < get_n_items(model) ? g_object_new(G_TYPE_OBJECT, NULL) : NULL;
}

static void init_list_model(GListModelInterface *interface)
{
  interface->get_item_type = get_item_type;
  interface->get_n_items = get_n_items;
  interface->get_item = get_item;
}

G_DEFINE_FINAL_TYPE_WITH_CODE(GalvoEventList, galvo_event_list, G_TYPE_OBJECT,
                              G_IMPLEMENT_INTERFACE(G_TYPE_LIST_MODEL, init_list_model))

void galvo_event_list_fill(GalvoEventList *self, GalvoNotebook *notebook, const char *words)
{
  guint removed = self->places->len;

  g_set_object(&self->notebook, notebook);
  g_array_unref(self->places);
  self->places = notebook != NULL ? galvo_notebook_search(notebook, words)
                                  : g_array_new(FALSE, FALSE, sizeof(guint));
  g_list_model_items_changed(G_LIST_MODEL(self), 0, removed, self->places->len);
}

const GalvoAnnotation *galvo_event_list_get(GalvoEventList *self, guint position)
{
  if (position >= self->places->len)
    return NULL;

  const GArray *annotations = galvo_notebook_get_annotations(self->notebook);
  guint place = g_array_index(self->places, guint, position);
  return place < annotations->len ? &g_array_index(annotations, GalvoAnnotation, place) : NULL;
}

guint galvo_event_list_find(GalvoEventList *self, gint64 id)
{
  for (guint position = 0; id != 0 && position < self->places->len; position++) {
    const GalvoAnnotation *note = galvo_event_list_get(self, position);
    if (note != NULL && note->id == id)
      return position;
  }
  return GTK_INVALID_LIST_POSITION;
}

static void galvo_event_list_finalize(GObject *object)
{
  g_clear_object(&GALVO_EVENT_LIST(object)->notebook);
  g_array_unref(GALVO_EVENT_LIST(object)->places);
  G_OBJECT_CLASS(galvo_event_list_parent_class)->finalize(object);
}

static void galvo_event_list_class_init(GalvoEventListClass *class)
{
  G_OBJECT_CLASS(class)->finalize = galvo_event_list_finalize;
}

static void galvo_event_list_init(GalvoEventList *self)
{
  self->places = g_array_new(FALSE, FALSE, sizeof(guint));
}

GalvoEventList *galvo_event_list_new(void)
{
  return g_object_new(GALVO_TYPE_EVENT_LIST, NULL);
}
