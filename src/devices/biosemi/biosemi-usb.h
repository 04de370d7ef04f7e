/* The link to BioSemi's USB receiver. */
#pragma once

#include "devices/transport/link.h"

/* Claims the first receiver and starts its stream. */
GalvoLink *galvo_biosemi_usb_open(GError **error);

/* Whether one is plugged in. It is not opened. */
gboolean galvo_biosemi_usb_is_present(void);
