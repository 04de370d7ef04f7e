#include "formats/signal-info.h"

#include <math.h>
#include <string.h>

static void clear_element(gpointer element)
{
  GalvoSignal *signal = element;

  g_free(signal->label);
  g_free(signal->unit);
  g_free(signal->transducer);
  g_free(signal->prefilter);
}

GArray *galvo_signal_array_new(void)
{
  GArray *signals = g_array_new(FALSE, TRUE, sizeof(GalvoSignal));

  g_array_set_clear_func(signals, clear_element);
  return signals;
}

GalvoSignal galvo_signal_copy(const GalvoSignal *signal)
{
  GalvoSignal copy = *signal;

  copy.label = g_strdup(signal->label);
  copy.unit = g_strdup(signal->unit);
  copy.transducer = g_strdup(signal->transducer);
  copy.prefilter = g_strdup(signal->prefilter);
  return copy;
}

/* What may stand before the V, in lower case. */
static const struct {
  const char *prefix;
  double microvolts;
} prefixes[] = {
    {"", 1e6},       {"m", 1e3}, {"milli", 1e3}, {"u", 1},
    {"micro", 1},    {"µ", 1}, /* the micro sign */
    {"μ", 1},                  /* the Greek letter */
    {"\xB5", 1},               /* Latin-1 */
    {"\x83\xCA", 1},           /* Shift-JIS */
    {"ƒÊ", 1},                 /* Shift-JIS, read as Windows-1252 */
    {"Âµ", 1},                 /* UTF-8, read as Windows-1252 */
    {"æ", 1},                  /* code page 437, read as Windows-1252 */
    {"\uFFFD", 1}, /* this and the next two are what lossy conversions leave of a micro sign */
    {".", 1},        {"?", 1},   {"n", 1e-3},    {"nano", 1e-3},
};

double galvo_unit_microvolts(const char *unit)
{
  static const char *const volts[] = {"volts", "volt", "v"};
  g_autofree char *prefix = g_strstrip(g_ascii_strdown(unit != NULL ? unit : "", -1));

  for (gsize v = 0; v < G_N_ELEMENTS(volts); v++) {
    if (!g_str_has_suffix(prefix, volts[v]))
      continue;
    prefix[strlen(prefix) - strlen(volts[v])] = '\0';
    g_strchomp(prefix);
    for (gsize p = 0; p < G_N_ELEMENTS(prefixes); p++)
      if (strcmp(prefix, prefixes[p].prefix) == 0)
        return prefixes[p].microvolts;
    break;
  }
  return 0;
}

GalvoScale galvo_signal_get_scale(const GalvoSignal *signal)
{
  if (signal->is_trigger)
    return (GalvoScale){1, 0};

  double factor = signal->microvolts_per_unit > 0 ? signal->microvolts_per_unit : 1;
  if (signal->digital_max == signal->digital_min)
    return (GalvoScale){factor, 0};

  double gain = (signal->physical_max - signal->physical_min) /
                ((double)signal->digital_max - signal->digital_min);
  return (GalvoScale){gain * factor, (signal->physical_min - signal->digital_min * gain) * factor};
}

gint64 galvo_samples_before(double time_s, double rate_hz)
{
  return (gint64)ceil(time_s * rate_hz - 0.01);
}
