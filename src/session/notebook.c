#include "session/notebook.h"

#include <glib/gi18n.h>
#include <math.h>

#include "base/error.h"
#include "session/annotation-set.h"
#include "store/annotations.h"

#define LONGEST_TEXT 10000 /* characters */

/* An annotation that the user has added, changed or deleted. */
typedef struct {
  gint64 id;
  gint64 row_id;
  GalvoAnnotation original; /* with the same id; its text is NULL if it stands for no other */
  gboolean original_seen;   /* in the recording, where it is now hidden */
} Edit;

/* A step is an array of GalvoAnnotation: the state to give each id, where a NULL text means absent.
 * Taking a step leaves the states from before in it, so that taking it again undoes it. */
struct _GalvoNotebook {
  GObject parent_instance;

  GalvoRecording *recording;
  GArray *recorded; /* all that was taken in from the recording; NULL before the first time */
  gboolean loading;
  GArray *shown;     /* by onset, then by id */
  GHashTable *edits; /* of Edit, by id */
  gint64 last_id;
  GPtrArray *undo_steps, *redo_steps;

  GalvoStore *store; /* NULL until it is attached */
  gint64 session_id;
  double origin_s;
};

G_DEFINE_FINAL_TYPE(GalvoNotebook, galvo_notebook, G_TYPE_OBJECT)

static guint changed_signal;

#define AT(array, index) (&g_array_index(array, GalvoAnnotation, index))

static void free_edit(Edit *edit)
{
  galvo_annotation_clear(&edit->original);
  g_free(edit);
}

static void galvo_notebook_finalize(GObject *object)
{
  GalvoNotebook *self = GALVO_NOTEBOOK(object);

  g_object_unref(self->recording);
  g_clear_pointer(&self->recorded, g_array_unref);
  g_array_unref(self->shown);
  g_hash_table_unref(self->edits);
  g_ptr_array_unref(self->undo_steps);
  g_ptr_array_unref(self->redo_steps);
  g_clear_object(&self->store);
  G_OBJECT_CLASS(galvo_notebook_parent_class)->finalize(object);
}

static void galvo_notebook_class_init(GalvoNotebookClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = galvo_notebook_finalize;
  changed_signal = g_signal_new("changed", GALVO_TYPE_NOTEBOOK, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                NULL, G_TYPE_NONE, 0);
}

static void galvo_notebook_init(GalvoNotebook *self)
{
  self->shown = galvo_annotation_array_new();
  self->edits = g_hash_table_new_full(g_int64_hash, g_int64_equal, NULL, (GDestroyNotify)free_edit);
  self->undo_steps = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
  self->redo_steps = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
}

GalvoNotebook *galvo_notebook_new(GalvoRecording *recording)
{
  GalvoNotebook *self = g_object_new(GALVO_TYPE_NOTEBOOK, NULL);

  self->recording = g_object_ref(recording);
  return self;
}

GalvoRecording *galvo_notebook_get_recording(GalvoNotebook *self)
{
  return self->recording;
}

static Edit *find_edit(GalvoNotebook *self, gint64 id)
{
  return g_hash_table_lookup(self->edits, &id);
}

/* @original may be NULL. */
static Edit *add_edit(GalvoNotebook *self, gint64 id, const GalvoAnnotation *original)
{
  Edit *edit = g_new0(Edit, 1);

  edit->id = id;
  if (original != NULL)
    edit->original = galvo_annotation_copy(original);
  edit->original.id = id;
  g_hash_table_insert(self->edits, &edit->id, edit);
  return edit;
}

static int compare_places(const GalvoAnnotation *a, const GalvoAnnotation *b)
{
  if (a->onset_s != b->onset_s)
    return a->onset_s < b->onset_s ? -1 : 1;
  return (a->id > b->id) - (a->id < b->id);
}

/* Closes up the shown annotations whose strings were taken or freed, and moves @arrivals in. */
static void settle(GalvoNotebook *self, GArray *arrivals)
{
  GArray *shown = self->shown;
  guint kept = 0;

  for (guint i = 0; i < shown->len; i++) {
    GalvoAnnotation annotation = *AT(shown, i);
    *AT(shown, i) = (GalvoAnnotation){0};
    if (annotation.text != NULL)
      *AT(shown, kept++) = annotation;
  }

  g_array_sort(arrivals, (GCompareFunc)compare_places);
  g_array_set_size(shown, kept + arrivals->len);
  for (guint left = arrivals->len; left > 0;) {
    gboolean old_is_later =
        kept > 0 && compare_places(AT(shown, kept - 1), AT(arrivals, left - 1)) > 0;
    GalvoAnnotation *target = AT(shown, kept + left - 1);
    GalvoAnnotation *source = old_is_later ? AT(shown, --kept) : AT(arrivals, --left);
    *target = *source;
    *source = (GalvoAnnotation){0};
  }
}

