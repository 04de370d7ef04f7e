#include "devices/transport/serial-port.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <linux/serial.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "base/error.h"
#include "base/output.h"

static gboolean fail_missing(GError **error, const char *path)
{
  return galvo_fail(error, GALVO_ERROR_NOT_FOUND,
                    _("%s: there is no such device. Plug it in, and check the name of its port."),
                    path);
}

gboolean galvo_serial_port_fail(GError **error, int errno_value, const char *path)
{
  if (errno_value == EBUSY)
    return galvo_fail(error, GALVO_ERROR_BUSY,
                      _("%s: the port is busy. Close the other program that is using it."), path);
  if (!g_str_has_prefix(path, "/dev/"))
    return galvo_fail_errno(error, errno_value, path);
  if (errno_value == EACCES || errno_value == EPERM)
    return galvo_fail(error, GALVO_ERROR_PERMISSION,
                      _("%s: no permission to use the port. Install Galvo's udev rules and plug "
                        "the device in again, or join the group “dialout” and log in again."),
                      path);
  if (errno_value == ENOENT || errno_value == ENODEV || errno_value == ENXIO)
    return fail_missing(error, path);
  return galvo_fail_errno(error, errno_value, path);
}

static gboolean set_speed(struct termios *settings, guint baud)
{
  static const struct {
    guint baud;
    speed_t code;
  } speeds[] = {
      {57600, B57600},     {115200, B115200},   {230400, B230400},   {460800, B460800},
      {921600, B921600},   {1000000, B1000000}, {1500000, B1500000}, {2000000, B2000000},
      {3000000, B3000000}, {4000000, B4000000},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(speeds); i++)
    if (speeds[i].baud == baud)
      return cfsetspeed(settings, speeds[i].code) == 0;
  return FALSE;
}

/* An FTDI adapter otherwise holds bytes back for 16 ms. Other ports refuse, which does no harm. */
static void ask_for_low_latency(int fd)
{
  struct serial_struct serial;

  if (ioctl(fd, TIOCGSERIAL, &serial) == 0) {
    serial.flags |= ASYNC_LOW_LATENCY;
    ioctl(fd, TIOCSSERIAL, &serial);
  }
}

gboolean galvo_serial_port_claim(int fd, const char *path, guint baud, GError **error)
{
  struct termios settings;

  if (tcgetattr(fd, &settings) != 0)
    return galvo_fail(error, GALVO_ERROR_DEVICE,
                      _("%s is not a serial port. Give a name such as /dev/ttyUSB0."), path);
  if (flock(fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    return galvo_serial_port_fail(error, EBUSY, path);

  cfmakeraw(&settings);
  settings.c_iflag &= ~(tcflag_t)(IXOFF | IXANY);
  settings.c_cflag &= ~(tcflag_t)(CSTOPB | CRTSCTS);
  settings.c_cflag |= CLOCAL | CREAD;
  if (baud != 0 && !set_speed(&settings, baud))
    return galvo_fail(error, GALVO_ERROR_USAGE, _("%s: %u is not a standard baud rate"), path,
                      baud);
  if (tcsetattr(fd, TCSANOW, &settings) != 0)
    return galvo_fail_errno(error, errno, path);
  ioctl(fd, TIOCEXCL);
  ask_for_low_latency(fd);
  return TRUE;
}

int galvo_serial_port_open(const char *path, guint baud, GError **error)
{
  int fd = open(path, O_RDWR | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);

  if (fd < 0) {
    /* Here a port is meant even where the path, as of a link, does not look like one. */
    if (errno == ENOENT)
      fail_missing(error, path);
    else
      galvo_serial_port_fail(error, errno, path);
    return -1;
  }
  if (!galvo_serial_port_claim(fd, path, baud, error)) {
    close(fd);
    return -1;
  }
  return fd;
}

void galvo_serial_port_release(int fd)
{
  ioctl(fd, TIOCNXCL);
}

/* Above a USB serial port in sysfs is its interface, and above that the USB device. */
static gboolean has_id(const char *port, const char *attribute, guint16 id)
{
  g_autofree char *path = g_strdup_printf("/sys/class/tty/%s/device/../../%s", port, attribute);
  g_autofree char *text = NULL;

  return g_file_get_contents(path, &text, NULL, NULL) && g_ascii_strtoull(text, NULL, 16) == id;
}

static char *find_lasting_name(const char *port)
{
  static const char folder[] = "/dev/serial/by-id";
  g_autofree char *device = g_build_filename("/dev", port, NULL);
  g_autoptr(GDir) links = g_dir_open(folder, 0, NULL);

  for (const char *name; links != NULL && (name = g_dir_read_name(links)) != NULL;) {
    g_autofree char *path = g_build_filename(folder, name, NULL);

    if (galvo_path_same_file(path, device))
      return g_steal_pointer(&path);
  }
  return g_steal_pointer(&device);
}

static int compare_paths(gconstpointer a, gconstpointer b)
{
  return strcmp(*(char *const *)a, *(char *const *)b);
}

GStrv galvo_serial_port_find(guint16 vendor, guint16 product)
{
  GPtrArray *paths = g_ptr_array_new();
  g_autoptr(GDir) ports = g_dir_open("/sys/class/tty", 0, NULL);

  for (const char *port; ports != NULL && (port = g_dir_read_name(ports)) != NULL;)
    if (g_str_has_prefix(port, "ttyUSB") && has_id(port, "idVendor", vendor) &&
        has_id(port, "idProduct", product))
      g_ptr_array_add(paths, find_lasting_name(port));
  g_ptr_array_sort(paths, compare_paths);
  g_ptr_array_add(paths, NULL);
  return (GStrv)g_ptr_array_free(paths, FALSE);
}
