/* The wave comes from a Butterworth band-pass with two poles on each side. Its phase stays within
 * 90° all through the band, so a positive swing stays positive, which a steeper filter would
 * spoil. The amplitude needs no phase, and is taken after a second pass for twice the slope. */
#include "studies/sound/rhythm.h"

#include <complex.h>
#include <glib/gi18n.h>
#include <math.h>
#include <string.h>

#include "base/error.h"

/* Of the rate to the band's top. */
#define LEAST_OVERSAMPLING 2.4

struct GalvoRhythm {
  GalvoFilterBank *first_pass, *second_pass;
  GalvoSmoother power;
  gint64 n_settling, n_unbroken;
};

GalvoView *galvo_rhythm_isolate_channel(const GalvoView *view, guint channel)
{
  const GalvoChannel *shown = galvo_montage_channel(view->montage, channel);
  GalvoChannel plain = galvo_channel_make(shown->grid1, shown->grid2);
  GalvoView *alone = galvo_view_copy(view);

  alone->controls = GALVO_CONTROLS_UNFILTERED;
  g_array_set_size(alone->montage->channels, 0);
  g_array_append_val(alone->montage->channels, plain);
  return alone;
}

GalvoStream *galvo_rhythm_open_channel(GalvoRecording *recording, const GalvoView *view,
                                       GalvoRhythmBand band, GError **error)
{
  g_autoptr(GalvoStream) stream = galvo_stream_new(recording, view);
  const GalvoDerivedChannel *channel = &galvo_stream_get_derivation(stream)->channels[0];
  double needed_hz = ceil(LEAST_OVERSAMPLING * band.high_hz);

  if (channel->problem != NULL)
    galvo_fail(error, GALVO_ERROR_NOT_FOUND, "%s: %s", channel->label, channel->problem);
  else if (galvo_stream_get_rate_hz(stream) < needed_hz)
    galvo_fail(error, GALVO_ERROR_UNSUPPORTED,
               _("%s is sampled at %g Hz, and this band needs %g Hz at least"), channel->label,
               galvo_stream_get_rate_hz(stream), needed_hz);
  else
    return g_steal_pointer(&stream);
  return NULL;
}

double galvo_rhythm_get_delay_s(GalvoRhythmBand band, double frequency_hz)
{
  double width_hz = band.high_hz - band.low_hz;
  double ratio = band.low_hz * band.high_hz / (frequency_hz * frequency_hz);
  double square = pow(frequency_hz * (1 - ratio) / width_hz, 2);

  return G_SQRT2 * (1 + square) / (1 + square * square) * (1 + ratio) / (2 * G_PI * width_hz);
}

double galvo_smoother_rate(double time_constant_s, double rate_hz)
{
  return -expm1(-1 / (time_constant_s * rate_hz));
}

static void add_band_pass(GalvoFilterDesign *design, GalvoRhythmBand band)
{
  double low = tan(G_PI * band.low_hz / design->rate_hz);
  double high = tan(G_PI * band.high_hz / design->rate_hz);
  double complex half = (high - low) * cexp(I * 0.75 * G_PI) / 2;
  double complex spread = csqrt(half * half - low * high);
  const double complex poles[] = {half + spread, half - spread};

  for (gsize i = 0; i < G_N_ELEMENTS(poles); i++) {
    double d1 = -2 * creal(poles[i]);
    double d0 = creal(poles[i] * conj(poles[i]));
    double scale = 1 / (1 + d1 + d0);

    design->sections[design->n_sections++] = (GalvoBiquad){.b0 = (high - low) * scale,
                                                           .b2 = (low - high) * scale,
                                                           .a1 = 2 * (d0 - 1) * scale,
                                                           .a2 = (1 - d1 + d0) * scale};
  }
}

void galvo_rhythm_add_mains_notches(GalvoFilterDesign *design)
{
  galvo_filter_add_notch(design, 50);
  galvo_filter_add_notch(design, 60);
}

GalvoRhythm *galvo_rhythm_new(double rate_hz, GalvoRhythmBand band, double smoothing_s)
{
  GalvoRhythm *rhythm = g_new0(GalvoRhythm, 1);
  GalvoFilterDesign design = {.rate_hz = rate_hz};

  add_band_pass(&design, band);
  rhythm->second_pass = galvo_filter_bank_new(&design, 1);
  galvo_rhythm_add_mains_notches(&design);
  rhythm->first_pass = galvo_filter_bank_new(&design, 1);
  rhythm->power.rate = galvo_smoother_rate(smoothing_s, rate_hz);
  rhythm->n_settling = (gint64)(GALVO_RHYTHM_SETTLING_S * rate_hz);
  return rhythm;
}

void galvo_rhythm_free(GalvoRhythm *rhythm)
{
  galvo_filter_bank_free(rhythm->first_pass);
  galvo_filter_bank_free(rhythm->second_pass);
  g_free(rhythm);
}

void galvo_rhythm_run(GalvoRhythm *rhythm, double *wave_uv, double *amplitude_uv, gsize count)
{
  galvo_filter_bank_run(rhythm->first_pass, &wave_uv, count);
  memcpy(amplitude_uv, wave_uv, count * sizeof(double));
  galvo_filter_bank_run(rhythm->second_pass, &amplitude_uv, count);
  for (gsize i = 0; i < count; i++) {
    double power = amplitude_uv[i] * amplitude_uv[i];

    rhythm->n_unbroken = isfinite(power) ? rhythm->n_unbroken + 1 : 0;
    if (rhythm->n_unbroken > rhythm->n_settling) {
      amplitude_uv[i] = sqrt(2 * galvo_smoother_step(&rhythm->power, power));
    } else {
      rhythm->power.first = rhythm->power.value = 0;
      amplitude_uv[i] = NAN;
    }
  }
}
