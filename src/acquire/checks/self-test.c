/* Running the self test: first every signal is measured, then each part is judged. */
#include "acquire/checks/self-test.h"

#include <glib/gi18n.h>
#include <math.h>

#include "acquire/checks/measures.h"
#include "acquire/checks/probe.h"
#include "acquire/checks/step-response.h"
#include "base/error.h"
#include "base/number.h"
#include "signal/filter.h"

static const double test_level_uv = 500;
static const double max_noise_uv = 2, max_zero_uv = 100;
static const double gain_tolerance = 0.05;
static const double min_notch_db = 40;
static const double max_band_loss = 0.15;

/* Each is NAN until it is measured. */
typedef struct {
  double zero_uv, noise_uv;
  double reference_gain;
  double mains_gain, middle_gain, slow_gain;
  double notch_db;
} Input;

typedef struct {
  GalvoProbe *probe;
  GalvoSource *source;
  double mains_hz;
  Input *inputs;
  GalvoSelfTest *result;
} Bench;

const char *galvo_self_test_why_not(GalvoSource *source)
{
  static const GalvoTestKind kinds[] = {GALVO_TEST_SINE, GALVO_TEST_STEP, GALVO_TEST_REFERENCE};

  for (guint i = 0; i < G_N_ELEMENTS(kinds); i++)
    if (galvo_source_why_not(source, kinds[i]) == NULL)
      return NULL;
  return galvo_source_why_not(source, GALVO_TEST_ZERO);
}

static gboolean can_make(const Bench *bench, GalvoTestKind kind)
{
  return galvo_source_why_not(bench->source, kind) == NULL;
}

static GalvoBlock *apply(Bench *bench, GalvoTestSignal *test, double seconds, GError **error)
{
  GalvoProbe *probe = bench->probe;

  if (!galvo_probe_switch(probe, test, error))
    return NULL;
  probe->next_sample += (gint64)(0.25 * probe->rate_hz);
  if (test->kind == GALVO_TEST_STEP)
    seconds = galvo_step_length_s(test->frequency_hz);

  g_autoptr(GalvoBlock) block = galvo_probe_read(probe, 0, probe->n_inputs, seconds, error);
  return block != NULL && galvo_probe_require_whole(block, error) ? g_steal_pointer(&block) : NULL;
}

static gboolean measure_zero(Bench *bench, GError **error)
{
  if (!can_make(bench, GALVO_TEST_ZERO))
    return TRUE;

  g_autoptr(GalvoBlock) block = apply(bench, &(GalvoTestSignal){GALVO_TEST_ZERO}, 0.4, error);
  for (guint row = 0; block != NULL && row < block->n_rows; row++) {
    bench->inputs[row].zero_uv = galvo_mean_of(block->rows[row], block->capacity);
    bench->inputs[row].noise_uv = galvo_deviation_of(block->rows[row], block->capacity);
  }
  return block != NULL;
}

static gboolean measure_reference(Bench *bench, GError **error)
{
  GalvoTestSignal test = {.kind = GALVO_TEST_REFERENCE, .amplitude_uv = test_level_uv};

  if (!can_make(bench, test.kind))
    return TRUE;

  g_autoptr(GalvoBlock) block = apply(bench, &test, 0.2, error);
  for (guint row = 0; block != NULL && row < block->n_rows; row++) {
    Input *input = &bench->inputs[row];
    double level_uv = galvo_mean_of(block->rows[row], block->capacity);

    input->reference_gain =
        (level_uv - (isnan(input->zero_uv) ? 0 : input->zero_uv)) / test.amplitude_uv;
  }
  return block != NULL;
}

/* What is left of the tone in the last part of @block, once the notch has settled. */
static void measure_notch(Bench *bench, GalvoBlock *block, const GalvoTestSignal *test)
{
  double rate_hz = bench->probe->rate_hz;
  GalvoFilterDesign design = {.rate_hz = rate_hz};
  gsize count = block->capacity / 4;

  galvo_filter_add_notch(&design, bench->mains_hz);
  g_autoptr(GalvoFilterBank) bank = galvo_filter_bank_new(&design, 1);
  for (guint row = 0; row < block->n_rows; row++) {
    galvo_filter_bank_reset(bank);
    galvo_filter_bank_run(bank, &block->rows[row], block->capacity);

    double left_uv = cabs(galvo_phasor_measure(block->rows[row] + block->capacity - count, count,
                                               rate_hz, test->frequency_hz));
    bench->inputs[row].notch_db = 20 * log10(test->amplitude_uv / fmax(left_uv, 1e-3));
  }
}