/* Takes out the recording's annotations that an edit stands for. */
static void hide_originals(GalvoNotebook *self)
{
  g_autoptr(GalvoAnnotationSet) awaited = galvo_annotation_set_new();
  g_autoptr(GArray) no_arrivals = galvo_annotation_array_new();
  g_autoptr(GList) edits = g_hash_table_get_values(self->edits);
  guint count = 0;

  for (GList *link = edits; link != NULL; link = link->next) {
    const Edit *edit = link->data;
    if (edit->original.text != NULL && !edit->original_seen) {
      galvo_annotation_set_add(awaited, &edit->original);
      count++;
    }
  }
  for (guint i = 0; count > 0 && i < self->shown->len; i++) {
    GalvoAnnotation *annotation = AT(self->shown, i);
    const GalvoAnnotation *original = find_edit(self, annotation->id) == NULL
                                          ? galvo_annotation_set_take(awaited, annotation)
                                          : NULL;
    if (original != NULL) {
      find_edit(self, original->id)->original_seen = TRUE;
      galvo_annotation_clear(annotation);
      count--;
    }
  }
  settle(self, no_arrivals);
}

/* Returns whether the recording had anything new. */
static gboolean take_in_recording(GalvoNotebook *self)
{
  g_autoptr(GArray) recorded = galvo_recording_list_annotations(self->recording);

  self->loading = FALSE;
  if (self->recorded != NULL && self->recorded->len == recorded->len)
    return FALSE;

  g_autoptr(GalvoAnnotationSet) known =
      self->recorded != NULL ? galvo_annotation_set_new_of(self->recorded) : NULL;
  g_autoptr(GArray) arrivals = galvo_annotation_array_new();
  for (guint i = 0; i < recorded->len; i++) {
    if (known != NULL && galvo_annotation_set_take(known, AT(recorded, i)) != NULL)
      continue;
    GalvoAnnotation arrival = galvo_annotation_copy(AT(recorded, i));
    arrival.id = ++self->last_id;
    g_array_append_val(arrivals, arrival);
  }
  if (self->recorded == NULL)
    self->recorded = galvo_annotation_array_new();
  for (guint i = 0; i < arrivals->len; i++) {
    GalvoAnnotation copy = galvo_annotation_copy(AT(arrivals, i));
    g_array_append_val(self->recorded, copy);
  }
  settle(self, arrivals);
  hide_originals(self);
  return arrivals->len > 0;
}

void galvo_notebook_refresh(GalvoNotebook *self)
{
  if (take_in_recording(self))
    g_signal_emit(self, changed_signal, 0);
}

void galvo_notebook_finish_loading(GalvoNotebook *self)
{
  if (self->loading)
    galvo_notebook_refresh(self);
  else if (self->recorded == NULL)
    take_in_recording(self);
}

static void read_annotations(GTask *task, gpointer unused, gpointer recording,
                             GCancellable *cancellable)
{
  /* The recording keeps the list that it has read. */
  g_array_unref(galvo_recording_list_annotations(recording));
  g_task_return_boolean(task, TRUE);
}

static void on_annotations_read(GObject *unused, GAsyncResult *result, gpointer notebook)
{
  galvo_notebook_finish_loading(notebook);
  g_object_unref(notebook);
}

void galvo_notebook_load_in_background(GalvoNotebook *self)
{
  if (self->recorded != NULL || self->loading)
    return;

  g_autoptr(GTask) task = g_task_new(NULL, NULL, on_annotations_read, g_object_ref(self));
  self->loading = TRUE;
  g_task_set_task_data(task, g_object_ref(self->recording), g_object_unref);
  g_task_run_in_thread(task, read_annotations);
}

const GArray *galvo_notebook_get_annotations(GalvoNotebook *self)
{
  if (!self->loading)
    galvo_notebook_finish_loading(self);
  return self->shown;
}

const GalvoAnnotation *galvo_notebook_find(GalvoNotebook *self, gint64 id)
{
  const GArray *shown = galvo_notebook_get_annotations(self);

  for (guint i = 0; i < shown->len; i++)
    if (AT(shown, i)->id == id)
      return AT(shown, i);
  return NULL;
}

