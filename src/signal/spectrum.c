#include "signal/spectrum.h"

#include <glib/gi18n.h>
#include <math.h>

GalvoSpectrum *galvo_spectrum_new(double bin_hz, gsize n_bins)
{
  GalvoSpectrum *spectrum = g_new(GalvoSpectrum, 1);

  *spectrum = (GalvoSpectrum){bin_hz, n_bins, g_new0(double, n_bins)};
  return spectrum;
}

GalvoSpectrum *galvo_spectrum_copy(const GalvoSpectrum *spectrum)
{
  GalvoSpectrum *copy = g_memdup2(spectrum, sizeof *spectrum);

  copy->density = g_memdup2(spectrum->density, spectrum->n_bins * sizeof(double));
  return copy;
}

void galvo_spectrum_free(GalvoSpectrum *spectrum)
{
  g_free(spectrum->density);
  g_free(spectrum);
}

static gsize find_bin(const GalvoSpectrum *spectrum, double frequency_hz)
{
  return (gsize)CLAMP(round(frequency_hz / spectrum->bin_hz), 0, (double)spectrum->n_bins - 1);
}

static double get_lower_edge_hz(const GalvoSpectrum *spectrum, gsize bin, double low_hz)
{
  return fmax(low_hz, ((double)bin - 0.5) * spectrum->bin_hz);
}

static double get_bin_power(const GalvoSpectrum *spectrum, gsize bin, double low_hz, double high_hz)
{
  double upper_hz = fmin(high_hz, ((double)bin + 0.5) * spectrum->bin_hz);

  return spectrum->density[bin] * fmax(0, upper_hz - get_lower_edge_hz(spectrum, bin, low_hz));
}

double galvo_spectrum_band_power(const GalvoSpectrum *spectrum, double low_hz, double high_hz)
{
  gsize last = find_bin(spectrum, high_hz);
  double power = 0;

  for (gsize bin = find_bin(spectrum, low_hz); bin <= last; bin++)
    power += get_bin_power(spectrum, bin, low_hz, high_hz);
  return power;
}

double galvo_spectrum_edge_hz(const GalvoSpectrum *spectrum, double low_hz, double high_hz,
                              double share)
{
  double remaining = share * galvo_spectrum_band_power(spectrum, low_hz, high_hz);
  gsize last = find_bin(spectrum, high_hz);

  if (!(remaining > 0))
    return NAN;
  for (gsize bin = find_bin(spectrum, low_hz); bin <= last; bin++) {
    double power = get_bin_power(spectrum, bin, low_hz, high_hz);

    if (power >= remaining)
      return get_lower_edge_hz(spectrum, bin, low_hz) + remaining / spectrum->density[bin];
    remaining -= power;
  }
  return fmin(high_hz, (double)last * spectrum->bin_hz);
}

double galvo_spectrum_median_hz(const GalvoSpectrum *spectrum, double low_hz, double high_hz)
{
  return galvo_spectrum_edge_hz(spectrum, low_hz, high_hz, 0.5);
}

double galvo_spectrum_peak_hz(const GalvoSpectrum *spectrum, double low_hz, double high_hz)
{
  const double *density = spectrum->density;
  gsize peak = find_bin(spectrum, low_hz), last = find_bin(spectrum, high_hz);
  double shift = 0;

  for (gsize bin = peak; bin <= last; bin++)
    if (density[bin] > density[peak])
      peak = bin;
  if (!(density[peak] > 0))
    return NAN;
  /* The top of a Hann window's lobe is close to a parabola in decibels. */
  if (peak > 0 && peak + 1 < spectrum->n_bins) {
    double left = log(density[peak - 1] / density[peak]);
    double right = log(density[peak + 1] / density[peak]);

    if (left < 0 && right < 0 && isfinite(left + right))
      shift = (left - right) / (2 * (left + right));
  }
  return CLAMP(((double)peak + shift) * spectrum->bin_hz, low_hz, high_hz);
}

const GalvoBandInfo *galvo_band_get_info(GalvoBand band)
{
  static const GalvoBandInfo bands[GALVO_N_BANDS] = {
      [GALVO_BAND_DELTA] = {"delta", N_("Delta"), 1, 4},
      [GALVO_BAND_THETA] = {"theta", N_("Theta"), 4, 8},
      [GALVO_BAND_ALPHA] = {"alpha", N_("Alpha"), 8, 13},
      [GALVO_BAND_BETA] = {"beta", N_("Beta"), 13, 30},
  };

  return &bands[band];
}
