#include "formats/edf/edf-header-text.h"

#include <math.h>

#include "base/number.h"
#include "formats/edf/edf-header.h"
#include "formats/edf/edf-identity.h"
#include "formats/edf/edf-notes.h"

#define NUMBER_WIDTH 8
#define N_FIELDS (GALVO_EDF_RESERVED + 1)

static double error_of(const char *text, double value)
{
  return strlen(text) <= NUMBER_WIDTH ? fabs(g_ascii_strtod(text, NULL) - value) : INFINITY;
}

/* As near to @value as eight characters come. An exponent, which some readers do not know, is used
 * only where plain digits would be far off. */
static char *format_number(double value)
{
  char *text = NULL;

  for (int decimals = NUMBER_WIDTH - 2; decimals >= 0; decimals--) {
    g_free(text);
    text = galvo_number_format(value, decimals);
    if (strlen(text) <= NUMBER_WIDTH)
      break;
  }
  for (int digits = 3; digits >= 0 && error_of(text, value) > fabs(value) * 1e-3; digits--) {
    char format[] = {'%', '.', (char)('0' + digits), 'E', '\0'};
    char buffer[G_ASCII_DTOSTR_BUF_SIZE];
    g_ascii_formatd(buffer, sizeof buffer, format, value);
    if (error_of(buffer, value) < error_of(text, value)) {
      g_free(text);
      text = g_strdup(buffer);
    }
  }
  return text;
}

static double error_of_limits(const GalvoSignal *signal, double factor)
{
  g_autofree char *low = format_number(signal->physical_min * factor);
  g_autofree char *high = format_number(signal->physical_max * factor);

  return MAX(error_of(low, signal->physical_min * factor),
             error_of(high, signal->physical_max * factor)) /
         factor;
}

/* A voltage keeps its unit unless another states its range better. @factor converts to that. */
static const char *choose_unit(const GalvoSignal *signal, double *factor)
{
  static const struct {
    const char *name;
    double microvolts;
  } units[] = {{"uV", 1}, {"mV", 1e3}, {"V", 1e6}, {"nV", 1e-3}};
  const char *unit = signal->unit;
  double noise = fabs(signal->physical_max - signal->physical_min) * 1e-12;

  *factor = 1;
  if (signal->microvolts_per_unit <= 0)
    return unit;
  for (gsize i = 0; i < G_N_ELEMENTS(units); i++)
    if (units[i].microvolts == signal->microvolts_per_unit)
      unit = units[i].name;
  for (gsize i = 0; i < G_N_ELEMENTS(units); i++) {
    double other = signal->microvolts_per_unit / units[i].microvolts;
    if (error_of_limits(signal, other) + noise < error_of_limits(signal, *factor) / 2) {
      *factor = other;
      unit = units[i].name;
    }
  }
  return unit;
}

double galvo_edf_calibration_error(const GalvoSignal *signal)
{
  double factor = 1;

  choose_unit(signal, &factor);
  return error_of_limits(signal, factor) / fabs(signal->physical_max - signal->physical_min) *
         ((double)signal->digital_max - signal->digital_min);
}

char *galvo_edf_fit_label(const char *label)
{
  GString *fitted = g_string_new(NULL);

  galvo_edf_append_field(fitted, label, galvo_edf_field_width(GALVO_EDF_LABEL));
  if (galvo_edf_is_note_label(g_strchomp(fitted->str)))
    g_string_assign(fitted, "Annotations");
  return g_string_free(fitted, FALSE);
}

static void put(GString *out, GalvoEdfField field, guint signal, guint n_signals, const char *text)
{
  g_autoptr(GString) padded = g_string_new(NULL);

  galvo_edf_append_field(padded, text, galvo_edf_field_width(field));
  g_string_overwrite_len(out, galvo_edf_field_offset(field, signal, n_signals), padded->str,
                         (gssize)padded->len);
}

static void put_signal(GString *out, guint index, guint n_signals, const GalvoSignal *signal,
                       gsize n_samples)
{
  double factor = 1;
  const char *unit = choose_unit(signal, &factor);
  const double numbers[N_FIELDS] = {
      [GALVO_EDF_PHYSICAL_MIN] = signal->physical_min * factor,
      [GALVO_EDF_PHYSICAL_MAX] = signal->physical_max * factor,
      [GALVO_EDF_DIGITAL_MIN] = signal->digital_min,
      [GALVO_EDF_DIGITAL_MAX] = signal->digital_max,
      [GALVO_EDF_SAMPLES] = (double)n_samples,
  };

  put(out, GALVO_EDF_LABEL, index, n_signals, signal->label);
  put(out, GALVO_EDF_TRANSDUCER, index, n_signals, signal->transducer);
  put(out, GALVO_EDF_UNIT, index, n_signals, unit);
  put(out, GALVO_EDF_PREFILTER, index, n_signals, signal->prefilter);
  for (GalvoEdfField field = GALVO_EDF_PHYSICAL_MIN; field <= GALVO_EDF_SAMPLES; field++) {
    g_autofree char *text = format_number(numbers[field]);
    if (field != GALVO_EDF_PREFILTER)
      put(out, field, index, n_signals, text);
  }
}

GString *galvo_edf_compose_header(const GalvoEdfLayout *layout, gint64 record_us,
                                  const guint *samples_per_record, gsize note_samples)
{
  const GArray *signals = layout->header->signals;
  gboolean wide = layout->width == GALVO_BDF_24_BIT;
  gint32 top = galvo_edf_largest_count(layout->width);
  guint n_signals = signals->len + 1;
  gsize size = (gsize)GALVO_EDF_BLOCK_BYTES * (n_signals + 1);
  GString *out = g_string_new(wide ? "\377BIOSEMI" : "0       ");
  g_autofree char *record_s = format_number((double)record_us / 1e6);

  galvo_edf_append_identity(out, layout->header);
  g_string_append_printf(out, "%-8zu%-44s%-8d%-8s%-4u", size, wide ? "BDF+C" : "EDF+C", 0, record_s,
                         n_signals);
  g_string_append_printf(out, "%*s", (int)(size - out->len), "");

  for (guint i = 0; i < signals->len; i++) {
    GalvoSignal signal = g_array_index(signals, GalvoSignal, i);
    g_autofree char *label = galvo_edf_fit_label(signal.label);
    signal.label = label;
    if (signal.is_trigger)
      signal = (GalvoSignal){.label = signal.label,
                             .unit = "Boolean",
                             .physical_min = -top - 1,
                             .physical_max = top,
                             .digital_min = -top - 1,
                             .digital_max = top,
                             .transducer = GALVO_EDF_TRIGGER_TRANSDUCER};
    put_signal(out, i, n_signals, &signal, samples_per_record[i]);
  }

  GalvoSignal notes = {.label = wide ? "BDF Annotations" : "EDF Annotations",
                       .physical_min = -1,
                       .physical_max = 1,
                       .digital_min = -top - 1,
                       .digital_max = top};
  put_signal(out, signals->len, n_signals, &notes, note_samples);
  put(out, GALVO_EDF_RESERVED, signals->len, n_signals, GALVO_EDF_OWN);
  return out;
}