/* Stores the @count @states, each of which has an edit. */
static gboolean save(GalvoNotebook *self, const GalvoAnnotation *states, guint count,
                     GError **error)
{
  if (self->store == NULL)
    return TRUE;

  g_autofree GalvoStoredAnnotation *rows = g_new(GalvoStoredAnnotation, count);
  for (guint i = 0; i < count; i++) {
    const Edit *edit = find_edit(self, states[i].id);
    rows[i] = (GalvoStoredAnnotation){edit->row_id, states[i], edit->original};
  }
  if (!galvo_store_save_annotations(self->store, self->session_id, self->origin_s, rows, count,
                                    error))
    return FALSE;
  for (guint i = 0; i < count; i++)
    find_edit(self, states[i].id)->row_id = rows[i].row_id;
  return TRUE;
}

static gboolean save_all_edits(GalvoNotebook *self, GError **error)
{
  g_autoptr(GArray) states = g_array_new(FALSE, FALSE, sizeof(GalvoAnnotation));
  g_autoptr(GHashTable) deleted = g_hash_table_new(g_int64_hash, g_int64_equal);
  g_autoptr(GList) ids = g_hash_table_get_keys(self->edits);

  for (GList *link = ids; link != NULL; link = link->next)
    g_hash_table_add(deleted, link->data);
  for (guint i = 0; i < self->shown->len; i++)
    if (g_hash_table_remove(deleted, &AT(self->shown, i)->id))
      g_array_append_vals(states, AT(self->shown, i), 1);
  for (GList *link = ids; link != NULL; link = link->next)
    if (g_hash_table_contains(deleted, link->data))
      g_array_append_vals(states, &(GalvoAnnotation){.id = *(const gint64 *)link->data}, 1);
  return save(self, (const GalvoAnnotation *)(void *)states->data, states->len, error);
}

gboolean galvo_notebook_attach(GalvoNotebook *self, GalvoStore *store, gint64 session_id,
                               double origin_s, GError **error)
{
  g_return_val_if_fail(self->store == NULL, FALSE);

  g_autoptr(GArray) rows = galvo_store_list_annotations(store, session_id, origin_s, error);
  if (rows == NULL)
    return FALSE;
  self->store = g_object_ref(store);
  self->session_id = session_id;
  self->origin_s = origin_s;
  if (!save_all_edits(self, error)) {
    g_clear_object(&self->store);
    return FALSE;
  }

  g_autoptr(GArray) arrivals = galvo_annotation_array_new();
  for (guint i = 0; i < rows->len; i++) {
    const GalvoStoredAnnotation *row = &g_array_index(rows, GalvoStoredAnnotation, i);
    GalvoAnnotation arrival = galvo_annotation_copy(&row->present);
    arrival.id = ++self->last_id;
    add_edit(self, arrival.id, &row->original)->row_id = row->row_id;
    if (arrival.text != NULL)
      g_array_append_val(arrivals, arrival);
  }
  settle(self, arrivals);
  hide_originals(self);
  if (rows->len > 0)
    g_signal_emit(self, changed_signal, 0);
  return TRUE;
}

/* Moves @step, whose ids all have an edit, to the end of @history. Nothing changes on failure. */
static gboolean take_step(GalvoNotebook *self, GArray *step, GPtrArray *history, GError **error)
{
  if (!save(self, AT(step, 0), step->len, error))
    return FALSE;

  g_autoptr(GHashTable) states = g_hash_table_new(g_int64_hash, g_int64_equal);
  g_autoptr(GArray) arrivals = galvo_annotation_array_new();
  for (guint i = 0; i < step->len; i++) {
    GalvoAnnotation *state = AT(step, i);
    if (state->text != NULL)
      g_array_append_vals(arrivals, state, 1);
    *state = (GalvoAnnotation){.onset_s = state->onset_s, .id = state->id};
    g_hash_table_insert(states, &state->id, state);
  }
  for (guint i = 0; i < self->shown->len; i++) {
    GalvoAnnotation *state = g_hash_table_lookup(states, &AT(self->shown, i)->id);
    if (state != NULL) {
      *state = *AT(self->shown, i);
      *AT(self->shown, i) = (GalvoAnnotation){0};
    }
  }
  settle(self, arrivals);
  g_ptr_array_add(history, g_array_ref(step));
  return TRUE;
}

static gboolean take_new_step(GalvoNotebook *self, GArray *step, GError **error)
{
  if (!take_step(self, step, self->undo_steps, error))
    return FALSE;
  g_ptr_array_set_size(self->redo_steps, 0);
  g_signal_emit(self, changed_signal, 0);
  return TRUE;
}

