/* What the measuring cursor reads from one channel, as that channel is on screen. */
#pragma once

#include "base/progress.h"
#include "derive/view.h"
#include "formats/recording.h"
#include "signal/spectrum.h"

enum {
  GALVO_MEASURE_MAX_S = 600 /* of a longer span, this much of its start is measured */
};

/* Values are µV for a voltage and else in the signal's own unit; NAN where there is no signal. */
typedef struct {
  double duration_s; /* between the first and last sample measured; 0 for a cursor */
  double start_value, end_value;
  double peak_to_peak;
  double extreme_s;        /* when the channel is furthest from its mean */
  double rms;              /* about the mean */
  double peak_hz;          /* of the spectrum, from 1 Hz up */
  GalvoSpectrum *spectrum; /* NULL where the span is too short or holds no signal */
} GalvoMeasurement;

/* Measures from the sample nearest to the start of @span to the one nearest to its end. */
GalvoMeasurement *galvo_measure_channel(GalvoRecording *recording, const GalvoView *view,
                                        guint channel, GalvoSpan span, GError **error);
void galvo_measurement_free(GalvoMeasurement *measurement);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoMeasurement, galvo_measurement_free)

/* Half of a spectrum's segment for a span of @count samples: about a second, but such that the
 * segments reach the span's end. */
gsize galvo_measure_choose_step(gsize count, double rate_hz);

/* A value for each scalp electrode whose place is known, against the mean of them all. */
typedef struct {
  guint input;
  GalvoPosition position;
  double value;
} GalvoFieldPoint;

/* Each returns an array of GalvoFieldPoint under @view's master filters, without electrodes that
 * are marked bad or have no signal there: in µV at one time, and in µV² over a span. */
GArray *galvo_measure_voltages(GalvoRecording *recording, const GalvoView *view, double time_s,
                               GError **error);
GArray *galvo_measure_band_power(GalvoRecording *recording, const GalvoView *view, GalvoSpan span,
                                 GalvoBand band, GalvoProgress *progress, GError **error);
