/* A connection that bytes arrive on, and the bytes that have arrived. */
#pragma once

#include "devices/transport/wire.h"

/* No decoder waits for more bytes than this. */
enum {
  GALVO_LINK_MAX_BYTES = 16 << 20
};

typedef struct GalvoLink GalvoLink;

typedef struct {
  gsize size; /* of the structure that begins with the GalvoLink */
  /* Waits up to @timeout_ms and sets @n_received, to 0 if the time ran out. */
  GalvoReadResult (*receive)(GalvoLink *link, guint8 *bytes, gsize room, guint timeout_ms,
                             gsize *n_received, GError **error);
  void (*close)(GalvoLink *link);
} GalvoLinkKind;

struct GalvoLink {
  const GalvoLinkKind *kind;
  char *name; /* for messages */
  GalvoWire wire;
  /* A file or pipe: its writer waits for us, and its end is the end of the recording. */
  gboolean patient;
  /* How long any other link can go unread before its bytes are stale or lost. */
  guint holds_ms;
  guint8 *buffer;
  gsize capacity;
};

GalvoLink *galvo_link_new(const GalvoLinkKind *kind, const char *name);
void galvo_link_free(GalvoLink *link);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoLink, galvo_link_free)

/* Adds to @link->wire what arrives within @timeout_ms, which may be nothing. */
GalvoReadResult galvo_link_fill(GalvoLink *link, guint timeout_ms, GError **error);

/* The same until @deadline_us on the monotonic clock. GALVO_READ_ENDED says that the time is up or
 * the stream is over. */
GalvoReadResult galvo_link_fill_until(GalvoLink *link, gint64 deadline_us, GError **error);

gint64 galvo_link_deadline(guint timeout_ms);
