#include "devices/transport/link.h"

#include <string.h>

enum {
  READ_BYTES = 128 << 10
};

GalvoLink *galvo_link_new(const GalvoLinkKind *kind, const char *name)
{
  GalvoLink *link = g_malloc0(kind->size);

  link->kind = kind;
  link->name = g_strdup(name);
  link->holds_ms = 3000;
  link->capacity = (gsize)2 * READ_BYTES;
  link->buffer = g_malloc(link->capacity);
  link->wire.at = link->buffer;
  return link;
}

void galvo_link_free(GalvoLink *link)
{
  link->kind->close(link);
  g_free(link->name);
  g_free(link->buffer);
  g_free(link);
}

static void make_room(GalvoLink *link)
{
  GalvoWire *wire = &link->wire;

  if (wire->size > GALVO_LINK_MAX_BYTES)
    galvo_wire_skip(wire, wire->size - GALVO_LINK_MAX_BYTES);
  if (wire->at != link->buffer)
    memmove(link->buffer, wire->at, wire->size);
  if (link->capacity - wire->size < READ_BYTES) {
    link->capacity *= 2;
    link->buffer = g_realloc(link->buffer, link->capacity);
  }
  wire->at = link->buffer;
}

GalvoReadResult galvo_link_fill(GalvoLink *link, guint timeout_ms, GError **error)
{
  gsize n_received = 0;

  make_room(link);

  GalvoReadResult result = link->kind->receive(link, link->buffer + link->wire.size, READ_BYTES,
                                               timeout_ms, &n_received, error);
  link->wire.size += n_received;
  return result;
}

GalvoReadResult galvo_link_fill_until(GalvoLink *link, gint64 deadline_us, GError **error)
{
  gint64 left_us = deadline_us - g_get_monotonic_time();

  if (left_us <= 0)
    return GALVO_READ_ENDED;
  return galvo_link_fill(link, (guint)((left_us + 999) / 1000), error);
}

gint64 galvo_link_deadline(guint timeout_ms)
{
  return g_get_monotonic_time() + timeout_ms * G_TIME_SPAN_MILLISECOND;
}
