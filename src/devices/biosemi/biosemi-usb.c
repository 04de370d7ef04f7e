#include "devices/biosemi/biosemi-usb.h"

#include <glib/gi18n.h>
#include <libusb.h>

#include "base/error.h"

#define NAME "BioSemi ActiveTwo"

enum {
  VENDOR = 0x0547,
  PRODUCT = 0x1005,
  CONFIGURATION = 1,
  INTERFACE = 0,
  ENDPOINT_OUT = 0x01,
  ENDPOINT_IN = 0x82,
  COMMAND_SIZE = 64,
  COMMAND_STOP = 0x00,
  COMMAND_START = 0xFF,
  COMMAND_TIMEOUT_MS = 500,
  CANCEL_TIMEOUT_MS = 2000,
  /* The receiver stores almost nothing, so the kernel must always have a transfer to fill. In the
   * usual mode one is full after 7 ms, and all of them after 1.8 s. */
  TRANSFER_SIZE = 16 << 10,
  N_TRANSFERS = 256,
};

typedef struct {
  struct libusb_transfer *transfer;
  int idle; /* not in the kernel's hands; an int, as libusb waits on it */
} Slot;

typedef struct {
  GalvoLink link;
  libusb_context *context;
  libusb_device_handle *handle;
  gboolean claimed;
  Slot slots[N_TRANSFERS]; /* a ring, which an endpoint fills in order */
  guint next;
  int failure; /* a libusb error, kept until the bytes before it are decoded */
} UsbLink;

static gboolean fail_usb(GError **error, int code)
{
  switch (code) {
  case LIBUSB_ERROR_NOT_FOUND:
    return galvo_fail(error, GALVO_ERROR_NOT_FOUND,
                      _("%s: no USB receiver was found. Plug it in, or try another socket."), NAME);
  case LIBUSB_ERROR_NO_DEVICE:
    return galvo_fail(error, GALVO_ERROR_DEVICE,
                      _("%s: the USB receiver was unplugged. Plug it in again."), NAME);
  case LIBUSB_ERROR_ACCESS:
    return galvo_fail(error, GALVO_ERROR_PERMISSION,
                      _("%s: no permission to use the USB receiver. Install Galvo's udev rules and "
                        "plug it in again."),
                      NAME);
  case LIBUSB_ERROR_BUSY:
    return galvo_fail(error, GALVO_ERROR_BUSY,
                      _("%s: the USB receiver is busy. Close the other program that is using it."),
                      NAME);
  default:
    return galvo_fail(error, GALVO_ERROR_DEVICE,
                      _("%s: USB failed (%s). Check the cable, and do without a hub."), NAME,
                      libusb_error_name(code));
  }
}

static int send_command(UsbLink *self, guint8 command)
{
  guint8 bytes[COMMAND_SIZE] = {command};
  int n_sent;

  return libusb_bulk_transfer(self->handle, ENDPOINT_OUT, bytes, sizeof bytes, &n_sent,
                              COMMAND_TIMEOUT_MS);
}

static void LIBUSB_CALL on_transfer_done(struct libusb_transfer *transfer)
{
  Slot *slot = transfer->user_data;

  slot->idle = TRUE;
}

static int submit(Slot *slot)
{
  int result = libusb_submit_transfer(slot->transfer);

  slot->idle = result != 0;
  return result;
}

static int wait_for(UsbLink *self, Slot *slot, gint64 timeout_us)
{
  struct timeval timeout = {timeout_us / G_USEC_PER_SEC, timeout_us % G_USEC_PER_SEC};
  int result = libusb_handle_events_timeout_completed(self->context, &timeout, &slot->idle);

  return result == LIBUSB_ERROR_INTERRUPTED ? 0 : result;
}

static GalvoReadResult receive(GalvoLink *link, guint8 *bytes, gsize room, guint timeout_ms,
                               gsize *n_received, GError **error)
{
  UsbLink *self = (UsbLink *)link;

  if (self->failure == 0 && !self->slots[self->next].idle)
    self->failure = wait_for(self, &self->slots[self->next], timeout_ms * G_TIME_SPAN_MILLISECOND);

  while (self->failure == 0 && self->slots[self->next].idle &&
         room - *n_received >= TRANSFER_SIZE) {
    Slot *slot = &self->slots[self->next];
    const struct libusb_transfer *transfer = slot->transfer;
    gsize size = (gsize)CLAMP(transfer->actual_length, 0, TRANSFER_SIZE);

    memcpy(bytes + *n_received, transfer->buffer, size);
    *n_received += size;
    self->next = (self->next + 1) % N_TRANSFERS;
    if (transfer->status == LIBUSB_TRANSFER_COMPLETED)
      self->failure = submit(slot);
    else if (transfer->status == LIBUSB_TRANSFER_NO_DEVICE)
      self->failure = LIBUSB_ERROR_NO_DEVICE;
    else
      self->failure = LIBUSB_ERROR_IO;
  }
  if (self->failure == 0 || *n_received > 0)
    return GALVO_READ_OK;
  fail_usb(error, self->failure);
  return GALVO_READ_FAILED;
}

