/* Writing and signing a report. */
#pragma once

#include "derive/view.h"
#include "formats/recording.h"
#include "store/reports.h"

/* What stands in a phrase where the writer must fill something in. */
#define GALVO_PHRASE_BLANK "___"

/* Translated. The finding's title is NULL where it is not stated. */
const char *galvo_section_get_title(GalvoSection section);
const char *galvo_finding_get_title(GalvoFinding finding);

/* The phrases that come with Galvo, translated. */
GStrv galvo_section_list_stock_phrases(GalvoSection section);

/* The technical section, from what the session holds. @view is the one in which it is read, and
 * @annotations are of GalvoAnnotation. */
char *galvo_report_describe_technique(GalvoStore *store, const GalvoSession *session,
                                      GalvoRecording *recording, const GalvoView *view,
                                      const GArray *annotations, GError **error);

/* Adds to the report in memory. */
void galvo_report_attach(GalvoReport *report, GalvoAttachmentKind kind, GalvoSpan span,
                         const GalvoView *view);

/* "Traces 2:10 to 2:20" */
char *galvo_attachment_describe(const GalvoAttachment *attachment);

/* Fails with what is still missing before the draft, or the next addendum, can be signed. */
gboolean galvo_report_check_ready(const GalvoReport *report, GError **error);

/* Signs what is stored: the draft or, if that is signed, the next addendum. */
gboolean galvo_report_sign(GalvoStore *store, gint64 session_id, const char *signer,
                           const GArray *annotations, GError **error);
