/* Finding mains hum under muscle activity, and a filter that takes it out from the first sample. */
#pragma once

#include "signal/filter.h"

#define GALVO_JAW_LOW_HZ 10.0
#define GALVO_JAW_HIGH_HZ 1000.0

typedef struct {
  double peak_uv;  /* of the fundamental; NAN if it cannot be measured */
  guint harmonics; /* bit n is set where n times the frequency stands out from its neighbourhood */
} GalvoJawHum;

/* The quietest second of @samples_uv, in which hum shows best. Gives its length, or 0. */
gsize galvo_jaw_find_quiet(const double *samples_uv, gsize count, double rate_hz, gsize *first);

GalvoJawHum galvo_jaw_measure_hum(const double *quiet_uv, gsize count, double rate_hz,
                                  double mains_hz);

/* The band-pass with notches at @mains_hz (0 for none) and at the harmonics in @hum. It filters
 * @samples_uv in place, and the result can go on with the samples that follow. */
GalvoFilterBank *galvo_jaw_filter_start(double *samples_uv, gsize count, double rate_hz,
                                        double mains_hz, GalvoJawHum hum);
