/* Measuring one jaw test on any recording, live or stored. Any thread may do it. */
#pragma once

#include "studies/jaw/result.h"

#define GALVO_JAW_SHORTEST_S 0.5
/* Below this rate a part of the muscles' power is missing, and with it the median frequency. */
#define GALVO_JAW_FULL_RATE_HZ 800.0

typedef struct {
  GalvoJawTest test;
  GalvoJawWiring wiring;
  GalvoSpan span;
  double notch_hz;             /* may be 0 or GALVO_JAW_FIND_MAINS */
  const GalvoJawResult *rolls; /* the same visit's clench on cotton rolls; may be NULL */
} GalvoJawRequest;

/* A site that cannot be measured and a test without a contraction are results, not errors. */
GalvoJawResult *galvo_jaw_analyse(GalvoRecording *recording, const GalvoJawRequest *request,
                                  GError **error);
