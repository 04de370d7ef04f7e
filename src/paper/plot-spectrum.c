#include "paper/plot-spectrum.h"

#include <glib/gi18n.h>
#include <math.h>

#include "base/number.h"

#define RANGE 1e4 /* from the scale's bottom to its top */

static void shade_bands(const GalvoPlot *plot)
{
  static const char *const letters[GALVO_N_BANDS] = {"δ", "θ", "α", "β"};

  for (GalvoBand band = 0; band < GALVO_N_BANDS; band++) {
    const GalvoBandInfo *info = galvo_band_get_info(band);

    if (band % 2 == 0)
      galvo_plot_span(plot, info->low_hz, info->high_hz, plot->palette->gap, NULL);
    galvo_ink_set(plot->cr, plot->palette->dim_text);
    if (info->high_hz <= plot->x.to)
      galvo_ink_text(plot->cr, galvo_plot_x(plot, (info->low_hz + info->high_hz) / 2),
                     plot->area.y + plot->area.height, letters[band],
                     (GalvoTextStyle){0.88 * plot->font_size, .align_x = 0.5, .align_y = 1});
  }
}

static void mark_peak(const GalvoPlot *plot, const GalvoSpectrumPlot *what)
{
  if (!(what->peak_hz <= plot->x.to))
    return;

  g_autofree char *number = galvo_number_show(what->peak_hz, 1);
  g_autofree char *label = g_strdup_printf(_("%s Hz"), number);

  galvo_plot_dot(plot, what->peak_hz,
                 what->spectrum->density[lround(what->peak_hz / what->spectrum->bin_hz)],
                 plot->palette->text, label);
}

void galvo_plot_spectrum(GalvoPlot *plot, GalvoPlotBox box, const GalvoSpectrumPlot *what)
{
  const GalvoSpectrum *spectrum = what->spectrum;
  gsize n_bins = (gsize)fmin((double)spectrum->n_bins, round(what->top_hz / spectrum->bin_hz) + 1);
  g_autofree char *y_title = g_strdup_printf(_("%s²/Hz"), what->unit);
  GalvoAxis highest = {0, 1e-3};

  galvo_axis_include(&highest, spectrum->density, n_bins);

  double top = pow(10, ceil(log10(1.5 * highest.to)));

  plot->x = (GalvoAxis){0, (double)(n_bins - 1) * spectrum->bin_hz, .title = _("Frequency (Hz)")};
  plot->y = (GalvoAxis){top / RANGE, top, GALVO_AXIS_LOG, y_title};
  galvo_plot_begin(plot, box);
  plot->y.title = NULL;
  if (what->with_bands)
    shade_bands(plot);
  galvo_plot_curve(plot, spectrum->density, n_bins, 0, spectrum->bin_hz, (GalvoPen){what->colour});
  mark_peak(plot, what);
}
