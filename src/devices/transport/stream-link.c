#include "devices/transport/stream-link.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "base/output.h"
#include "devices/transport/serial-port.h"

enum {
  CONNECT_TIMEOUT_S = 3
};

typedef struct {
  GalvoLink link;
  int fd;
  gboolean is_socket, is_serial;
} StreamLink;

static GalvoReadResult fail_as_gone(const StreamLink *self, GError **error)
{
  galvo_fail(error, GALVO_ERROR_DEVICE,
             self->is_socket
                 ? _("%s: the connection was closed. Check the sending program and the network.")
                 : _("%s: the device is gone. Check its cable."),
             self->link.name);
  return GALVO_READ_FAILED;
}

static GalvoReadResult receive(GalvoLink *link, guint8 *bytes, gsize room, guint timeout_ms,
                               gsize *n_received, GError **error)
{
  StreamLink *self = (StreamLink *)link;
  struct pollfd waiting = {.fd = self->fd, .events = POLLIN};

  if (poll(&waiting, 1, (int)timeout_ms) <= 0)
    return GALVO_READ_OK;

  gssize size = read(self->fd, bytes, room);
  if (size > 0)
    *n_received = (gsize)size;
  if (size > 0 || (size < 0 && (errno == EAGAIN || errno == EINTR)))
    return GALVO_READ_OK;
  if (!link->patient)
    return fail_as_gone(self, error);
  if (size == 0)
    return GALVO_READ_ENDED;
  galvo_fail_errno(error, errno, link->name);
  return GALVO_READ_FAILED;
}

static void close_stream(GalvoLink *link)
{
  StreamLink *self = (StreamLink *)link;

  if (self->is_serial)
    galvo_serial_port_release(self->fd);
  close(self->fd);
}

static StreamLink *stream_link_new(const char *name, int fd)
{
  static const GalvoLinkKind kind = {sizeof(StreamLink), receive, close_stream};
  StreamLink *self = (StreamLink *)galvo_link_new(&kind, name);

  self->fd = fd;
  return self;
}

static void fail_to_connect(const char *address, const GError *cause, const char *advice,
                            GError **error)
{
  if (g_error_matches(cause, G_IO_ERROR, G_IO_ERROR_CONNECTION_REFUSED))
    galvo_fail(error, GALVO_ERROR_DEVICE, _("%s: the connection was refused. %s"), address, advice);
  else if (cause->domain == G_RESOLVER_ERROR)
    galvo_fail(error, GALVO_ERROR_NOT_FOUND,
               _("%s: no computer has this name. Check the spelling, or give its IP address."),
               address);
  else
    galvo_fail(error, GALVO_ERROR_DEVICE,
               _("%s: cannot connect (%s). Check the network and that computer's firewall."),
               address, cause->message);
}

GalvoLink *galvo_link_open_tcp(const char *address, guint16 default_port, const char *advice,
                               GError **error)
{
  g_autoptr(GSocketConnectable) target =
      *address != '\0' ? g_network_address_parse(address, default_port, NULL) : NULL;

  if (target == NULL || g_network_address_get_port(G_NETWORK_ADDRESS(target)) == 0 ||
      *g_network_address_get_hostname(G_NETWORK_ADDRESS(target)) == '\0') {
    galvo_fail(error, GALVO_ERROR_USAGE, _("“%s” is not an address of the form HOST:PORT"),
               address);
    return NULL;
  }

  g_autoptr(GError) cause = NULL;
  g_autoptr(GSocketClient) client = g_socket_client_new();
  /* A patient's signals must not pass through a web proxy. */
  g_socket_client_set_enable_proxy(client, FALSE);
  g_socket_client_set_timeout(client, CONNECT_TIMEOUT_S);

  g_autoptr(GSocketConnection) connection = g_socket_client_connect(client, target, NULL, &cause);
  if (connection == NULL) {
    fail_to_connect(address, cause, advice, error);
    return NULL;
  }

  int fd = fcntl(g_socket_get_fd(g_socket_connection_get_socket(connection)), F_DUPFD_CLOEXEC, 0);
  if (fd < 0) {
    galvo_fail_errno(error, errno, address);
    return NULL;
  }

  StreamLink *self = stream_link_new(address, fd);
  self->is_socket = TRUE;
  return &self->link;
}

GalvoLink *galvo_link_open_serial(const char *path, guint baud, GError **error)
{
  int fd = galvo_serial_port_open(path, baud, error);

  if (fd < 0)
    return NULL;

  StreamLink *self = stream_link_new(path, fd);
  self->is_serial = TRUE;
  return &self->link;
}

static gboolean is_standard_input(const char *path)
{
  return g_str_equal(path, "-") || g_str_equal(path, "/dev/stdin");
}

GalvoLink *galvo_link_open_path(const char *path, guint baud, GError **error)
{
  /* Without O_NONBLOCK, opening a pipe would wait for its writer for ever. */
  int fd = is_standard_input(path) ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                   : open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
  struct stat status;

  if (fd < 0) {
    galvo_serial_port_fail(error, errno, path);
    return NULL;
  }

  StreamLink *self = stream_link_new(path, fd);
  g_autoptr(GalvoLink) link = &self->link;
  if (isatty(fd) && !is_standard_input(path)) {
    if (!galvo_serial_port_claim(fd, path, baud, error))
      return NULL;
    self->is_serial = TRUE;
  }
  link->patient = fstat(fd, &status) == 0 && !S_ISCHR(status.st_mode);
  return g_steal_pointer(&link);
}

gboolean galvo_link_send(GalvoLink *link, const char *text, GError **error)
{
  StreamLink *self = (StreamLink *)link;

  if (galvo_write_all(self->fd, text, strlen(text), link->name, NULL))
    return TRUE;
  fail_as_gone(self, error);
  return FALSE;
}
