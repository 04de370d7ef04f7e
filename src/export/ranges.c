#include "export/ranges.h"

#include <glib/gi18n.h>
#include <math.h>

#include "export/extents.h"

#define LIMIT_CANDIDATES 2000

/* How far the header's rounding may move a count's value, in counts. */
#define BEARABLE_ERROR 0.25

/* Where the recording has no counts to compare with, or a channel was computed, a step up to this
 * lies below any amplifier's noise and is not worth a warning. */
#define FINE_STEP_UV 0.1

gboolean galvo_range_fits(const GalvoSignal *signal, GalvoEdfWidth width)
{
  gint32 top = galvo_edf_largest_count(width);

  return signal->is_trigger ||
         (signal->digital_min < signal->digital_max && signal->digital_min >= -top - 1 &&
          signal->digital_max <= top && galvo_edf_calibration_error(signal) <= BEARABLE_ERROR);
}

/* The last place that eight characters can show of @value. */
static double find_quantum(double value)
{
  double digits = floor(log10(MAX(fabs(value), 1))) + 1;
  double decimals = 7 - digits - (value < 0);

  return decimals >= -1 ? pow(10, -MAX(decimals, 0)) : pow(10, digits - 2);
}

/* Of the counts from @outermost inwards to @innermost, the one whose value the header states best.
 */
static gint32 choose_limit(GalvoScale scale, gint32 outermost, gint32 innermost)
{
  gint32 best = outermost;
  double best_error = INFINITY;

  for (gint32 i = 0; i <= MIN(ABS(innermost - outermost), LIMIT_CANDIDATES); i++) {
    gint32 count = outermost + (innermost > outermost ? i : -i);
    double value = count * scale.gain + scale.offset;
    double error = fabs(remainder(value, find_quantum(value)));
    if (error < best_error - 1e-9 * fabs(scale.gain)) {
      best = count;
      best_error = error;
    }
  }
  return best;
}

static void set_line(GalvoSignal *signal, GalvoExtent values, gint32 low, gint32 high)
{
  signal->physical_min = values.low;
  signal->physical_max = values.high;
  signal->digital_min = low;
  signal->digital_max = high;
  if (signal->microvolts_per_unit > 0) {
    g_free(signal->unit);
    signal->unit = g_strdup("uV");
    signal->microvolts_per_unit = 1;
  }
}

/* Where only the stated range was too wide, and not the samples, their counts stay as they are. */
static gboolean narrow_limits(GalvoSignal *signal, GalvoExtent extent, GalvoEdfWidth width)
{
  GalvoScale scale = galvo_signal_get_scale(signal);
  gint32 top = galvo_edf_largest_count(width);
  double a = round((extent.low - scale.offset) / scale.gain);
  double b = round((extent.high - scale.offset) / scale.gain);

  if (signal->digital_min == signal->digital_max || !(MIN(a, b) >= -top - 1 && MAX(a, b) <= top))
    return FALSE;

  gint32 low = choose_limit(scale, -top - 1, (gint32)MIN(a, b));
  gint32 high = choose_limit(scale, top, (gint32)MAX(a, b));
  set_line(signal, (GalvoExtent){low * scale.gain + scale.offset, high * scale.gain + scale.offset},
           low, high);
  return galvo_range_fits(signal, width);
}

static void spread_over_extent(GalvoSignal *signal, GalvoExtent extent, GalvoEdfWidth width)
{
  gint32 top = galvo_edf_largest_count(width);
  double quantum = MAX(find_quantum(extent.low), find_quantum(extent.high));

  /* A little room, so that no reader takes the largest sample for a clipped one. */
  double margin = MAX((extent.high - extent.low) * 1e-3, quantum);
  GalvoExtent wider = {extent.low - margin, extent.high + margin};
  quantum = MAX(find_quantum(wider.low), find_quantum(wider.high));
  wider = (GalvoExtent){floor(wider.low / quantum) * quantum, ceil(wider.high / quantum) * quantum};
  set_line(signal, wider, -top - 1, top);
}

/* The step above which resolution is lost. */
static double find_needed_step(const GalvoExcerpt *excerpt, guint index)
{
  const GalvoSignal *signal = galvo_excerpt_signal(excerpt, index);
  double recorded = galvo_feed_get_detail(excerpt->feed, index).step;

  if (signal->digital_min != signal->digital_max)
    return recorded;
  if (signal->microvolts_per_unit > 0)
    return MAX(recorded, FINE_STEP_UV);
  return recorded > 0 ? recorded : INFINITY;
}

static void warn_of_loss(GalvoExcerpt *excerpt, guint n_coarse, const GalvoSignal *worst,
                         GalvoEdfWidth width)
{
  g_autofree char *loss = g_strdup_printf(
      ngettext("Resolution is lost in %u signal: the step of “%s” is %.3g %s.",
               "Resolution is lost in %u signals, most in “%s”, whose step is %.3g %s.", n_coarse),
      n_coarse, worst->label, galvo_signal_get_scale(worst).gain, worst->unit);

  galvo_export_warn(excerpt->export, "%s %s", loss,
                    width == GALVO_EDF_16_BIT ? _("BDF has steps 256 times finer.")
                                              : _("CSV keeps more digits."));
}

gboolean galvo_ranges_fit(GalvoExcerpt *excerpt, GalvoEdfWidth width, GalvoProgress *progress,
                          double share, GError **error)
{
  guint n_signals = excerpt->header.signals->len;
  g_autofree GalvoExtent *extents = galvo_extents_measure(excerpt, progress, share, error);
  const GalvoSignal *worst = NULL;
  double worst_ratio = 1;
  guint n_coarse = 0;

  if (extents == NULL)
    return FALSE;
  for (guint i = 0; i < n_signals; i++) {
    GalvoSignal *signal = galvo_excerpt_signal(excerpt, i);
    GalvoExtent extent = extents[i].low <= extents[i].high ? extents[i] : (GalvoExtent){0, 0};
    double needed_step = find_needed_step(excerpt, i);

    if (galvo_range_fits(signal, width) || narrow_limits(signal, extent, width))
      continue;
    spread_over_extent(signal, extent, width);

    double ratio = galvo_signal_get_scale(signal).gain / needed_step;
    n_coarse += ratio > 1;
    if (ratio > worst_ratio) {
      worst_ratio = ratio;
      worst = signal;
    }
  }
  if (worst != NULL)
    warn_of_loss(excerpt, n_coarse, worst, width);
  return TRUE;
}
