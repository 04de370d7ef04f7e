/* The report editor, beside the traces. It follows the console's session and saves by itself. */
#pragma once

#include "app/window.h"

#define GALVO_TYPE_REPORT_PANEL galvo_report_panel_get_type()
G_DECLARE_FINAL_TYPE(GalvoReportPanel, galvo_report_panel, GALVO, REPORT_PANEL, GtkBox)

GalvoReportPanel *galvo_report_panel_new(GalvoWindow *window);

/* @kind is a GalvoAttachmentKind: the selected span or the page, or the whole record's trends. */
void galvo_report_panel_attach(GalvoReportPanel *self, int kind);

void galvo_report_panel_preview(GalvoReportPanel *self);
