#include "app/traces/pager.h"

#include <math.h>

#include "app/renderer.h"
#include "paper/page.h"

/* Pages are prepared only once the screen has had the processor for the page just turned. */
enum {
  QUIET_MS = 70
};

/* In page turns from the wanted page, the most likely first. */
static const int NEIGHBOURS[] = {0, 1, -1, 2};

typedef struct {
  GalvoShownPage page;
  guint generation;
  double recorded_s; /* how long the recording was, since a live one may add to a short page */
  GArray *annotations;
  GCancellable *cancellable;
  gboolean ahead; /* nobody waits for it yet */
  GalvoPager *pager;
  GBytes *pixels;
  GError *error;
} Page;

struct _GalvoPager {
  GObject parent;
  GalvoCanvas *canvas;
  GalvoNotebook *notebook;
  guint generation;
  double wanted_s, step_s;
  GPtrArray *ready; /* of Page */
  Page *shown;
  Page *rendering;
  guint quiet_source;
};

G_DEFINE_FINAL_TYPE(GalvoPager, galvo_pager, G_TYPE_OBJECT)

static guint ready_signal, failed_signal;

/* One lasting thread, since each new one would have to load Pango's fonts again. */
static GThreadPool *worker;

static void clear_page(Page *page)
{
  galvo_canvas_unref(page->page.canvas);
  g_clear_pointer(&page->page.node, gsk_render_node_unref);
  g_array_unref(page->annotations);
  g_object_unref(page->cancellable);
  g_clear_pointer(&page->pixels, g_bytes_unref);
  g_clear_error(&page->error);
}

static void release_page(Page *page)
{
  g_rc_box_release_full(page, (GDestroyNotify)clear_page);
}

static double page_length_s(const GalvoCanvas *canvas)
{
  return canvas->geometry.width / canvas->geometry.pixels_per_s;
}

static gboolean starts_at(const GalvoPager *self, const Page *page, double start_s)
{
  return page->generation == self->generation &&
         fabs(page->page.start_s - start_s) * self->canvas->geometry.pixels_per_s < 1e-3;
}

static Page *find_ready(const GalvoPager *self, double start_s)
{
  for (guint i = 0; i < self->ready->len; i++)
    if (starts_at(self, self->ready->pdata[i], start_s))
      return self->ready->pdata[i];
  return NULL;
}

static gboolean is_worth_keeping(const GalvoPager *self, const Page *page)
{
  if (page->page.start_s + page_length_s(self->canvas) > page->recorded_s &&
      galvo_recording_get_duration_s(self->canvas->recording) > page->recorded_s)
    return FALSE;
  for (gsize i = 0; i < G_N_ELEMENTS(NEIGHBOURS); i++)
    if (starts_at(self, page, self->wanted_s + NEIGHBOURS[i] * self->step_s))
      return TRUE;
  return FALSE;
}

static void show(GalvoPager *self, Page *page)
{
  if (page == self->shown)
    return;
  g_clear_pointer(&self->shown, release_page);
  self->shown = page != NULL ? g_rc_box_acquire(page) : NULL;
  g_signal_emit(self, ready_signal, 0);
}

static void render(GalvoPager *self, double start_s, gboolean ahead)
{
  Page *page = g_rc_box_new(Page);

  *page = (Page){
      .page = {galvo_canvas_ref(self->canvas), start_s},
      .generation = self->generation,
      .recorded_s = galvo_recording_get_duration_s(self->canvas->recording),
      .annotations =
          galvo_canvas_pick_annotations(galvo_notebook_get_annotations(self->notebook),
                                        (GalvoSpan){start_s, page_length_s(self->canvas)}),
      .cancellable = g_cancellable_new(),
      .ahead = ahead,
      .pager = g_object_ref(self),
  };
  self->rendering = page;
  g_thread_pool_push(worker, page, NULL);
}

static void render_next(GalvoPager *self)
{
  if (self->canvas == NULL || self->rendering != NULL)
    return;

  double end_s = galvo_recording_get_duration_s(self->canvas->recording);
  for (gsize i = 0; i < G_N_ELEMENTS(NEIGHBOURS) && (i == 0 || self->quiet_source == 0); i++) {
    double start_s = self->wanted_s + NEIGHBOURS[i] * self->step_s;
    if ((i == 0 || (start_s > -1e-9 && start_s < end_s)) && find_ready(self, start_s) == NULL) {
      render(self, start_s, i > 0);
      return;
    }
  }
}

static void on_quiet(gpointer data)
{
  GalvoPager *self = data;

  self->quiet_source = 0;
  render_next(self);
}

