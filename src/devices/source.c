#include "devices/source.h"

#include <glib/gi18n.h>
#include <math.h>

#include "base/error.h"
#include "devices/short-text.h"

typedef struct {
  GalvoSourceInfo info;
} GalvoSourcePrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(GalvoSource, galvo_source, G_TYPE_OBJECT)

static void galvo_source_finalize(GObject *object)
{
  GalvoSourceInfo *info = galvo_source_edit_info(GALVO_SOURCE(object));

  g_free(info->name);
  g_free(info->model);
  g_array_unref(info->inputs);
  G_OBJECT_CLASS(galvo_source_parent_class)->finalize(object);
}

static void galvo_source_class_init(GalvoSourceClass *class)
{
  G_OBJECT_CLASS(class)->finalize = galvo_source_finalize;
}

static void galvo_source_init(GalvoSource *self)
{
  galvo_source_edit_info(self)->inputs = galvo_signal_array_new();
}

const GalvoSourceInfo *galvo_source_get_info(GalvoSource *self)
{
  return galvo_source_edit_info(self);
}

GalvoSourceInfo *galvo_source_edit_info(GalvoSource *self)
{
  GalvoSourcePrivate *private = galvo_source_get_instance_private(self);

  return &private->info;
}

gboolean galvo_source_start(GalvoSource *self, GError **error)
{
  return GALVO_SOURCE_GET_CLASS(self)->start(self, error);
}

GalvoReadResult galvo_source_read(GalvoSource *self, GalvoFrames *frames, guint timeout_ms,
                                  GError **error)
{
  return GALVO_SOURCE_GET_CLASS(self)->read(self, frames, timeout_ms, error);
}

void galvo_source_stop(GalvoSource *self)
{
  GALVO_SOURCE_GET_CLASS(self)->stop(self);
}

const char *galvo_source_why_not(GalvoSource *self, GalvoTestKind kind)
{
  GalvoSourceClass *class = GALVO_SOURCE_GET_CLASS(self);

  if (kind == GALVO_TEST_NONE)
    return NULL;
  if (class->why_not != NULL)
    return class->why_not(self, kind);
  if (class->set_test != NULL)
    return NULL;
  return kind == GALVO_TEST_IMPEDANCE ? _("This source cannot measure impedance.")
                                      : _("This source cannot make test signals.");
}

static gboolean check_current(GalvoSource *self, const GalvoTestSignal *test, GError **error)
{
  if (fabs(test->current_ua) <= GALVO_MAX_TEST_CURRENT_UA)
    return TRUE;
  return galvo_fail(error, GALVO_ERROR_LIMIT, _("%s: the test current must not exceed %g µA"),
                    galvo_source_get_info(self)->name, GALVO_MAX_TEST_CURRENT_UA);
}

gboolean galvo_source_set_test(GalvoSource *self, GalvoTestSignal *test, GError **error)
{
  GalvoSourceClass *class = GALVO_SOURCE_GET_CLASS(self);
  const char *reason = galvo_source_why_not(self, test->kind);

  if (reason != NULL)
    return galvo_fail(error, GALVO_ERROR_UNSUPPORTED, "%s: %s", galvo_source_get_info(self)->name,
                      reason);
  if (!check_current(self, test, error))
    return FALSE;
  return class->set_test == NULL || class->set_test(self, test, error);
}

GalvoSourceStatus galvo_source_get_status(GalvoSource *self)
{
  GalvoSourceClass *class = GALVO_SOURCE_GET_CLASS(self);

  return class->get_status != NULL ? class->get_status(self) : (GalvoSourceStatus){0};
}

void galvo_frames_add_event(GalvoFrames *frames, gint64 frame, double duration_s, const char *text)
{
  if (frames->n_events == GALVO_FRAMES_MAX_EVENTS)
    return;

  GalvoSourceEvent *event = &frames->events[frames->n_events++];

  event->frame = frame;
  event->duration_s = duration_s;
  galvo_short_text_copy(event->text, text, sizeof event->text);
}

void galvo_source_cue(GalvoSource *self, const char *cue)
{
  if (GALVO_SOURCE_GET_CLASS(self)->cue != NULL)
    GALVO_SOURCE_GET_CLASS(self)->cue(self, cue);
}
