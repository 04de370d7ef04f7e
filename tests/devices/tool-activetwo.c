/* Runs a command on a computer that seems to have BioSemi's USB receiver plugged in. The receiver
 * is emulated with umockdev at the kernel's interface, so the command's libusb is the real one. It
 * sends a file over and over, at a given pace, from each start command to the next stop. */
#include <errno.h>
#include <linux/usbdevice_fs.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <umockdev.h>

#define DEVICE_NODE "/dev/bus/usb/001/002"

enum {
  ENDPOINT_IN = 0x82,
  COMMAND_SIZE = 64,
  UNPLUGGED_US = 1000000,
};

/* The receiver, and an FT231X serial adapter for programs that look for devices. */
static const char description[] =
    "P: /devices/usb1/1-1\n"
    "N: bus/usb/001/002\n"
    "E: DEVNAME=" DEVICE_NODE "\n"
    "E: DEVTYPE=usb_device\n"
    "E: SUBSYSTEM=usb\n"
    "A: busnum=1\\n\n"
    "A: devnum=2\\n\n"
    "A: speed=480\\n\n"
    "A: bConfigurationValue=1\\n\n"
    "H: descriptors=120100020000004047050510000000000001"
    "0902200001010080320904000002FF0000000705010200020007058202000200\n"
    "\n"
    "P: /devices/adapter/port/ttyUSB3/tty/ttyUSB3\n"
    "E: SUBSYSTEM=tty\n"
    "L: device=../../../ttyUSB3\n"
    "\n"
    "P: /devices/adapter\n"
    "E: SUBSYSTEM=platform\n"
    "A: idVendor=0403\\n\n"
    "A: idProduct=6015\\n\n";

static struct {
  char *path;
  double bytes_per_s;
  gint64 unplug_at; /* a byte of the stream, or 0 */
  gboolean busy, absent;
} given;

typedef struct {
  UMockdevIoctlData *urb, *buffer;
} Request;

static struct {
  char *bytes;
  gsize size, position;
  gint64 started_us, unplugged_until_us;
  gboolean claimed, initialised, streaming;
  GQueue waiting, finished; /* of Request */
  GString *commands;
  _Atomic GPid child;
} box;

static struct usbdevfs_urb *get_urb(const Request *request)
{
  return (struct usbdevfs_urb *)request->urb->data;
}

static void free_request(gpointer element)
{
  Request *request = element;

  umockdev_ioctl_data_unref(request->buffer);
  umockdev_ioctl_data_unref(request->urb);
  g_free(request);
}

static void finish(Request *request, int status, int length)
{
  get_urb(request)->status = status;
  get_urb(request)->actual_length = length;
  g_queue_push_tail(&box.finished, request);
}

static void fill_first_request(void)
{
  Request *request = g_queue_pop_head(&box.waiting);
  int length = get_urb(request)->buffer_length;

  for (int i = 0; i < length; i++)
    request->buffer->data[i] = (guint8)box.bytes[box.position++ % box.size];
  finish(request, 0, length);
}

static void obey(const guint8 *command, int size)
{
  static const guint8 zeros[COMMAND_SIZE];

  g_assert_cmpint(size, ==, COMMAND_SIZE);
  g_assert_cmpmem(command + 1, size - 1, zeros, size - 1);
  g_string_append_printf(box.commands, " %02X", command[0]);
  box.streaming = box.initialised && command[0] == 0xFF && box.size > 0;
  box.initialised = command[0] == 0;
  box.started_us = g_get_monotonic_time();
  box.position = 0;
}

static int submit(UMockdevIoctlData *argument)
{
  Request *request = g_new(Request, 1);

  request->urb = umockdev_ioctl_data_resolve(argument, 0, sizeof(struct usbdevfs_urb), NULL);

  const struct usbdevfs_urb *urb = get_urb(request);
  request->buffer = umockdev_ioctl_data_resolve(request->urb, offsetof(struct usbdevfs_urb, buffer),
                                                (gsize)urb->buffer_length, NULL);
  g_assert_true(box.claimed);
  g_assert_cmpint(urb->type, ==, USBDEVFS_URB_TYPE_BULK);
  if (urb->endpoint == ENDPOINT_IN) {
    g_queue_push_tail(&box.waiting, request);
  } else {
    g_assert_cmpint(urb->endpoint, ==, 0x01);
    obey(request->buffer->data, urb->buffer_length);
    finish(request, 0, urb->buffer_length);
  }
  return 0;
}

static int discard(const UMockdevIoctlData *argument)
{
  for (GList *link = box.waiting.head; link != NULL; link = link->next) {
    Request *request = link->data;

    if (memcmp(argument->data, &request->urb->client_addr, sizeof(gulong)) != 0)
      continue;
    if (!box.streaming) {
      g_queue_delete_link(&box.waiting, link);
      finish(request, -ENOENT, 0);
      return 0;
    }
    /* Its time ran out only because this computer is busy; a real box would have filled it. */
    while (g_queue_find(&box.waiting, request) != NULL)
      fill_first_request();
    break;
  }
  return EINVAL;
}

static void unplug(void)
{
  box.streaming = FALSE;
  box.unplugged_until_us = g_get_monotonic_time() + UNPLUGGED_US;
  while (!g_queue_is_empty(&box.waiting))
    finish(g_queue_pop_head(&box.waiting), -ESHUTDOWN, 0);
}

static void keep_pace(void)
{
  Request *request = g_queue_peek_head(&box.waiting);

  if (request == NULL || !box.streaming)
    return;

  double seconds = (double)(g_get_monotonic_time() - box.started_us) / G_USEC_PER_SEC;
  if (given.unplug_at == 0 || (gint64)box.position < given.unplug_at) {
    if ((double)box.position + get_urb(request)->buffer_length <= seconds * given.bytes_per_s)
      fill_first_request();
  } else if (box.unplugged_until_us == 0) {
    unplug();
  } else if (box.child > 0) {
    given.unplug_at = 0;
    kill(box.child, SIGINT);
  }
}

