/* Cutting one channel into sweeps. */
#pragma once

#include "studies/evoked/series.h"
#include "studies/evoked/stimuli.h"

typedef struct {
  GalvoStimulus stimulus;
  double *values;  /* X − Y, less its baseline */
  double *third;   /* Y − Z, likewise; NULL without a third electrode */
  double level_uv; /* the baseline that was taken from @values */
  gboolean saturated;
} GalvoSweep;

typedef struct {
  GalvoChannel channel;
  char *label;
  GalvoSweepAxis axis; /* the window, widened to hold a baseline and the stimulus */
  GArray *list;        /* of GalvoSweep */
  double *common;      /* the mean of X and Y over all sweeps; NULL unless both are electrodes */
  guint n_incomplete;  /* left out: they reach into a gap or out of the record */
  guint n_saturated;
  char saturated_input[GALVO_NAME_SIZE];
} GalvoSweeps;

/* The list may be empty. @third may be NULL. */
GalvoSweeps *galvo_sweeps_cut(const GalvoEvokedInput *input, const GalvoEvokedSettings *settings,
                              const GalvoGrid *third, const GArray *stimuli,
                              GalvoProgress *progress, GError **error);
void galvo_sweeps_free(GalvoSweeps *sweeps);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoSweeps, galvo_sweeps_free)

static inline GalvoSweep *galvo_sweeps_get(const GalvoSweeps *sweeps, guint index)
{
  return &g_array_index(sweeps->list, GalvoSweep, index);
}

/* The mean of every @step-th sweep from @first on, of @values and of @third. Zeros if there is
 * none. */
double *galvo_sweeps_average(const GalvoSweeps *sweeps, guint first, guint step);
double *galvo_sweeps_average_third(const GalvoSweeps *sweeps, guint first, guint step);

void galvo_sweeps_drop_saturated(GalvoSweeps *sweeps);

/* Drops those that lie far from all the others, as after a movement. */
void galvo_sweeps_drop_outliers(GalvoSweeps *sweeps);
