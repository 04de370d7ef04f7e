/* Links over a file descriptor: TCP, a serial port, a pipe or a file. */
#pragma once

#include "devices/transport/link.h"

/* Connects to "HOST[:PORT]"; the port is required where @default_port is 0. @advice is the sentence
 * that tells the user what to do about a refused connection. */
GalvoLink *galvo_link_open_tcp(const char *address, guint16 default_port, const char *advice,
                               GError **error);

/* Opens a serial port for this program alone: raw, 8N1 and with low latency. */
GalvoLink *galvo_link_open_serial(const char *path, guint baud, GError **error);

/* Opens a file, a pipe ("-" is standard input) or a device for reading. A serial port keeps its
 * speed where @baud is 0. */
GalvoLink *galvo_link_open_path(const char *path, guint baud, GError **error);

/* Writes @text to a link from galvo_link_open_serial(). */
gboolean galvo_link_send(GalvoLink *link, const char *text, GError **error);
