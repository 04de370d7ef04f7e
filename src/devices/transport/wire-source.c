#include "devices/transport/wire-source.h"

#include <glib/gi18n.h>

#include "base/error.h"

typedef struct {
  GalvoLink *link;
  gint64 connected_us;
  gboolean described, streaming, at_end;
} GalvoWireSourcePrivate;

G_DEFINE_ABSTRACT_TYPE_WITH_PRIVATE(GalvoWireSource, galvo_wire_source, GALVO_TYPE_SOURCE)

static gboolean make_connection(GalvoWireSource *self, GError **error)
{
  GalvoWireSourcePrivate *private = galvo_wire_source_get_instance_private(self);

  g_clear_pointer(&private->link, galvo_link_free);
  private->link = GALVO_WIRE_SOURCE_GET_CLASS(self)->connect(self, error);
  private->connected_us = g_get_monotonic_time();
  private->at_end = FALSE;
  private->described |= private->link != NULL;
  return private->link != NULL;
}

/* The first connection is kept for the start, since some servers accept only one, unless it has
 * been left waiting. */
static gboolean is_fresh(const GalvoWireSourcePrivate *private)
{
  const GalvoLink *link = private->link;

  return link != NULL && (link->patient || g_get_monotonic_time() - private->connected_us <
                                               link->holds_ms * G_TIME_SPAN_MILLISECOND);
}

static void stop(GalvoSource *source)
{
  GalvoWireSource *self = GALVO_WIRE_SOURCE(source);
  GalvoWireSourceClass *class = GALVO_WIRE_SOURCE_GET_CLASS(self);
  GalvoWireSourcePrivate *private = galvo_wire_source_get_instance_private(self);

  if (private->streaming && class->end != NULL)
    class->end(self, private->link);
  private->streaming = FALSE;
  g_clear_pointer(&private->link, galvo_link_free);
}

static gboolean start(GalvoSource *source, GError **error)
{
  GalvoWireSource *self = GALVO_WIRE_SOURCE(source);
  GalvoWireSourceClass *class = GALVO_WIRE_SOURCE_GET_CLASS(self);
  GalvoWireSourcePrivate *private = galvo_wire_source_get_instance_private(self);

  if (!is_fresh(private) && !make_connection(self, error))
    return FALSE;
  private->streaming = class->begin == NULL || class->begin(self, private->link, error);
  if (!private->streaming)
    stop(source);
  return private->streaming;
}

static gboolean has_news(const GalvoFrames *frames)
{
  return frames->n_frames > 0 || frames->n_events > 0 || frames->lost_before > 0;
}

static GalvoReadResult read_frames(GalvoSource *source, GalvoFrames *frames, guint timeout_ms,
                                   GError **error)
{
  GalvoWireSource *self = GALVO_WIRE_SOURCE(source);
  GalvoWireSourceClass *class = GALVO_WIRE_SOURCE_GET_CLASS(self);
  GalvoWireSourcePrivate *private = galvo_wire_source_get_instance_private(self);
  GalvoLink *link = private->link;
  gint64 deadline_us = galvo_link_deadline(timeout_ms);

  g_return_val_if_fail(private->streaming, GALVO_READ_FAILED);
  for (gboolean first = TRUE;; first = FALSE) {
    if (!class->decode(self, &link->wire, frames, error))
      return GALVO_READ_FAILED;
    if (has_news(frames))
      return GALVO_READ_OK;
    if (private->at_end)
      break;

    gint64 left_us = deadline_us - g_get_monotonic_time();
    if (left_us <= 0 && !first)
      return GALVO_READ_OK;

    GalvoReadResult result = galvo_link_fill(link, (guint)((MAX(left_us, 0) + 999) / 1000), error);
    if (result == GALVO_READ_FAILED)
      return result;
    private->at_end = result == GALVO_READ_ENDED;
  }
  if (class->drain != NULL)
    class->drain(self, &link->wire, frames);
  return has_news(frames) ? GALVO_READ_OK : GALVO_READ_ENDED;
}

static void galvo_wire_source_dispose(GObject *object)
{
  stop(GALVO_SOURCE(object));
  G_OBJECT_CLASS(galvo_wire_source_parent_class)->dispose(object);
}

static void galvo_wire_source_class_init(GalvoWireSourceClass *class)
{
  G_OBJECT_CLASS(class)->dispose = galvo_wire_source_dispose;
  GALVO_SOURCE_CLASS(class)->start = start;
  GALVO_SOURCE_CLASS(class)->read = read_frames;
  GALVO_SOURCE_CLASS(class)->stop = stop;
}

static void galvo_wire_source_init(GalvoWireSource *self) {}

GalvoSource *galvo_wire_source_open(GalvoWireSource *self, GError **error)
{
  return make_connection(self, error) ? g_object_ref(GALVO_SOURCE(self)) : NULL;
}

GalvoLink *galvo_wire_source_get_link(GalvoWireSource *self)
{
  GalvoWireSourcePrivate *private = galvo_wire_source_get_instance_private(self);

  return private->link;
}

gboolean galvo_wire_source_is_described(GalvoWireSource *self)
{
  GalvoWireSourcePrivate *private = galvo_wire_source_get_instance_private(self);

  return private->described;
}

gboolean galvo_wire_source_fail_changed(const GalvoLink *link, GError **error)
{
  return galvo_fail(error, GALVO_ERROR_DEVICE,
                    _("%s: the channels or the rate are no longer the same. Set them back, or "
                      "start a new recording."),
                    link->name);
}
