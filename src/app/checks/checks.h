/* The checks of one window: what is being measured, and what was found for the open recording. The
 * panels only show this and ask it for things. It emits "changed". */
#pragma once

#include "acquire/checks/calibration.h"
#include "acquire/checks/lead-tests.h"
#include "acquire/checks/self-test.h"
#include "app/window.h"

typedef enum {
  GALVO_CHECK_NONE,
  GALVO_CHECK_IMPEDANCE,
  GALVO_CHECK_ONE_IMPEDANCE, /* over and over, while the electrode is worked on */
  GALVO_CHECK_IMBALANCE,
  GALVO_CHECK_OPEN_LEAD,
  GALVO_CHECK_CALIBRATION,
  GALVO_CHECK_SELF_TEST,
} GalvoCheck;

/* Each is NULL until there is one. */
typedef struct {
  GalvoImpedances *impedances;
  GDateTime *impedances_made;
  char latest_electrode[GALVO_NAME_SIZE];
  char *lead_verdict; /* of the imbalance or the open-lead test */
  gboolean lead_fault;
  GalvoCalibration *calibration;
  GalvoSelfTest *self_test;
} GalvoFindings;

#define GALVO_TYPE_CHECKS galvo_checks_get_type()
G_DECLARE_FINAL_TYPE(GalvoChecks, galvo_checks, GALVO, CHECKS, GObject)

GalvoChecks *galvo_checks_new(GalvoWindow *window);

/* Those of @window, for a study that shows them on a page of its own. */
GalvoChecks *galvo_checks_get_for(GalvoWindow *window);

GalvoWindow *galvo_checks_get_window(GalvoChecks *self);
GSettings *galvo_checks_get_settings(GalvoChecks *self);
const GalvoFindings *galvo_checks_get_findings(GalvoChecks *self);
GalvoCheck galvo_checks_get_running(GalvoChecks *self);

/* NULL if @check can start now, else the reason. */
const char *galvo_checks_why_not(GalvoChecks *self, GalvoCheck check);

/* Starts @check in place of one that runs, or says why not. @electrode is for
 * GALVO_CHECK_ONE_IMPEDANCE. */
void galvo_checks_start(GalvoChecks *self, GalvoCheck check, const char *electrode);
void galvo_checks_stop(GalvoChecks *self);

/* Stops @check if it runs, and else starts it. */
void galvo_checks_toggle(GalvoChecks *self, GalvoCheck check);

/* The session's stored impedances, as GalvoResult, oldest first; and showing one of them. */
const GPtrArray *galvo_checks_list_impedances(GalvoChecks *self);
void galvo_checks_recall_impedances(GalvoChecks *self, guint index);

/* Calls @handler with @owner first, for as long as @owner lives. */
#define galvo_follow(object, signal, handler, owner)                                               \
  g_signal_connect_object(object, signal, handler, owner, G_CONNECT_SWAPPED)
