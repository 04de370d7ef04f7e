/* Measuring impedance. */
#include "acquire/checks/impedance.h"

#include <glib/gi18n.h>
#include <math.h>

#include "acquire/checks/measures.h"
#include "acquire/checks/probe.h"
#include "base/error.h"
#include "base/program.h"

enum {
  GROUND_ROW = -1,
  N_TRIES = 3,
  N_WITNESSES = 7, /* other electrodes, which show the potential of the body itself */
};

static const double first_current_ua = 0.2;

/* Whole tenths of a second put both mains frequencies on the nulls of a window tuned to 30 Hz. A
 * weaker current needs longer to rise above the EEG. */
static double choose_window_s(const GalvoTestSignal *test, double rate_hz)
{
  double for_noise_s = fmin(0.1 * pow(first_current_ua / test->current_ua, 2.0 / 3), 2);
  double for_fit_s = fmax(3 / test->frequency_hz, 24 / rate_hz);

  return ceil(10 * fmax(for_noise_s, for_fit_s) - 1e-6) / 10;
}

static double complex measure_body(const GalvoProbe *probe, const GalvoBlock *block, int driven,
                                   double frequency_hz)
{
  double complex phasors[N_WITNESSES];
  guint n_used = 0;

  for (guint row = 0; row < block->n_rows && n_used < N_WITNESSES; row++)
    if ((int)row != driven &&
        !galvo_probe_is_clipped(probe, row, block->rows[row], block->capacity))
      phasors[n_used++] =
          galvo_phasor_measure(block->rows[row], block->capacity, probe->rate_hz, frequency_hz);
  return galvo_phasor_median(phasors, n_used);
}

static double work_out_ohms(const GalvoProbe *probe, const GalvoBlock *block, int row,
                            const GalvoTestSignal *test)
{
  if (row != GROUND_ROW && galvo_probe_is_clipped(probe, row, block->rows[row], block->capacity))
    return INFINITY;

  double complex body_uv = measure_body(probe, block, row, test->frequency_hz);
  double complex across_uv = body_uv;

  if (row != GROUND_ROW)
    across_uv = galvo_phasor_measure(block->rows[row], block->capacity, probe->rate_hz,
                                     test->frequency_hz) -
                (isnan(creal(body_uv)) ? 0 : body_uv);

  double ohms = cabs(across_uv) / test->current_ua - test->series_ohms;
  return ohms < 0 ? 0 : ohms;
}

/* A clipped reading is taken again with less current, and one that lost samples as it was. */
static gboolean measure_row(GalvoProbe *probe, int row, double *ohms, double *frequency_hz,
                            GError **error)
{
  double current_ua = first_current_ua;

  for (guint try = 0; try < N_TRIES; try++) {
    GalvoTestSignal test = {
        .kind = GALVO_TEST_IMPEDANCE,
        .input = row == GROUND_ROW ? GALVO_TEST_GROUND_INPUT : (int)probe->inputs[row],
        .frequency_hz = fmin(30, probe->rate_hz / 4),
        .current_ua = current_ua,
    };

    if (!galvo_probe_switch(probe, &test, error))
      return FALSE;

    g_autoptr(GalvoBlock) block =
        galvo_probe_read(probe, 0, probe->n_inputs, choose_window_s(&test, probe->rate_hz), error);
    if (block == NULL)
      return FALSE;

    *ohms = work_out_ohms(probe, block, row, &test);
    *frequency_hz = test.frequency_hz;
    if (isfinite(*ohms) || (isinf(*ohms) && test.current_ua != current_ua))
      break;
    if (isinf(*ohms) || row == GROUND_ROW)
      current_ua /= 5;
  }
  return TRUE;
}

/* The rows to measure, as int. */
static GArray *choose_rows(const GalvoProbe *probe, const char *const *names, GError **error)
{
  g_autoptr(GArray) rows = g_array_new(FALSE, FALSE, sizeof(int));

  for (int row = GROUND_ROW; names == NULL && row < (int)probe->n_inputs; row++)
    g_array_append_val(rows, row);

  for (guint i = 0; names != NULL && names[i] != NULL; i++) {
    int input = galvo_inputs_find(galvo_recording_get_inputs(probe->recording), names[i]);
    int row = (int)probe->n_inputs - 1;

    while (row != GROUND_ROW && (int)probe->inputs[row] != input)
      row--;
    if (row == GROUND_ROW && g_ascii_strcasecmp(names[i], "GND") != 0) {
      galvo_fail(error, GALVO_ERROR_NOT_FOUND, _("The amplifier has no electrode “%s”"), names[i]);
      return NULL;
    }
    g_array_append_val(rows, row);
  }
  return g_steal_pointer(&rows);
}

GalvoImpedances *galvo_check_impedance(GalvoAcquisition *acquisition, const char *const *names,
                                       GalvoImpedanceListener *listener, GalvoProgress *progress,
                                       GError **error)
{
  g_autoptr(GalvoProbe) probe = galvo_probe_new(acquisition, GALVO_TEST_IMPEDANCE, progress, error);
  g_autoptr(GArray) rows = probe != NULL ? choose_rows(probe, names, error) : NULL;

  if (rows == NULL)
    return NULL;

  g_autoptr(GalvoImpedances) result = galvo_impedances_new();
  result->simulated = galvo_recording_get_header(probe->recording)->simulated;

  for (guint i = 0; i < rows->len; i++) {
    g_autoptr(GError) failure = NULL;
    int row = g_array_index(rows, int, i);
    GalvoImpedance reading = {"GND", NAN};

    if (!galvo_progress_step(progress, (double)i / rows->len, error))
      return NULL;
    if (row != GROUND_ROW)
      g_strlcpy(reading.name, galvo_probe_get_name(probe, (guint)row), sizeof reading.name);

    /* Many amplifiers cannot drive their ground, or their auxiliary inputs. */
    if (!measure_row(probe, row, &reading.ohms, &result->frequency_hz, &failure) &&
        (names != NULL || !g_error_matches(failure, GALVO_ERROR, GALVO_ERROR_UNSUPPORTED))) {
      g_propagate_error(error, g_steal_pointer(&failure));
      return NULL;
    }
    galvo_impedances_put(result, &reading);
    if (listener != NULL)
      listener->measured(listener, &reading);
  }
  return g_steal_pointer(&result);
}

double galvo_impedance_get_limit_ohms(void)
{
  g_autoptr(GSettings) settings = galvo_program_settings("checks");

  return g_settings_get_double(settings, "impedance-limit");
}
