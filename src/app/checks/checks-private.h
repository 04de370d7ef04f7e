/* Shared by checks.c, which keeps the findings, and check-job.c, which makes them. */
#pragma once

#include "app/checks/checks.h"

typedef struct GalvoCheckJob GalvoCheckJob;

struct _GalvoChecks {
  GObject parent;
  GalvoWindow *window;
  GalvoConsole *console;
  GSettings *settings;
  GalvoFindings findings;
  GPtrArray *stored_impedances;
  gint64 open_impedances_id; /* the stored result that single readings still amend, or 0 */
  GalvoCheckJob *job;        /* the amplifier serves one check at a time */
  GalvoCheck next_check;     /* what waits for that one to stop */
  char *next_electrode;
};

void galvo_checks_emit_changed(GalvoChecks *self);
void galvo_checks_store(GalvoChecks *self, const char *kind, const char *json);
void galvo_checks_store_impedances(GalvoChecks *self);
void galvo_checks_note_job_ended(GalvoChecks *self);

GalvoCheckJob *galvo_check_job_start(GalvoChecks *checks, GalvoCheck check, const char *electrode);
GalvoCheck galvo_check_job_get_check(const GalvoCheckJob *job);
void galvo_check_job_cancel(GalvoCheckJob *job);

/* Cancels @job because its session is closing, and keeps what can be kept at once. */
void galvo_check_job_abandon(GalvoCheckJob *job);
