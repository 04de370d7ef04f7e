/* What is read off an average. A figure that cannot be had is NAN. */
#pragma once

#include "studies/evoked/evoked.h"

typedef struct {
  double markers_ms[GALVO_N_MARKERS];
  double markers_uv[GALVO_N_MARKERS];
  double amplitude_uv; /* from the baseline to the peak */
  double peak_to_peak_uv;
  double area_uv_ms; /* rectified, from the onset to the end */
  double velocity_m_per_s;
  double correlation; /* of the odd and the even average, after the artefact */
  double pair_ratio;  /* the second response of a pair over the first */
} GalvoEvokedMeasures;

/* Of @settings, only the markers, the distance and the distal latency count, so they can change
 * without a new average. */
GalvoEvokedMeasures galvo_evoked_measure(const GalvoEvoked *evoked,
                                         const GalvoEvokedSettings *settings);

typedef struct {
  double strength;
  double amplitude_uv; /* peak to peak */
  guint n_sweeps;
} GalvoRecruitmentPoint;

/* Of GalvoRecruitmentPoint, by rising strength. Where the stimuli do not give their strengths,
 * @unit is set to NULL and the artefact's size in µV stands in, as it grows with the current. */
GArray *galvo_evoked_list_recruitment(const GalvoEvoked *evoked,
                                      const GalvoEvokedMeasures *measures, const char **unit);
