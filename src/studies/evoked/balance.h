/* The three-electrode balance. With the control a, the output is a(X − Z) − (1 − a)(Y − Z). Divided
 * by a, that is (X − Y) − k(Y − Z) with k = 1/a − 2. In this form what is common to all three
 * cancels, and a response at X alone is left as it is, whatever k may be; so k may be a filter. */
#pragma once

#include "studies/evoked/sweeps.h"

enum {
  GALVO_BALANCE_MAX_TERMS = 14
};

/* One part of the filter: Y − Z delayed, or smoothed by one pole. */
typedef struct {
  int delay;            /* in samples */
  double time_constant; /* in samples; 0 for none, and negative to run against time */
} GalvoBalanceTerm;

typedef struct {
  guint n_terms;
  GalvoBalanceTerm terms[GALVO_BALANCE_MAX_TERMS];
  double weights[GALVO_BALANCE_MAX_TERMS];
  double control; /* the a that comes nearest; outside 0-1 in the forbidden zone */
} GalvoBalance;

GalvoBalance galvo_balance_from_control(double control);

/* Fits the control alone or, for GALVO_BALANCE_FILTER, a filter too, which needs @weak. FALSE if no
 * artefact stands out of the noise of Y − Z. */
gboolean galvo_balance_learn(const GalvoSweeps *weak, const GalvoSweeps *strong,
                             GalvoBalanceMode mode, GalvoBalance *balance);

/* Whether Z's potential lies between those of X and Y. */
gboolean galvo_balance_is_forbidden(const GalvoBalance *balance);

void galvo_balance_apply(const GalvoBalance *balance, double *values, const double *third,
                         GalvoSweepAxis axis);
