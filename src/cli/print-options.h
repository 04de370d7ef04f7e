/* What the commands that write a PDF share. */
#pragma once

#include <glib/gi18n.h>

#include "cli/cli.h"
#include "paper/print/stationery.h"

extern char *galvo_cli_paper;

/* The entry for a command's options. */
#define GALVO_CLI_PAPER_OPTION                                                                     \
  {                                                                                                \
    "paper", 0, 0, G_OPTION_ARG_STRING, &galvo_cli_paper,                                          \
        N_("The paper size, in place of the one in the preferences"), "a4|letter"                  \
  }

/* The preferences, with --paper laid over them. It fails unless the output is named as a PDF. */
gboolean galvo_cli_get_stationery(const GalvoArguments *arguments, GalvoStationery *stationery,
                                  GError **error);
