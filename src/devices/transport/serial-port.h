/* Serial ports: finding, claiming and setting them up. */
#pragma once

#include <glib.h>

/* Opens and claims @path for reading and writing. Returns the descriptor, or -1. */
int galvo_serial_port_open(const char *path, guint baud, GError **error);

/* Keeps other programs off the open port @fd and makes it raw, 8N1 and quick to hand over bytes. It
 * keeps its speed where @baud is 0. */
gboolean galvo_serial_port_claim(int fd, const char *path, guint baud, GError **error);

/* Call it before closing a claimed port. */
void galvo_serial_port_release(int fd);

/* Sets @error to what the user can do about open() failing on @path, and returns FALSE. */
gboolean galvo_serial_port_fail(GError **error, int errno_value, const char *path);

/* The paths of the USB serial ports that have these ids, sorted. A port is given by the name that
 * survives replugging, where it has one. */
GStrv galvo_serial_port_find(guint16 vendor, guint16 product);
