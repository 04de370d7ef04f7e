/* The progress of a command on standard error, and its cancellation by SIGINT and SIGTERM. */
#pragma once

#include "base/progress.h"

/* Work that ends within two seconds prints nothing. */
GalvoProgress *galvo_meter_start(void);

/* Takes an unfinished line off a terminal, so that a message can follow. */
void galvo_meter_erase(void);

void galvo_meter_stop(void);