/* Sets the double at @member of each Input. */
static gboolean measure_sine(Bench *bench, double frequency_hz, gsize member, GError **error)
{
  GalvoTestSignal test = {GALVO_TEST_SINE, .frequency_hz = frequency_hz,
                          .amplitude_uv = test_level_uv};
  gboolean is_mains = frequency_hz == bench->mains_hz;
  g_autoptr(GalvoBlock) block =
      apply(bench, &test, is_mains ? 1.2 : 0.1 + 1.4 / frequency_hz, error);

  if (block == NULL)
    return FALSE;

  g_autofree double *gains = galvo_probe_measure_gains(bench->probe, block, &test);
  for (guint row = 0; row < block->n_rows; row++)
    G_STRUCT_MEMBER(double, &bench->inputs[row], member) = gains[row];
  if (is_mains)
    measure_notch(bench, block, &test);
  return TRUE;
}

static gboolean measure_mains(Bench *bench, GError **error)
{
  return !can_make(bench, GALVO_TEST_SINE) || bench->mains_hz > 0.45 * bench->probe->rate_hz ||
         measure_sine(bench, bench->mains_hz, G_STRUCT_OFFSET(Input, mains_gain), error);
}

static gboolean measure_band(Bench *bench, GError **error)
{
  return !can_make(bench, GALVO_TEST_SINE) ||
         (measure_sine(bench, 10, G_STRUCT_OFFSET(Input, middle_gain), error) &&
          measure_sine(bench, 2, G_STRUCT_OFFSET(Input, slow_gain), error));
}

/* An amplifier that makes no sine can still show its gain with a step. */
static gboolean measure_step(Bench *bench, GError **error)
{
  GalvoTestSignal test = {GALVO_TEST_STEP, .frequency_hz = 2, .amplitude_uv = test_level_uv};

  if (can_make(bench, GALVO_TEST_SINE) || !can_make(bench, GALVO_TEST_STEP))
    return TRUE;

  g_autoptr(GalvoBlock) block = apply(bench, &test, 0, error);
  if (block == NULL)
    return FALSE;

  GalvoStepEdges edges = galvo_step_find_edges(block, bench->probe->rate_hz, test.frequency_hz);
  for (guint row = 0; row < block->n_rows; row++)
    bench->inputs[row].middle_gain =
        galvo_step_measure(block->rows[row], &edges, INFINITY).height / test.amplitude_uv;
  return TRUE;
}

static GalvoTestedChannel judge_input(const Input *input)
{
  GalvoTestedChannel channel = {.noise_uv = input->noise_uv};
  gboolean alive = fabs(input->middle_gain) > 0.1;

  channel.failed[GALVO_PART_ZERO] =
      input->noise_uv > max_noise_uv || fabs(input->zero_uv) > max_zero_uv;
  channel.failed[GALVO_PART_NOTCH] = input->notch_db < min_notch_db;
  channel.failed[GALVO_PART_PASS_BAND] =
      alive && (fabs(input->mains_gain / input->middle_gain - 1) > max_band_loss ||
                fabs(input->slow_gain / input->middle_gain - 1) > max_band_loss);

  /* A gain that is right at 10 Hz and low at the mains frequency is the band's fault. */
  gboolean by_mains = fabs(input->mains_gain / input->middle_gain - 1) < 0.01;
  double gain = by_mains ? input->mains_gain : input->middle_gain;
  channel.failed[GALVO_PART_GAIN] = fabs(gain - 1) > gain_tolerance;
  channel.scale = alive ? 1 / gain : NAN;
  return channel;
}

static void conclude(Bench *bench, GalvoPart part, GalvoOutcome outcome, const char *detail)
{
  bench->result->outcomes[part] = outcome;
  bench->result->details[part] = g_strdup(detail);
}

/* For a part that each channel passes or fails. @why_not is NULL if it was tested. */
static void conclude_by_channel(Bench *bench, GalvoPart part, const char *why_not,
                                const char *passed)
{
  g_autoptr(GPtrArray) failed = g_ptr_array_new();

  for (guint i = 0; i < bench->result->channels->len; i++) {
    GalvoTestedChannel *channel = &g_array_index(bench->result->channels, GalvoTestedChannel, i);

    if (channel->failed[part])
      g_ptr_array_add(failed, channel->name);
  }

  g_autofree char *names = galvo_names_join(failed, 8);
  if (why_not != NULL)
    conclude(bench, part, GALVO_OUTCOME_NOT_TESTED, why_not);
  else if (failed->len > 0)
    conclude(bench, part, GALVO_OUTCOME_FAILED, names);
  else
    conclude(bench, part, GALVO_OUTCOME_PASSED, passed);
}

