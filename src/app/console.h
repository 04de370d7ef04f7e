/* The one observable state of a window: what is open, how it is viewed and where the reader is.
 * Widgets follow its signals and never each other. Times are on the open recording's axis.
 *
 * Signals:
 *   closing              what is open is about to go; store what is pending
 *   opened               another recording, or none; all else may have changed with it
 *   view-changed         montage, controls or bad electrodes
 *   moved                the page's start or length, or whether it follows the live edge
 *   selection-changed    the chosen channel, cursor or span
 *   session-changed      the patient or the session's details
 *   annotations-changed
 *   mode-changed         Standby, Calibrate or Run
 *   reset                the traces are to return to their baselines
 *   failed               (with a GError) the console could not store something
 *   tick                 four times a second while live, with a fresh status
 */
#pragma once

#include "montage/derivation.h"
#include "session/document.h"
#include "session/live-session.h"
#include "store/patients.h"

#define GALVO_TYPE_CONSOLE galvo_console_get_type()
G_DECLARE_FINAL_TYPE(GalvoConsole, galvo_console, GALVO, CONSOLE, GObject)

/* @store is NULL where the database cannot be used; files can then still be read. */
GalvoConsole *galvo_console_new(GalvoStore *store);
GalvoStore *galvo_console_get_store(GalvoConsole *self);

/* What is open. Each is NULL when nothing is; the live session is NULL in review too, and the
 * session and the patient are NULL where there is none. */
GalvoRecording *galvo_console_get_recording(GalvoConsole *self);
GalvoNotebook *galvo_console_get_notebook(GalvoConsole *self);
GalvoLiveSession *galvo_console_get_live(GalvoConsole *self);
const GalvoSession *galvo_console_get_session(GalvoConsole *self);
const GalvoPatient *galvo_console_get_patient(GalvoConsole *self);

/* Reads the session and its patient again after they were changed in the store. */
void galvo_console_reload_session(GalvoConsole *self);

/* Features open things through the window, which asks before it ends a run. @document is taken. */
void galvo_console_show_document(GalvoConsole *self, GalvoDocument *document,
                                 const GalvoView *view);
void galvo_console_show_live(GalvoConsole *self, GalvoLiveSession *live, const GalvoView *view);
void galvo_console_close(GalvoConsole *self);

/* While live. */
const GalvoLiveStatus *galvo_console_get_status(GalvoConsole *self);
gboolean galvo_console_set_mode(GalvoConsole *self, GalvoMode mode, GError **error);

/* The view is never NULL; its montage is empty when nothing is open. The setters copy. */
const GalvoView *galvo_console_get_view(GalvoConsole *self);
const GalvoDerivation *galvo_console_get_derivation(GalvoConsole *self);
void galvo_console_set_view(GalvoConsole *self, const GalvoView *view);
void galvo_console_set_montage(GalvoConsole *self, const GalvoMontage *montage);
void galvo_console_set_controls(GalvoConsole *self, GalvoControls controls);
void galvo_console_reset_traces(GalvoConsole *self);

/* The stretch of time on screen. */
GalvoSpan galvo_console_get_page(GalvoConsole *self);
void galvo_console_move_to(GalvoConsole *self, double start_s);

/* For the trace view, which knows how much time its width holds. */
void galvo_console_set_page_length(GalvoConsole *self, double length_s);

/* How far one page turn moves: the page's whole seconds, so that the grid stays in its place. */
double galvo_console_get_page_step_s(GalvoConsole *self);

/* Moves so that @time_s is in the middle of the page, unless it is on the page already. */
void galvo_console_reveal(GalvoConsole *self, double time_s);

/* Whether the page sweeps with the live edge. Moving away ends that. */
gboolean galvo_console_is_following(GalvoConsole *self);
void galvo_console_follow(GalvoConsole *self);

/* The chosen channel of the montage, or -1. */
int galvo_console_get_channel(GalvoConsole *self);
void galvo_console_choose_channel(GalvoConsole *self, int channel);

/* What was clicked or dragged over: a cursor if its duration is 0. FALSE if there is none. */
gboolean galvo_console_get_selection(GalvoConsole *self, GalvoSpan *selection);
void galvo_console_select(GalvoConsole *self, const GalvoSpan *selection);

/* Where a mark belongs: at the live edge, else at the cursor, else in the middle of the page. */
double galvo_console_get_now_s(GalvoConsole *self);

/* Annotates all channels, live or in review. Returns the annotation's id, or 0. */
gint64 galvo_console_mark(GalvoConsole *self, double onset_s, double duration_s, const char *text,
                          GError **error);