static void reap(UMockdevIoctlClient *client, UMockdevIoctlData *argument)
{
  static Request *reaped; /* it must outlive the call's completion */
  static gboolean was_reaped;

  /* The emulated node always polls as ready, so the emulator sets the pace. Like a real bus, it
   * also leaves a pause after each transfer. */
  if (g_queue_is_empty(&box.finished) && !was_reaped)
    keep_pace();
  g_clear_pointer(&reaped, free_request);
  reaped = g_queue_pop_head(&box.finished);
  if (reaped == NULL && !was_reaped)
    g_usleep(3000);
  was_reaped = reaped != NULL;
  if (reaped == NULL) {
    umockdev_ioctl_client_complete(client, -1, EAGAIN);
    return;
  }

  g_autoptr(UMockdevIoctlData) result =
      umockdev_ioctl_data_resolve(argument, 0, sizeof(gpointer), NULL);
  umockdev_ioctl_data_set_ptr(result, 0, reaped->urb);
  umockdev_ioctl_client_complete(client, 0, 0);
}

static int answer(gulong request, UMockdevIoctlData *argument)
{
  if (request == USBDEVFS_GET_CAPABILITIES) {
    g_autoptr(UMockdevIoctlData) result = umockdev_ioctl_data_resolve(argument, 0, 4, NULL);
    guint32 capabilities = USBDEVFS_CAP_NO_PACKET_SIZE_LIM | USBDEVFS_CAP_BULK_SCATTER_GATHER;

    memcpy(result->data, &capabilities, sizeof capabilities);
    return 0;
  }
  if (g_get_monotonic_time() < box.unplugged_until_us)
    return ENODEV;

  switch (request) {
  case USBDEVFS_CLAIMINTERFACE:
  case USBDEVFS_RELEASEINTERFACE:
    box.claimed = request == USBDEVFS_CLAIMINTERFACE;
    return 0;
  case USBDEVFS_SETCONFIGURATION:
  case USBDEVFS_CLEAR_HALT:
    return given.busy ? EBUSY : 0;
  case USBDEVFS_SUBMITURB:
    return submit(argument);
  case USBDEVFS_DISCARDURB:
    return discard(argument);
  default:
    return ENOTTY;
  }
}

static gboolean on_ioctl(UMockdevIoctlBase *handler, UMockdevIoctlClient *client)
{
  gulong request = umockdev_ioctl_client_get_request(client);
  UMockdevIoctlData *argument = umockdev_ioctl_client_get_arg(client);

  if (request == USBDEVFS_REAPURBNDELAY) {
    reap(client, argument);
  } else {
    int failure = answer(request, argument);

    umockdev_ioctl_client_complete(client, failure == 0 ? 0 : -1, failure);
  }
  return TRUE;
}

static int run_command(char **command)
{
  g_auto(GStrv) environment = g_get_environ();
  const char *sanitizer = g_getenv("ASAN_OPTIONS");
  g_autofree char *relaxed = g_strconcat("verify_asan_link_order=0:", sanitizer, NULL);
  g_autoptr(GError) error = NULL;
  GPid child;
  int status;

  environment = g_environ_setenv(environment, "LD_PRELOAD", "libumockdev-preload.so.0", TRUE);
  environment = g_environ_setenv(environment, "ASAN_OPTIONS", relaxed, TRUE);
  g_spawn_async(NULL, command, environment, G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD, NULL,
                NULL, &child, &error);
  g_assert_no_error(error);
  box.child = child;
  g_assert_cmpint(waitpid(child, &status, 0), ==, child);
  box.child = 0;
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128;
}

int main(int argc, char **argv)
{
  const GOptionEntry options[] = {
      {"stream", 0, 0, G_OPTION_ARG_FILENAME, &given.path, "What the box sends", "FILE"},
      {"pace", 0, 0, G_OPTION_ARG_DOUBLE, &given.bytes_per_s, "How fast", "BYTES_A_SECOND"},
      {"unplug-at", 0, 0, G_OPTION_ARG_INT64, &given.unplug_at,
       "Pull the cable for 1 s, and interrupt the command on coming here again", "BYTE"},
      {"busy", 0, 0, G_OPTION_ARG_NONE, &given.busy, "Another program has the receiver", NULL},
      {"absent", 0, 0, G_OPTION_ARG_NONE, &given.absent, "Nothing is plugged in", NULL},
      {NULL},
  };
  g_autoptr(GOptionContext) context = g_option_context_new("COMMAND...");
  g_autoptr(GError) error = NULL;

  g_option_context_add_main_entries(context, options, NULL);
  g_option_context_set_strict_posix(context, TRUE);
  if (g_option_context_parse(context, &argc, &argv, &error) && given.path != NULL)
    g_file_get_contents(given.path, &box.bytes, &box.size, &error);
  g_assert_no_error(error);
  box.commands = g_string_new(NULL);

  g_autoptr(UMockdevTestbed) testbed = umockdev_testbed_new();
  g_autoptr(UMockdevIoctlBase) handler = umockdev_ioctl_base_new();
  g_signal_connect(handler, "handle-ioctl", G_CALLBACK(on_ioctl), NULL);
  if (!given.absent && umockdev_testbed_add_from_string(testbed, description, &error))
    umockdev_testbed_attach_ioctl(testbed, DEVICE_NODE, handler, &error);
  g_assert_no_error(error);

  int status = run_command(argv + 1);
  g_printerr("The receiver was sent:%s\n", box.commands->str);
  return status;
}
