/* What the commands that check an amplifier share. */
#pragma once

#include "acquire/acquisition.h"
#include "cli/cli.h"

/* Opens and starts --source. */
GalvoAcquisition *galvo_cli_start_source(const GalvoArguments *arguments, GError **error);
