#include "acquire/checks/measures.h"

#include <glib/gi18n.h>
#include <math.h>

#include "signal/spectrum.h"

gboolean galvo_input_is_electrode(const GalvoInput *input)
{
  return input->is_voltage && input->kind != GALVO_INPUT_TRIGGER &&
         input->kind != GALVO_INPUT_PHOTIC;
}

double galvo_mean_of(const double *values, gsize count)
{
  double sum = 0;
  gsize n_used = 0;

  for (gsize i = 0; i < count; i++) {
    if (!isnan(values[i])) {
      sum += values[i];
      n_used++;
    }
  }
  return n_used > 0 ? sum / (double)n_used : NAN;
}

double galvo_deviation_of(const double *values, gsize count)
{
  double mean = galvo_mean_of(values, count), sum = 0;
  gsize n_used = 0;

  for (gsize i = 0; i < count; i++) {
    if (!isnan(values[i])) {
      sum += (values[i] - mean) * (values[i] - mean);
      n_used++;
    }
  }
  return n_used > 0 ? sqrt(sum / (double)n_used) : NAN;
}

static int compare_numbers(gconstpointer a, gconstpointer b)
{
  double first = *(const double *)a, second = *(const double *)b;

  return (first > second) - (first < second);
}

double galvo_median_of(const double *values, gsize count)
{
  g_autoptr(GArray) sorted = g_array_sized_new(FALSE, FALSE, sizeof(double), (guint)count);

  for (gsize i = 0; i < count; i++)
    if (!isnan(values[i]))
      g_array_append_vals(sorted, &values[i], 1);
  if (sorted->len == 0)
    return NAN;
  g_array_sort(sorted, compare_numbers);

  double below = g_array_index(sorted, double, (sorted->len - 1) / 2);
  double above = g_array_index(sorted, double, sorted->len / 2);
  return (below + above) / 2;
}

double complex galvo_phasor_median(const double complex *phasors, gsize count)
{
  g_autofree double *real = g_new0(double, count + 1);
  g_autofree double *imaginary = g_new0(double, count + 1);

  for (gsize i = 0; i < count; i++) {
    real[i] = creal(phasors[i]);
    imaginary[i] = isnan(real[i]) ? NAN : cimag(phasors[i]);
  }
  return galvo_median_of(real, count) + galvo_median_of(imaginary, count) * I;
}

double complex galvo_phasor_measure(const double *samples, gsize count, double rate_hz,
                                    double frequency_hz)
{
  gsize n_missing = 0;

  for (gsize i = 0; i < count; i++)
    n_missing += isnan(samples[i]) != 0;
  if (n_missing > count / 4)
    return NAN;

  GalvoTone tone = galvo_tone_measure(samples, count, rate_hz, frequency_hz);
  return tone.amplitude * cexp(tone.phase_rad * I);
}

double galvo_railed_share(const GalvoSignal *signal, const double *samples, gsize count)
{
  double middle = (signal->physical_max + signal->physical_min) / 2 * signal->microvolts_per_unit;
  double reach = fabs(signal->physical_max * signal->microvolts_per_unit - middle);
  gsize n_railed = 0;

  if (signal->digital_min == signal->digital_max || !(reach > 0) || count == 0)
    return 0;
  for (gsize i = 0; i < count; i++)
    n_railed += fabs(fabs(samples[i] - middle) - reach) < 0.001 * reach;
  return (double)n_railed / (double)count;
}

char *galvo_names_join(const GPtrArray *names, guint limit)
{
  g_autoptr(GString) text = g_string_new(NULL);

  for (guint i = 0; i < MIN(names->len, limit); i++)
    g_string_append_printf(text, "%s%s", i > 0 ? ", " : "", (const char *)names->pdata[i]);
  if (names->len <= limit)
    return g_strdup(text->str);

  guint n_more = names->len - limit;
  return g_strdup_printf(ngettext("%s and %u more", "%s and %u more", n_more), text->str, n_more);
}