static gboolean add_state(GArray *step, const GalvoAnnotation *annotation, gint64 id,
                          GError **error)
{
  if (!isfinite(annotation->onset_s) || !isfinite(annotation->duration_s) ||
      annotation->duration_s < 0)
    return galvo_fail(error, GALVO_ERROR_USAGE,
                      _("An annotation needs a time, and a duration of zero or more"));

  g_autofree char *text = g_utf8_make_valid(annotation->text != NULL ? annotation->text : "", -1);
  if (g_utf8_strlen(text, -1) > LONGEST_TEXT)
    return galvo_fail(error, GALVO_ERROR_LIMIT, _("An annotation can have %d characters at most"),
                      LONGEST_TEXT);

  gboolean for_all = annotation->channels == NULL || annotation->channels[0] == NULL;
  GalvoAnnotation state = {annotation->onset_s, annotation->duration_s, g_steal_pointer(&text),
                           for_all ? NULL : g_strdupv(annotation->channels), id};
  g_array_append_val(step, state);
  return TRUE;
}

static gboolean has_untouched_twin(GalvoNotebook *self, const GalvoAnnotation *annotation)
{
  for (guint i = 0; i < self->shown->len; i++)
    if (galvo_annotations_are_twins(AT(self->shown, i), annotation) &&
        find_edit(self, AT(self->shown, i)->id) == NULL)
      return TRUE;
  return FALSE;
}

gint64 galvo_notebook_add(GalvoNotebook *self, const GalvoAnnotation *annotation, GError **error)
{
  g_autoptr(GArray) step = galvo_annotation_array_new();
  gint64 id = ++self->last_id;

  if (!add_state(step, annotation, id, error))
    return 0;
  galvo_notebook_finish_loading(self);

  /* During a run it goes to the file too, and must stand for that copy when it comes back. */
  add_edit(self, id, has_untouched_twin(self, AT(step, 0)) ? NULL : AT(step, 0));
  if (take_new_step(self, step, error))
    return id;
  g_hash_table_remove(self->edits, &id);
  return 0;
}

gboolean galvo_notebook_add_new(GalvoNotebook *self, const GArray *annotations, guint *added,
                                GError **error)
{
  galvo_notebook_finish_loading(self);

  g_autoptr(GalvoAnnotationSet) held = galvo_annotation_set_new_of(self->shown);
  g_autoptr(GArray) step = galvo_annotation_array_new();
  for (guint i = 0; i < annotations->len; i++)
    if (galvo_annotation_set_take(held, AT(annotations, i)) == NULL &&
        !add_state(step, AT(annotations, i), ++self->last_id, error))
      return FALSE;
  for (guint i = 0; i < step->len; i++)
    add_edit(self, AT(step, i)->id, NULL);
  *added = step->len;
  return step->len == 0 || take_new_step(self, step, error);
}

/* Takes the @step that changes one annotation which is there. */
static gboolean change(GalvoNotebook *self, GArray *step, GError **error)
{
  gint64 id = AT(step, 0)->id;

  galvo_notebook_finish_loading(self);
  const GalvoAnnotation *present = galvo_notebook_find(self, id);
  if (present == NULL)
    return galvo_fail(error, GALVO_ERROR_NOT_FOUND, _("The annotation is no longer there"));
  if (find_edit(self, id) == NULL)
    add_edit(self, id, present)->original_seen = TRUE;
  return take_new_step(self, step, error);
}

gboolean galvo_notebook_update(GalvoNotebook *self, const GalvoAnnotation *annotation,
                               GError **error)
{
  g_autoptr(GArray) step = galvo_annotation_array_new();

  return add_state(step, annotation, annotation->id, error) && change(self, step, error);
}

gboolean galvo_notebook_remove(GalvoNotebook *self, gint64 id, GError **error)
{
  g_autoptr(GArray) step = galvo_annotation_array_new();

  g_array_append_vals(step, &(GalvoAnnotation){.id = id}, 1);
  return change(self, step, error);
}

gboolean galvo_notebook_can_undo(GalvoNotebook *self)
{
  return self->undo_steps->len > 0;
}

gboolean galvo_notebook_can_redo(GalvoNotebook *self)
{
  return self->redo_steps->len > 0;
}

static gboolean retrace(GalvoNotebook *self, GPtrArray *from, GPtrArray *to, double *onset_s,
                        GError **error)
{
  if (from->len == 0)
    return TRUE;

  GArray *step = from->pdata[from->len - 1];
  if (onset_s != NULL)
    *onset_s = AT(step, 0)->onset_s;
  if (!take_step(self, step, to, error))
    return FALSE;
  g_ptr_array_set_size(from, (int)from->len - 1);
  g_signal_emit(self, changed_signal, 0);
  return TRUE;
}

gboolean galvo_notebook_undo(GalvoNotebook *self, double *onset_s, GError **error)
{
  return retrace(self, self->undo_steps, self->redo_steps, onset_s, error);
}

gboolean galvo_notebook_redo(GalvoNotebook *self, double *onset_s, GError **error)
{
  return retrace(self, self->redo_steps, self->undo_steps, onset_s, error);
}
