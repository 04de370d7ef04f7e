/* The pages and trends that are attached to a report. It emits "changed" after it has changed a
 * caption or removed an attachment. */
#pragma once

#include "app/window.h"
#include "store/reports.h"

#define GALVO_TYPE_ATTACHMENT_LIST galvo_attachment_list_get_type()
G_DECLARE_FINAL_TYPE(GalvoAttachmentList, galvo_attachment_list, GALVO, ATTACHMENT_LIST, GtkBox)

/* Lists, and edits, @report's attachments until the next call. @report may be NULL. */
void galvo_attachment_list_show(GalvoAttachmentList *self, GalvoWindow *window,
                                GalvoReport *report);
