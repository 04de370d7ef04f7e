/* Writing a recording, or a span of it, raw or as viewed, for other programs. */
#pragma once

#include "base/output.h"
#include "base/progress.h"
#include "derive/view.h"
#include "formats/recording.h"
#include "store/store.h"

typedef enum {
  GALVO_EXPORT_EDF,
  GALVO_EXPORT_BDF,
  GALVO_EXPORT_CSV,
  GALVO_EXPORT_BIDS, /* a folder */
} GalvoExportFormat;

/* ".edf"; "" for a folder. */
const char *galvo_export_format_get_extension(GalvoExportFormat format);

/* By the extension, in any letter case. FALSE if it is none of them. */
gboolean galvo_export_format_from_path(const char *path, GalvoExportFormat *format);

/* What to export. It owns all that it points to, so that it can be handed to a thread. */
typedef struct {
  GalvoRecording *recording;
  GalvoView *view; /* NULL for the signals as they were recorded */
  GalvoSpan span;
  GArray *annotations;   /* NULL for the recording's own */
  GalvoSubject *subject; /* NULL for the recording's own */
  gboolean anonymize;
  GString *identifiers; /* further names and ids for anonymizing to remove */
  GPtrArray *inputs;    /* paths that are never replaced, besides the recording's own */
  char *bids_subject;   /* letters and digits; NULL for the patient's id or, failing that, "01" */
  char *bids_task;      /* the same; NULL for "eeg" */
  GPtrArray *warnings;  /* filled with translated lines about what the output lacks */
} GalvoExport;

/* All of @recording, raw. */
GalvoExport *galvo_export_new(GalvoRecording *recording);
void galvo_export_free(GalvoExport *export);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoExport, galvo_export_free)

/* Copies @annotations, to be written in place of the recording's own. */
void galvo_export_set_annotations(GalvoExport *export, const GArray *annotations);

/* Takes the patient, the staff's names and the files to protect from a stored session. */
gboolean galvo_export_describe_session(GalvoExport *export, GalvoStore *store, gint64 session_id,
                                       GError **error);

/* A file name to offer, which gives nothing away if the export is anonymized. */
char *galvo_export_suggest_name(const GalvoExport *export, GalvoExportFormat format);

/* The output appears whole or not at all. */
gboolean galvo_export_run(GalvoExport *export, GalvoExportFormat format, const char *path,
                          GalvoOverwrite overwrite, GalvoProgress *progress, GError **error);

/* Adds a line to the warnings. */
void galvo_export_warn(GalvoExport *export, const char *format, ...) G_GNUC_PRINTF(2, 3);
