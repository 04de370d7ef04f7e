/* Keeping sessions and their files together: attaching outside files, and finding moved ones. */
#pragma once

#include "formats/open.h"
#include "store/patients.h"
#include "store/sessions.h"

/* Gives the recording at @path to the patient; the file stays where it is. Returns its session, or
 * 0. A file that another patient has is refused. @doubt is set to a sentence if the file seems to
 * be of somebody else, and else to NULL. @hints may be NULL. */
gint64 galvo_session_attach_file(GalvoStore *store, const char *path, const GalvoOpenHints *hints,
                                 gint64 patient_id, char **doubt, GError **error);

/* Where the session's files should be that are not there, or that other files have replaced. */
GStrv galvo_session_list_missing_files(GalvoStore *store, gint64 session_id, GError **error);

/* Notes that a missing file of the session is now at @path, if that is the same recording, and
 * looks for the other missing ones beside it. */
gboolean galvo_session_locate(GalvoStore *store, gint64 session_id, const char *path,
                              GError **error);

/* A patient, not yet stored, with what a file's header says. */
GalvoPatient *galvo_patient_from_subject(const GalvoSubject *subject);

/* "Routine EEG", or an outside file's name. */
char *galvo_session_show_title(GalvoStore *store, const GalvoSession *session);

/* "2026-03-02 14:05 · length 21:40 · simulated" */
char *galvo_session_show_details(const GalvoSession *session);