/* All inputs share the reference, so the middle one speaks for it and not for a poor gain. */
static void conclude_reference(Bench *bench)
{
  const char *why_not = galvo_source_why_not(bench->source, GALVO_TEST_REFERENCE);
  g_autofree double *gains = g_new0(double, bench->probe->n_inputs);

  for (guint row = 0; row < bench->probe->n_inputs; row++) {
    const Input *input = &bench->inputs[row];

    gains[row] = input->reference_gain / (isnan(input->middle_gain) ? 1 : input->middle_gain);
  }

  double gain = galvo_median_of(gains, bench->probe->n_inputs);
  g_autofree char *percent = galvo_number_show(100 * gain, 1);
  g_autofree char *detail = g_strdup_printf(_("%s %% of its nominal level"), percent);

  if (why_not != NULL)
    conclude(bench, GALVO_PART_REFERENCE, GALVO_OUTCOME_NOT_TESTED, why_not);
  else
    conclude(bench, GALVO_PART_REFERENCE,
             fabs(gain - 1) <= gain_tolerance ? GALVO_OUTCOME_PASSED : GALVO_OUTCOME_FAILED,
             detail);
}

static void judge(Bench *bench)
{
  GalvoHealth battery = galvo_acquisition_get_status(bench->probe->acquisition).source.battery;
  const char *no_sine = galvo_source_why_not(bench->source, GALVO_TEST_SINE);
  const char *no_notch = no_sine == NULL && isnan(bench->inputs[0].notch_db)
                             ? _("The sampling rate is too low for the mains frequency.")
                             : no_sine;

  for (guint row = 0; row < bench->probe->n_inputs; row++) {
    GalvoTestedChannel channel = judge_input(&bench->inputs[row]);

    g_strlcpy(channel.name, galvo_probe_get_name(bench->probe, row), sizeof channel.name);
    g_array_append_val(bench->result->channels, channel);
  }

  if (battery == GALVO_HEALTH_UNKNOWN)
    conclude(bench, GALVO_PART_BATTERY, GALVO_OUTCOME_NOT_TESTED,
             _("This source does not report a battery."));
  else if (battery == GALVO_HEALTH_GOOD)
    conclude(bench, GALVO_PART_BATTERY, GALVO_OUTCOME_PASSED, _("charged"));
  else
    conclude(bench, GALVO_PART_BATTERY, GALVO_OUTCOME_FAILED, _("low; charge or replace it"));
  conclude_by_channel(bench, GALVO_PART_ZERO, galvo_source_why_not(bench->source, GALVO_TEST_ZERO),
                      _("noise under 2 µV RMS"));
  conclude_reference(bench);
  conclude_by_channel(bench, GALVO_PART_GAIN, can_make(bench, GALVO_TEST_STEP) ? NULL : no_sine,
                      _("within 5 percent"));
  conclude_by_channel(bench, GALVO_PART_NOTCH, no_notch, _("40 dB or more"));
  conclude_by_channel(bench, GALVO_PART_PASS_BAND, no_sine, _("even from 2 Hz up"));
}

GalvoSelfTest *galvo_check_self_test(GalvoAcquisition *acquisition, double mains_hz,
                                     GalvoProgress *progress, GError **error)
{
  static gboolean (*const steps[])(Bench *, GError **) = {
      measure_zero, measure_reference, measure_mains, measure_band, measure_step,
  };
  GalvoSource *source = galvo_acquisition_get_source(acquisition);
  const char *reason = galvo_self_test_why_not(source);

  if (reason != NULL) {
    galvo_fail(error, GALVO_ERROR_UNSUPPORTED, "%s: %s", galvo_source_get_info(source)->name,
               reason);
    return NULL;
  }

  g_autoptr(GalvoProbe) probe = galvo_probe_new(acquisition, GALVO_TEST_NONE, progress, error);
  if (probe == NULL)
    return NULL;

  g_autofree Input *inputs = g_new(Input, probe->n_inputs);
  Bench bench = {probe, source, mains_hz, inputs};

  for (guint row = 0; row < probe->n_inputs; row++)
    inputs[row] = (Input){NAN, NAN, NAN, NAN, NAN, NAN, NAN};
  for (guint i = 0, n_steps = G_N_ELEMENTS(steps); i < n_steps; i++)
    if (!galvo_progress_step(progress, (double)i / n_steps, error) || !steps[i](&bench, error))
      return NULL;

  bench.result = galvo_self_test_new();
  bench.result->simulated = galvo_source_get_info(source)->simulated;
  judge(&bench);
  return bench.result;
}
