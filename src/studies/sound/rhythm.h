/* One channel's rhythm in a band: the wave itself, and how strong it is. */
#pragma once

#include "derive/stream.h"

typedef struct {
  double low_hz, high_hz;
} GalvoRhythmBand;

#define GALVO_RHYTHM_BAND_SOUND ((GalvoRhythmBand){4, 13})

/* After a start or a gap the filters ring on whatever hum and drift they were thrown into. */
#define GALVO_RHYTHM_SETTLING_S 0.75

/* A view of @view's channel number @channel alone, without any filter. */
GalvoView *galvo_rhythm_isolate_channel(const GalvoView *view, guint channel);

/* A stream of such a view. Fails if the channel cannot be made, or is too slow for @band. */
GalvoStream *galvo_rhythm_open_channel(GalvoRecording *recording, const GalvoView *view,
                                       GalvoRhythmBand band, GError **error);

/* The wave's group delay at @frequency_hz. */
double galvo_rhythm_get_delay_s(GalvoRhythmBand band, double frequency_hz);

/* Two equal poles in a row. Start from `{galvo_smoother_rate(...)}`. */
typedef struct {
  double rate, first, value;
} GalvoSmoother;

double galvo_smoother_rate(double time_constant_s, double rate_hz);

static inline double galvo_smoother_step(GalvoSmoother *smoother, double target)
{
  smoother->first += smoother->rate * (target - smoother->first);
  smoother->value += smoother->rate * (smoother->first - smoother->value);
  return smoother->value;
}

typedef struct GalvoRhythm GalvoRhythm;

/* @smoothing_s is the time constant with which the amplitude follows. */
GalvoRhythm *galvo_rhythm_new(double rate_hz, GalvoRhythmBand band, double smoothing_s);
void galvo_rhythm_free(GalvoRhythm *rhythm);

/* Turns the next @count samples in @wave_uv into the band's wave, and gives its peak amplitude.
 * The amplitude is NAN in a gap and while the filters settle. */
void galvo_rhythm_run(GalvoRhythm *rhythm, double *wave_uv, double *amplitude_uv, gsize count);

/* Appends notches for both mains frequencies, where the rate has room for them. */
void galvo_rhythm_add_mains_notches(GalvoFilterDesign *design);
