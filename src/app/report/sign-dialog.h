/* Asks who signs, and says what signing means. */
#pragma once

#include "app/window.h"
#include "store/reports.h"

/* Calls void sign(Owner *owner, const char *signer) unless it is cancelled. */
void galvo_sign_dialog_show(GalvoWindow *window, const GalvoReport *report, GCallback sign,
                            GObject *owner);
