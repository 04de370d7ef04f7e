/* An export that runs behind the window. */
#pragma once

#include "app/window.h"
#include "export/export.h"

/* Takes @export. Its progress shows in the status line, and what the output lacks at the end. */
void galvo_start_export(GalvoWindow *window, GalvoExport *export, GalvoExportFormat format,
                        const char *path, GalvoOverwrite overwrite);
