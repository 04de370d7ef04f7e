/* An average in words, as a table and as JSON. */
#pragma once

#include "base/output.h"
#include "store/sessions.h"
#include "studies/evoked/measures.h"

/* The kind under which results are stored. */
#define GALVO_RESULT_EVOKED "evoked"

typedef struct {
  const char *title;
  char *value;
} GalvoFinding;

/* Of GalvoFinding: the figures that can be had, with their units. */
GArray *galvo_evoked_list_findings(const GalvoEvokedMeasures *measures);

/* Each is a sentence or a few. */
char *galvo_evoked_describe_sweeps(const GalvoEvoked *evoked);
char *galvo_evoked_describe_removal(const GalvoEvoked *evoked);
char *galvo_evoked_describe_artefact(const GalvoEvoked *evoked);

/* "6.31 mV" or "98.2 µV". */
char *galvo_evoked_show_voltage(double value_uv);

/* Adds members to an open object. @settings are as for galvo_evoked_measure(). */
void galvo_evoked_write(const GalvoEvoked *evoked, const GalvoEvokedSettings *settings,
                        JsonBuilder *builder);

/* What was stored of one average. */
typedef struct {
  gint64 id;
  char *channel;
  guint n_sweeps;
  GalvoEvokedSettings settings;
  GalvoEvokedMeasures measures;
} GalvoKeptEvoked;

/* @origin_s is where the session's time axis starts on the recording's. */
gboolean galvo_evoked_keep(const GalvoEvoked *evoked, const GalvoEvokedSettings *settings,
                           GalvoStore *store, gint64 session_id, double origin_s, GError **error);

/* Of GalvoKeptEvoked, oldest first, without those that a later Galvo stored. */
GArray *galvo_evoked_list_kept(GalvoStore *store, gint64 session_id, double origin_s,
                               GError **error);

/* The averages in @results (of GalvoEvoked), on the time axis of the fastest. */
gboolean galvo_evoked_save_csv(const GPtrArray *results, const char *path, GalvoOverwrite overwrite,
                               GError **error);