static void wait_for_quiet(GalvoPager *self)
{
  g_clear_handle_id(&self->quiet_source, g_source_remove);
  self->quiet_source = g_timeout_add_once(QUIET_MS, on_quiet, self);
}

static void accept_page(GalvoPager *self, Page *page)
{
  const GalvoGeometry *geometry = &page->page.canvas->geometry;

  /* A page that cannot be read is kept without a picture, so that it is not tried over and over. */
  if (page->pixels != NULL)
    page->page.node = galvo_renderer_new_node(page->pixels, 0, geometry->width, geometry->height);
  else
    g_signal_emit(self, failed_signal, 0, page->error);
  if (page->generation == self->generation)
    g_ptr_array_add(self->ready, g_rc_box_acquire(page));

  /* While the reader scrolls faster than pages come, each is still nearer than the one on show. */
  const Page *wanted = find_ready(self, self->wanted_s);
  if (!page->ahead && (wanted == NULL || wanted == page)) {
    show(self, page);
    wait_for_quiet(self);
  }
}

static gboolean on_rendered(gpointer data)
{
  Page *page = data;
  g_autoptr(GalvoPager) self = page->pager;

  self->rendering = NULL;
  if (!g_cancellable_is_cancelled(page->cancellable))
    accept_page(self, page);
  release_page(page);
  render_next(self);
  return G_SOURCE_REMOVE;
}

static void render_in_thread(gpointer data, gpointer unused)
{
  Page *page = data;

  page->pixels = galvo_page_render(page->page.canvas, page->page.start_s, page->annotations,
                                   page->cancellable, &page->error);
  g_idle_add_full(G_PRIORITY_HIGH, on_rendered, page, NULL);
}

void galvo_pager_set_source(GalvoPager *self, GalvoCanvas *canvas, GalvoNotebook *notebook)
{
  GalvoCanvas *old = self->canvas;

  self->canvas = canvas != NULL ? galvo_canvas_ref(canvas) : NULL;
  g_clear_pointer(&old, galvo_canvas_unref);
  g_set_object(&self->notebook, notebook);
  self->generation++;
  g_ptr_array_set_size(self->ready, 0);
  if (self->rendering != NULL && (canvas == NULL || self->rendering->ahead))
    g_cancellable_cancel(self->rendering->cancellable);
  if (canvas == NULL)
    show(self, NULL);
}

void galvo_pager_want(GalvoPager *self, double start_s, double step_s)
{
  g_return_if_fail(self->canvas != NULL);

  /* A reader who pages backwards will probably go on doing so. */
  if (start_s != self->wanted_s || fabs(self->step_s) != step_s)
    self->step_s = start_s < self->wanted_s && start_s > 0 ? -step_s : step_s;
  self->wanted_s = start_s;
  for (guint i = self->ready->len; i-- > 0;)
    if (!is_worth_keeping(self, self->ready->pdata[i]))
      g_ptr_array_remove_index(self->ready, i);

  Page *page = find_ready(self, start_s);
  if (page != NULL)
    show(self, page);
  else if (self->rendering != NULL && starts_at(self, self->rendering, start_s))
    self->rendering->ahead = FALSE;
  else if (self->rendering != NULL && self->rendering->ahead)
    g_cancellable_cancel(self->rendering->cancellable);
  wait_for_quiet(self);
  render_next(self);
}

const GalvoShownPage *galvo_pager_get_page(GalvoPager *self)
{
  return self->shown != NULL && self->shown->page.node != NULL ? &self->shown->page : NULL;
}

static void galvo_pager_finalize(GObject *object)
{
  GalvoPager *self = GALVO_PAGER(object);

  g_clear_handle_id(&self->quiet_source, g_source_remove);
  g_clear_pointer(&self->shown, release_page);
  g_clear_pointer(&self->canvas, galvo_canvas_unref);
  g_clear_object(&self->notebook);
  g_ptr_array_unref(self->ready);
  G_OBJECT_CLASS(galvo_pager_parent_class)->finalize(object);
}

static void galvo_pager_class_init(GalvoPagerClass *class)
{
  G_OBJECT_CLASS(class)->finalize = galvo_pager_finalize;
  ready_signal = g_signal_new("ready", GALVO_TYPE_PAGER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                              G_TYPE_NONE, 0);
  failed_signal = g_signal_new("failed", GALVO_TYPE_PAGER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                               G_TYPE_NONE, 1, G_TYPE_ERROR);
  worker = g_thread_pool_new(render_in_thread, NULL, 1, TRUE, NULL);
}

static void galvo_pager_init(GalvoPager *self)
{
  self->ready = g_ptr_array_new_with_free_func((GDestroyNotify)release_page);
}

GalvoPager *galvo_pager_new(void)
{
  return g_object_new(GALVO_TYPE_PAGER, NULL);
}
