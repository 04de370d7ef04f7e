/* The height and the decay of a square wave's steps, after an amplifier and a one-pole filter. */
#pragma once

#include "signal/block.h"

enum {
  GALVO_STEP_N_EDGES = 4 /* as many up as down, so that an offset cancels */
};

typedef struct {
  gsize at[GALVO_STEP_N_EDGES]; /* the first sample of each new level */
  double first_sign;
  gsize half_period; /* in samples */
  double rate_hz;
} GalvoStepEdges;

/* How long a stretch is sure to hold the edges and what lies around them. */
double galvo_step_length_s(double frequency_hz);

/* The edges that the rows of @block, which are that long, have in common. */
GalvoStepEdges galvo_step_find_edges(const GalvoBlock *block, double rate_hz, double frequency_hz);

typedef struct {
  double height, height_error;
  double decay_per_s, decay_error_per_s; /* one over the time constant */
} GalvoStep;

/* @expected_s, the time constant that is likely, only sizes the stretches that are compared. The
 * errors are what the noise in @samples leaves uncertain. */
GalvoStep galvo_step_measure(const double *samples, const GalvoStepEdges *edges, double expected_s);
