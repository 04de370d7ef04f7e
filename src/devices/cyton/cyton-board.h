/* The dialogue with a Cyton through its radio dongle, while it is not streaming. */
#pragma once

#include "devices/cyton/cyton-commands.h"
#include "devices/transport/link.h"

/* Stops the stream and throws away what was still on its way. */
gboolean galvo_cyton_board_halt(GalvoLink *link, GError **error);

/* Halts and resets the board, which puts every channel at its defaults. */
gboolean galvo_cyton_board_reset(GalvoLink *link, GalvoCytonBanner *banner, GError **error);

/* Sends a setting and, where the firmware @confirms, waits until it has. */
gboolean galvo_cyton_board_set(GalvoLink *link, gboolean confirms, const char *command,
                               GError **error);
