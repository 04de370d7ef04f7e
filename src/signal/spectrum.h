/* Power spectra by Welch's method, and figures read from them. Any thread may use these. */
#pragma once

#include <glib.h>

/* One-sided power density in unit² / Hz. Bin i lies at i * bin_hz. */
typedef struct {
  double bin_hz;
  gsize n_bins;
  double *density;  /* all NAN if no segment could be used */
  guint n_segments; /* how many were averaged */
} GalvoSpectrum;

GalvoSpectrum *galvo_spectrum_new(double bin_hz, gsize n_bins);
GalvoSpectrum *galvo_spectrum_copy(const GalvoSpectrum *spectrum);
void galvo_spectrum_free(GalvoSpectrum *spectrum);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoSpectrum, galvo_spectrum_free)

/* Hann windows of @segment samples (2 or more) that overlap by half, each less its mean, as
 * scipy.signal.welch does by default. Segments that hold a NAN are left out. */
typedef struct GalvoWelch GalvoWelch;

/* Segments are padded with zeros to @padded samples where that is more, for a smoother curve. */
GalvoWelch *galvo_welch_new(double rate_hz, gsize segment, gsize padded);
void galvo_welch_free(GalvoWelch *welch);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoWelch, galvo_welch_free)

/* The result is @welch's, and lasts until the next call. */
const GalvoSpectrum *galvo_welch_run(GalvoWelch *welch, const double *samples, gsize count);

/* The same for a single use. @segment is cut to @count where that is less. */
GalvoSpectrum *galvo_spectrum_welch(const double *samples, gsize count, double rate_hz,
                                    gsize segment);

/* In unit². Each bin stands for half a bin's width to either side, and counts as far as it lies in
 * the band, so that neighbouring bands add up. */
double galvo_spectrum_band_power(const GalvoSpectrum *spectrum, double low_hz, double high_hz);

/* The frequency below which @share (0-1) of the band's power lies. NAN if it has none. */
double galvo_spectrum_edge_hz(const GalvoSpectrum *spectrum, double low_hz, double high_hz,
                              double share);
double galvo_spectrum_median_hz(const GalvoSpectrum *spectrum, double low_hz, double high_hz);

/* Where the band's density is highest, found between bins. NAN if it has no power. */
double galvo_spectrum_peak_hz(const GalvoSpectrum *spectrum, double low_hz, double high_hz);

/* amplitude * cos(2π f t + phase), with t = 0 at the first sample. */
typedef struct {
  double amplitude;
  double phase_rad;
} GalvoTone;

/* The sine of @frequency_hz in @samples, by a Hann-weighted fit beside an offset and a drift, so
 * that it needs no whole number of cycles. NANs are skipped; the result is NAN if too few remain.
 */
GalvoTone galvo_tone_measure(const double *samples, gsize count, double rate_hz,
                             double frequency_hz);

/* The classic EEG bands. */
typedef enum {
  GALVO_BAND_DELTA,
  GALVO_BAND_THETA,
  GALVO_BAND_ALPHA,
  GALVO_BAND_BETA,
  GALVO_N_BANDS,
} GalvoBand;

typedef struct {
  const char *key;   /* for files: "alpha" */
  const char *title; /* marked with N_() */
  double low_hz, high_hz;
} GalvoBandInfo;

const GalvoBandInfo *galvo_band_get_info(GalvoBand band);
