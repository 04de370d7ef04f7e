#include "studies/jaw/hum.h"

#include <math.h>

#include "acquire/checks/measures.h"
#include "signal/spectrum.h"

enum {
  LAST_HARMONIC = 9,
  BAND_POLES = 4
};

#define STANDS_OUT 12.0 /* times the power density around it */
#define HARMONIC_WIDTH_HZ 2.0
#define LEAD_IN_S 1.2
#define FIT_S 0.5

/* Differences leave out the offset and the drift. */
static double measure_unrest(const double *samples, gsize count)
{
  double sum = 0;

  for (gsize i = 1; i < count; i++)
    sum += fabs(samples[i] - samples[i - 1]);
  return sum;
}

gsize galvo_jaw_find_quiet(const double *samples_uv, gsize count, double rate_hz, gsize *first)
{
  gsize length = MIN(count, (gsize)rate_hz);
  double least = INFINITY;

  *first = 0;
  for (gsize at = 0; length >= 4 && at + length <= count; at += length / 4) {
    double unrest = measure_unrest(samples_uv + at, length);

    if (unrest > 0 && unrest < least) {
      least = unrest;
      *first = at;
    }
  }
  return isfinite(least) ? length : 0;
}

static gboolean stands_out(const GalvoSpectrum *spectrum, double frequency_hz)
{
  double around[2 * 8];
  gsize n_around = 0;
  gssize centre = lround(frequency_hz / spectrum->bin_hz);

  for (gssize bin = centre - 10; bin <= centre + 10; bin++)
    if (labs(bin - centre) > 2 && bin > 0 && bin < (gssize)spectrum->n_bins)
      around[n_around++] = spectrum->density[bin];
  return centre < (gssize)spectrum->n_bins &&
         spectrum->density[centre] > STANDS_OUT * galvo_median_of(around, n_around);
}

GalvoJawHum galvo_jaw_measure_hum(const double *quiet_uv, gsize count, double rate_hz,
                                  double mains_hz)
{
  GalvoJawHum hum = {NAN, 0};

  if (!(mains_hz > 0 && mains_hz < rate_hz / 2) || (double)count < 0.3 * rate_hz)
    return hum;

  g_autoptr(GalvoSpectrum) spectrum = galvo_spectrum_welch(quiet_uv, count, rate_hz, count);
  hum.peak_uv = galvo_tone_measure(quiet_uv, count, rate_hz, mains_hz).amplitude;
  for (guint n = 1; n <= LAST_HARMONIC && n * mains_hz < 0.49 * rate_hz; n++)
    if (stands_out(spectrum, n * mains_hz))
      hum.harmonics |= 1U << n;
  return hum;
}

/* The EEG notch widens with its frequency, and several would take much of a muscle's power. */
static void add_narrow_notch(GalvoFilterDesign *design, double centre_hz)
{
  double gain = 1 / (1 + tan(G_PI * HARMONIC_WIDTH_HZ / design->rate_hz));
  double middle = -2 * gain * cos(2 * G_PI * centre_hz / design->rate_hz);

  design->sections[design->n_sections++] = (GalvoBiquad){gain, middle, gain, middle, 2 * gain - 1};
}

/* A notch needs some tenths of a second to take hold, in which the hum would pass for a
 * contraction. So it first hears the hum of the run's beginning, continued backward in time. */
static void lead_in(GalvoFilterBank *bank, const double *run, gsize count, double rate_hz,
                    double mains_hz, guint harmonics)
{
  gsize n_lead = (gsize)(LEAD_IN_S * rate_hz), n_level = MIN(count, (gsize)ceil(0.02 * rate_hz));
  g_autofree double *lead = g_new0(double, n_lead + n_level);
  double level = 0;

  for (guint n = 1; n <= LAST_HARMONIC; n++) {
    if ((harmonics & 1U << n) == 0)
      continue;

    GalvoTone tone =
        galvo_tone_measure(run, MIN(count, (gsize)(FIT_S * rate_hz)), rate_hz, n * mains_hz);
    double step_rad = 2 * G_PI * n * mains_hz / rate_hz;
    for (gsize i = 0; i < n_lead + n_level && isfinite(tone.amplitude); i++)
      lead[i] += tone.amplitude * cos(step_rad * ((double)i - (double)n_lead) + tone.phase_rad);
  }
  for (gsize i = 0; i < n_level; i++)
    level += (run[i] - lead[n_lead + i]) / (double)n_level;
  for (gsize i = 0; i < n_lead; i++)
    lead[i] += level;
  galvo_filter_bank_reset(bank);
  galvo_filter_bank_run(bank, &lead, n_lead);
}

GalvoFilterBank *galvo_jaw_filter_start(double *samples_uv, gsize count, double rate_hz,
                                        double mains_hz, GalvoJawHum hum)
{
  GalvoFilterDesign design = {.rate_hz = rate_hz};

  galvo_filter_add_high_pass(&design, GALVO_JAW_LOW_HZ, BAND_POLES);
  galvo_filter_add_low_pass(&design, GALVO_JAW_HIGH_HZ, BAND_POLES);
  guint harmonics = galvo_filter_add_notch(&design, mains_hz) ? hum.harmonics | 1U << 1 : 0;
  for (guint n = 2; n <= LAST_HARMONIC; n++)
    if (harmonics & 1U << n)
      add_narrow_notch(&design, n * mains_hz);

  GalvoFilterBank *bank = galvo_filter_bank_new(&design, 1);
  for (gsize first = 0; first < count; first++) {
    double *run = samples_uv + first;
    gsize length = 0;

    while (first + length < count && isfinite(run[length]))
      length++;
    if (length > 0) {
      lead_in(bank, run, length, rate_hz, mains_hz, harmonics);
      galvo_filter_bank_run(bank, &run, length);
    }
    first += length;
  }
  return bank;
}
