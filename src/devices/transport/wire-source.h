/* The base of every source that is a link joined to a wire decoder. */
#pragma once

#include "devices/transport/link.h"

#define GALVO_TYPE_WIRE_SOURCE galvo_wire_source_get_type()
G_DECLARE_DERIVABLE_TYPE(GalvoWireSource, galvo_wire_source, GALVO, WIRE_SOURCE, GalvoSource)

struct _GalvoWireSourceClass {
  GalvoSourceClass parent_class;

  /* Connects and makes the decoder ready. The first call describes the inputs; later ones fail if
   * the device no longer has those. */
  GalvoLink *(*connect)(GalvoWireSource *self, GError **error);
  gboolean (*decode)(GalvoWireSource *self, GalvoWire *wire, GalvoFrames *frames, GError **error);

  /* The rest may be NULL. These two tell the device to start and to stop streaming. */
  gboolean (*begin)(GalvoWireSource *self, GalvoLink *link, GError **error);
  void (*end)(GalvoWireSource *self, GalvoLink *link);
  /* Delivers what the decoder still holds at the end of a file. It is called until it gives no
   * more. */
  void (*drain)(GalvoWireSource *self, GalvoWire *wire, GalvoFrames *frames);
};

/* Makes the first connection. Returns a new reference to @self, or NULL. */
GalvoSource *galvo_wire_source_open(GalvoWireSource *self, GError **error);

/* NULL while stopped. */
GalvoLink *galvo_wire_source_get_link(GalvoWireSource *self);

/* Whether the inputs were described by an earlier connection. */
gboolean galvo_wire_source_is_described(GalvoWireSource *self);

/* For a device at @link that came back with other inputs. Returns FALSE. */
gboolean galvo_wire_source_fail_changed(const GalvoLink *link, GError **error);
