/* After a crash or a power cut: repairs the sessions that were running, and offers them. */
#pragma once

#include "app/window.h"

void galvo_offer_interrupted_sessions(GalvoWindow *window);
