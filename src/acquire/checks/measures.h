/* Small measurements that several checks make. */
#pragma once

#include <complex.h>

#include "formats/signal-info.h"
#include "montage/inputs.h"

/* Whether @input is a voltage from an electrode, and so something to check. */
gboolean galvo_input_is_electrode(const GalvoInput *input);

/* These skip NAN, and give NAN if nothing else is there. */
double galvo_mean_of(const double *values, gsize count);
double galvo_median_of(const double *values, gsize count);
double galvo_deviation_of(const double *values, gsize count);
double complex galvo_phasor_median(const double complex *phasors, gsize count);

/* The sine of @frequency_hz in @samples, as its peak and phase. NAN if over a quarter is missing.
 */
double complex galvo_phasor_measure(const double *samples, gsize count, double rate_hz,
                                    double frequency_hz);

/* The share of @samples that lie at an end of @signal's range. */
double galvo_railed_share(const GalvoSignal *signal, const double *samples, gsize count);

/* "F3, T8, O1 and 4 more", naming @limit at most. */
char *galvo_names_join(const GPtrArray *names, guint limit);
