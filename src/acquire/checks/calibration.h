/* Calibration: a step or a sine replaces the electrodes, and each channel's gain and time constant
 * are measured from what comes out. */
#pragma once

#include "acquire/acquisition.h"
#include "base/progress.h"
#include "derive/view.h"

#define GALVO_CALIBRATION_KIND "calibration" /* of a stored result */

typedef struct {
  guint number;               /* in the montage, from 1; 0 for an input that is no Grid 1 */
  char name[GALVO_NAME_SIZE]; /* the input */
  double gain;                /* 1 is right */
  double time_constant_s;     /* INFINITY if the step does not decay; NAN for a sine */
  double set_time_constant_s; /* INFINITY if the low-frequency filter is off */
  gboolean gain_strays;
  gboolean time_constant_strays;
} GalvoCalibratedChannel;

typedef struct {
  gboolean simulated;
  GalvoTestSignal signal; /* its kind, amplitude and frequency */
  GArray *channels;       /* of GalvoCalibratedChannel */
} GalvoCalibration;

void galvo_calibration_free(GalvoCalibration *calibration);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoCalibration, galvo_calibration_free)

/* What to ask a source for: GALVO_TEST_STEP, a second each way, or GALVO_TEST_SINE at 10 Hz. */
GalvoTestSignal galvo_calibration_signal(GalvoTestKind kind, double amplitude_uv);

/* Measures the next few seconds, during which @signal, as the source gave it back, must be on. It
 * blocks. */
GalvoCalibration *galvo_check_calibration(GalvoAcquisition *acquisition,
                                          const GalvoTestSignal *signal, const GalvoView *view,
                                          GalvoProgress *progress, GError **error);

guint galvo_calibration_count_strays(const GalvoCalibration *calibration);

/* A sentence that names the signal and the channels that stray. */
char *galvo_calibration_describe(const GalvoCalibration *calibration);

char *galvo_calibration_to_json(const GalvoCalibration *calibration);
GalvoCalibration *galvo_calibration_from_json(const char *json, GError **error);

/* @montage with each channel's Grid 1 against ground. Every input has the same test signal, which
 * would cancel between two of them. */
GalvoMontage *galvo_calibration_montage(const GalvoMontage *montage);

/* @montage with Fp1-O2 in every channel. */
GalvoMontage *galvo_bio_calibration_montage(const GalvoMontage *montage);

/* NULL if @inputs allow bio-calibration, else the reason. */
const char *galvo_bio_calibration_why_not(const GalvoInputs *inputs);
