#include "devices/cyton/cyton-board.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "devices/transport/stream-link.h"

#define END_OF_REPLY "$$$"

enum {
  QUIET_MS = 100, /* longer than the radio's polling interval */
  HALT_WAIT_MS = 1500,
  BANNER_WAIT_MS = 4000,
  REPLY_WAIT_MS = 2000,
  OPTIONAL_REPLY_WAIT_MS = 600,
  OLD_FIRMWARE_PAUSE_US = 15000,
};

gboolean galvo_cyton_board_halt(GalvoLink *link, GError **error)
{
  gint64 deadline_us = galvo_link_deadline(HALT_WAIT_MS);

  if (!galvo_link_send(link, "s", error))
    return FALSE;
  do {
    galvo_wire_skip(&link->wire, link->wire.size);
    if (galvo_link_fill(link, QUIET_MS, error) == GALVO_READ_FAILED)
      return FALSE;
  } while (link->wire.size > 0 && g_get_monotonic_time() < deadline_us);
  galvo_wire_skip(&link->wire, link->wire.size);
  return TRUE;
}

/* Sets @reply to the printable part of the next one, or leaves it NULL if none comes in time. */
static gboolean read_reply(GalvoLink *link, gint64 deadline_us, char **reply, GError **error)
{
  GalvoWire *wire = &link->wire;
  const guint8 *end;

  while ((end = memmem(wire->at, wire->size, END_OF_REPLY, strlen(END_OF_REPLY))) == NULL) {
    GalvoReadResult result = galvo_link_fill_until(link, deadline_us, error);

    if (result != GALVO_READ_OK)
      return result == GALVO_READ_ENDED;
  }

  GString *text = g_string_new(NULL);
  for (const guint8 *at = wire->at; at < end; at++)
    g_string_append_c(text, g_ascii_isprint(*at) ? (char)*at : ' ');
  galvo_wire_skip(wire, text->len + strlen(END_OF_REPLY));
  *reply = g_string_free(text, FALSE);
  return TRUE;
}

static gboolean fail_as_unreachable(const GalvoLink *link, GError **error)
{
  return galvo_fail(error, GALVO_ERROR_DEVICE,
                    _("%s: the dongle cannot reach the Cyton. Set the board's switch to PC, check "
                      "its battery and bring it nearer."),
                    link->name);
}

gboolean galvo_cyton_board_reset(GalvoLink *link, GalvoCytonBanner *banner, GError **error)
{
  if (!galvo_cyton_board_halt(link, error) || !galvo_link_send(link, "v", error))
    return FALSE;

  gint64 deadline_us = galvo_link_deadline(BANNER_WAIT_MS);
  for (;;) {
    g_autofree char *reply = NULL;

    if (!read_reply(link, deadline_us, &reply, error))
      return FALSE;
    if (reply == NULL)
      return galvo_fail(error, GALVO_ERROR_DEVICE,
                        _("%s: no Cyton answers. Check that this is the dongle's port and that its "
                          "switch is at GPIO 6."),
                        link->name);
    *banner = galvo_cyton_read_banner(reply);
    if (banner->is_cyton)
      return TRUE;
    /* The dongle answers by itself when the board does not. */
    if (strstr(reply, "Failure") != NULL)
      return fail_as_unreachable(link, error);
  }
}

/* Firmware 1 loses characters that come too quickly. */
static gboolean send_slowly(GalvoLink *link, const char *command, GError **error)
{
  for (const char *at = command; *at != '\0'; at++) {
    if (!galvo_link_send(link, (char[]){*at, '\0'}, error))
      return FALSE;
    g_usleep(OLD_FIRMWARE_PAUSE_US);
  }
  return TRUE;
}

gboolean galvo_cyton_board_set(GalvoLink *link, gboolean confirms, const char *command,
                               GError **error)
{
  g_autofree char *reply = NULL;

  if (!confirms)
    return send_slowly(link, command, error);

  /* Before firmware 3.1, some commands of one letter get no reply. */
  gboolean optional = strlen(command) == 1;
  guint wait_ms = optional ? OPTIONAL_REPLY_WAIT_MS : REPLY_WAIT_MS;

  if (!galvo_link_send(link, command, error) ||
      !read_reply(link, galvo_link_deadline(wait_ms), &reply, error))
    return FALSE;
  if (reply == NULL && optional)
    return TRUE;
  if (reply == NULL || strstr(reply, "Communications timeout") != NULL)
    return fail_as_unreachable(link, error);
  if (strstr(reply, "Failure") != NULL || strstr(reply, "Timeout") != NULL)
    return galvo_fail(error, GALVO_ERROR_DEVICE,
                      _("%s: the Cyton refused the setting %s. Switch it off and on."), link->name,
                      command);
  return TRUE;
}