static gboolean is_queued(const Slot *slot)
{
  return slot->transfer != NULL && !slot->idle;
}

static void take_back_transfers(UsbLink *self)
{
  for (Slot *slot = self->slots; slot < self->slots + N_TRANSFERS; slot++)
    if (is_queued(slot))
      libusb_cancel_transfer(slot->transfer);

  for (guint i = 0; i < N_TRANSFERS; i++) {
    Slot *slot = &self->slots[(self->next + i) % N_TRANSFERS];
    gint64 deadline_us = galvo_link_deadline(CANCEL_TIMEOUT_MS);

    while (is_queued(slot)) {
      if (g_get_monotonic_time() > deadline_us)
        return;
      wait_for(self, slot, 50 * G_TIME_SPAN_MILLISECOND);
    }
  }
}

static void close_usb(GalvoLink *link)
{
  UsbLink *self = (UsbLink *)link;

  if (self->claimed) {
    send_command(self, COMMAND_STOP);
    take_back_transfers(self);
    libusb_release_interface(self->handle, INTERFACE);
  }
  /* Closing comes first, because it makes the kernel let go of any transfer that is still out. */
  g_clear_pointer(&self->handle, libusb_close);
  for (Slot *slot = self->slots; slot < self->slots + N_TRANSFERS; slot++) {
    if (slot->transfer == NULL)
      continue;
    g_aligned_free(slot->transfer->buffer);
    libusb_free_transfer(slot->transfer);
  }
  g_clear_pointer(&self->context, libusb_exit);
}

/* A new reference, or NULL. */
static libusb_device *find_receiver(libusb_context *context)
{
  libusb_device **devices, *found = NULL;
  gssize n_devices = libusb_get_device_list(context, &devices);

  for (gssize i = 0; i < n_devices && found == NULL; i++) {
    struct libusb_device_descriptor ids;

    if (libusb_get_device_descriptor(devices[i], &ids) == 0 && ids.idVendor == VENDOR &&
        ids.idProduct == PRODUCT)
      found = libusb_ref_device(devices[i]);
  }
  if (n_devices >= 0)
    libusb_free_device_list(devices, TRUE);
  return found;
}

static int claim(UsbLink *self)
{
  /* libusb does not start on a computer without USB. */
  if (libusb_init(&self->context) != 0) {
    self->context = NULL;
    return LIBUSB_ERROR_NOT_FOUND;
  }

  libusb_device *device = find_receiver(self->context);
  if (device == NULL)
    return LIBUSB_ERROR_NOT_FOUND;

  int result = libusb_open(device, &self->handle);
  libusb_unref_device(device);
  if (result == 0)
    result = libusb_set_configuration(self->handle, CONFIGURATION);
  if (result == 0)
    result = libusb_claim_interface(self->handle, INTERFACE);
  self->claimed = result == 0;
  if (result == 0)
    result = libusb_clear_halt(self->handle, ENDPOINT_OUT);
  return result == 0 ? libusb_clear_halt(self->handle, ENDPOINT_IN) : result;
}

static int start_stream(UsbLink *self)
{
  int result = send_command(self, COMMAND_STOP);

  for (Slot *slot = self->slots; result == 0 && slot < self->slots + N_TRANSFERS; slot++) {
    slot->transfer = libusb_alloc_transfer(0);
    if (slot->transfer == NULL)
      return LIBUSB_ERROR_NO_MEM;
    libusb_fill_bulk_transfer(slot->transfer, self->handle, ENDPOINT_IN,
                              g_aligned_alloc0(1, TRANSFER_SIZE, 4096), TRANSFER_SIZE,
                              on_transfer_done, slot, 0);
    result = submit(slot);
  }
  return result == 0 ? send_command(self, COMMAND_START) : result;
}

GalvoLink *galvo_biosemi_usb_open(GError **error)
{
  static const GalvoLinkKind kind = {sizeof(UsbLink), receive, close_usb};
  g_autoptr(GalvoLink) link = galvo_link_new(&kind, NAME);
  UsbLink *self = (UsbLink *)link;
  int result = claim(self);

  link->holds_ms = 500;
  if (result == 0)
    result = start_stream(self);
  if (result == 0)
    return g_steal_pointer(&link);
  fail_usb(error, result);
  return NULL;
}

gboolean galvo_biosemi_usb_is_present(void)
{
  libusb_context *context;

  if (libusb_init(&context) != 0)
    return FALSE;

  libusb_device *device = find_receiver(context);
  if (device != NULL)
    libusb_unref_device(device);
  libusb_exit(context);
  return device != NULL;
}
