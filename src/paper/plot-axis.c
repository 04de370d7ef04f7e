#include "paper/plot-axis.h"

#include <math.h>

#include "base/number.h"

enum {
  MAX_TICKS = 200,
  DAY_S = 24 * 3600,
};

void galvo_axis_include(GalvoAxis *axis, const double *values, gsize count)
{
  for (gsize i = 0; i < count; i++) {
    if (isfinite(values[i]) && (axis->scale != GALVO_AXIS_LOG || values[i] > 0)) {
      axis->from = fmin(axis->from, values[i]);
      axis->to = fmax(axis->to, values[i]);
    }
  }
}

/* The least of 1, 2 and 5 times a power of ten that is not below @least. */
static double round_step(double least)
{
  double decade = pow(10, floor(log10(least)));
  double digit = least / decade * (1 - 1e-9);

  return decade * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}

static double round_time_step(double least_s)
{
  static const double steps_s[] = {1,   2,   5,    10,   15,   30,    60,    120,   300,
                                   600, 900, 1800, 3600, 7200, 10800, 21600, 43200, DAY_S};

  for (gsize i = 0; i < G_N_ELEMENTS(steps_s); i++)
    if (steps_s[i] >= least_s)
      return steps_s[i];
  return DAY_S * round_step(least_s / DAY_S);
}

void galvo_axis_round(GalvoAxis *axis)
{
  gboolean reversed = axis->from > axis->to;
  double low = fmin(axis->from, axis->to), high = fmax(axis->from, axis->to);

  if (axis->scale == GALVO_AXIS_LOG) {
    high = high > 0 ? pow(10, ceil(log10(high))) : 10;
    low = low > 0 && low < high ? pow(10, floor(log10(low))) : high / 10;
  } else {
    if (!isfinite(high - low))
      low = high = 0;
    if (high - low <= 1e-9 * fmax(1e-3, fabs(high)))
      high = low + fmax(1, fabs(low) / 10);

    double step = round_step((high - low) / 6);

    low = step * floor(low / step + 1e-9);
    high = step * ceil(high / step - 1e-9);
  }
  axis->from = reversed ? high : low;
  axis->to = reversed ? low : high;
}

double galvo_axis_locate(const GalvoAxis *axis, double value)
{
  if (axis->from == axis->to)
    return isnan(value) ? NAN : 0.5;
  if (axis->scale == GALVO_AXIS_LOG)
    return log((value < 0 ? 0 : value) / axis->from) / log(axis->to / axis->from);
  return (value - axis->from) / (axis->to - axis->from);
}

static char *write_tick(GalvoAxisScale scale, double value, double step)
{
  if (scale == GALVO_AXIS_DURATION)
    return galvo_number_show_duration(value);
  if (scale != GALVO_AXIS_CLOCK)
    return galvo_number_show(value, (int)CLAMP(ceil(-log10(step) - 1e-9), 0, 9));

  int second = (int)(value - DAY_S * floor(value / DAY_S));

  if (step >= 60)
    return g_strdup_printf("%02d:%02d", second / 3600, second / 60 % 60);
  return g_strdup_printf("%02d:%02d:%02d", second / 3600, second / 60 % 60, second % 60);
}

static void add_tick(GArray *ticks, GalvoAxisScale scale, double value, double step)
{
  g_autofree char *text = write_tick(scale, value, step);
  GalvoTick tick = {value};

  g_strlcpy(tick.text, text, sizeof tick.text);
  g_array_append_val(ticks, tick);
}

static void add_log_ticks(GArray *ticks, double low, double high, double wanted)
{
  static const double digits[] = {1, 2, 5};
  double n_decades = log10(high / low);
  gsize n_digits = 3 * n_decades <= wanted ? 3 : 1;
  int stride = (int)ceil(n_decades / wanted);

  for (int decade = (int)floor(log10(low)); decade <= log10(high) + 1e-9; decade += stride) {
    for (gsize i = 0; i < n_digits; i++) {
      double value = digits[i] * pow(10, decade);

      if (value >= low * (1 - 1e-9) && value <= high * (1 + 1e-9))
        add_tick(ticks, GALVO_AXIS_LOG, value, value);
    }
  }
}

GArray *galvo_axis_list_ticks(const GalvoAxis *axis, double wanted)
{
  GArray *ticks = g_array_new(FALSE, FALSE, sizeof(GalvoTick));
  double low = MIN(axis->from, axis->to), high = MAX(axis->from, axis->to);

  wanted = CLAMP(wanted, 2, MAX_TICKS);
  if (!isfinite(axis->to - axis->from) || low == high)
    return ticks;
  if (axis->scale == GALVO_AXIS_LOG) {
    if (low > 0 && isfinite(high / low))
      add_log_ticks(ticks, low, high, wanted);
    return ticks;
  }

  double least = (high - low) / wanted;
  double step = axis->scale == GALVO_AXIS_LINEAR ? round_step(least) : round_time_step(least);
  double first = ceil(low / step - 1e-9);

  for (int i = 0; i <= MAX_TICKS && first + i <= high / step + 1e-9; i++)
    add_tick(ticks, axis->scale, (first + i) * step, step);
  return ticks;
}
