/* Measuring a calibration, and the montages that show one. */
#include "acquire/checks/calibration.h"

#include <glib/gi18n.h>
#include <math.h>

#include "acquire/checks/measures.h"
#include "acquire/checks/probe.h"
#include "acquire/checks/step-response.h"
#include "signal/filter.h"

static const double gain_tolerance = 0.05;
static const double time_constant_tolerance = 0.1;
static const double longest_time_constant_s = 20;

/* A channel while it is measured. */
typedef struct {
  GalvoCalibratedChannel result;
  guint row;
  double gain_error;
  double extra_decay_per_s; /* beyond that of its filter */
  double decay_error_per_s;
} Channel;

GalvoTestSignal galvo_calibration_signal(GalvoTestKind kind, double amplitude_uv)
{
  return (GalvoTestSignal){
      .kind = kind,
      .frequency_hz = kind == GALVO_TEST_STEP ? 0.5 : 10,
      .amplitude_uv = amplitude_uv,
  };
}

static void add_channel(GArray *channels, const GalvoProbe *probe, guint row, guint number,
                        double time_constant_s)
{
  Channel channel = {{.number = number, .set_time_constant_s = time_constant_s}, row};

  g_strlcpy(channel.result.name, galvo_probe_get_name(probe, row), sizeof channel.result.name);
  g_array_append_val(channels, channel);
}

/* The montage's channels, and then the inputs that those leave untested. */
static GArray *list_channels(const GalvoProbe *probe, const GalvoView *view)
{
  const GalvoInputs *inputs = galvo_recording_get_inputs(probe->recording);
  double master_s = view->controls.lff_hz > 0 ? 1 / (2 * G_PI * view->controls.lff_hz) : INFINITY;
  GArray *channels = g_array_new(FALSE, TRUE, sizeof(Channel));
  g_autofree gboolean *listed = g_new0(gboolean, probe->n_inputs);

  for (guint i = 0; i < view->montage->channels->len; i++) {
    const GalvoChannel *channel = &g_array_index(view->montage->channels, GalvoChannel, i);
    int input = channel->grid1.kind == GALVO_GRID_ELECTRODE
                    ? galvo_inputs_find(inputs, channel->grid1.electrode)
                    : -1;

    for (guint row = 0; row < probe->n_inputs; row++) {
      if ((int)probe->inputs[row] != input)
        continue;
      add_channel(channels, probe, row, i + 1,
                  channel->time_constant_s > 0 ? channel->time_constant_s : master_s);
      listed[row] = TRUE;
    }
  }
  for (guint row = 0; row < probe->n_inputs; row++)
    if (!listed[row])
      add_channel(channels, probe, row, 0, master_s);
  return channels;
}

static void measure_step(Channel *channel, const GalvoBlock *block, const GalvoStepEdges *edges,
                         double height_uv)
{
  double set_s = channel->result.set_time_constant_s;
  GalvoFilterDesign design = {.rate_hz = edges->rate_hz};
  g_autofree double *samples =
      g_memdup2(block->rows[channel->row], block->capacity * sizeof(double));

  galvo_filter_add_high_pass(&design, 1 / (2 * G_PI * set_s), 1);
  g_autoptr(GalvoFilterBank) bank = galvo_filter_bank_new(&design, 1);
  galvo_filter_bank_run(bank, &samples, block->capacity);

  GalvoStep step = galvo_step_measure(samples, edges, set_s);
  channel->result.gain = step.height / height_uv;
  channel->gain_error = step.height_error / height_uv;
  channel->result.time_constant_s =
      step.decay_per_s < 1 / longest_time_constant_s ? INFINITY : 1 / step.decay_per_s;
  channel->extra_decay_per_s = step.decay_per_s - 1 / set_s;
  channel->decay_error_per_s = step.decay_error_per_s;
}

/* An amplifier may be AC-coupled by design, so a decay strays from that of the other channels. */
static void flag_time_constants(GArray *channels)
{
  g_autofree double *extras = g_new0(double, channels->len);

  for (guint i = 0; i < channels->len; i++)
    extras[i] = g_array_index(channels, Channel, i).extra_decay_per_s;

  double usual = galvo_median_of(extras, channels->len);
  for (guint i = 0; i < channels->len; i++) {
    Channel *channel = &g_array_index(channels, Channel, i);
    double expected = 1 / channel->result.set_time_constant_s + usual;
    double allowed = time_constant_tolerance * fmax(expected, 0.5) + 3 * channel->decay_error_per_s;

    channel->result.time_constant_strays = fabs(extras[i] - usual) > allowed;
  }
}

static void measure_steps(GArray *channels, const GalvoProbe *probe, const GalvoBlock *block,
                          const GalvoTestSignal *signal)
{
  GalvoStepEdges edges = galvo_step_find_edges(block, probe->rate_hz, signal->frequency_hz);

  for (guint i = 0; i < channels->len; i++)
    measure_step(&g_array_index(channels, Channel, i), block, &edges, signal->amplitude_uv);
  flag_time_constants(channels);
}

static void measure_sines(GArray *channels, const GalvoProbe *probe, const GalvoBlock *block,
                          const GalvoTestSignal *signal)
{
  g_autofree double *gains = galvo_probe_measure_gains(probe, block, signal);

  for (guint i = 0; i < channels->len; i++) {
    Channel *channel = &g_array_index(channels, Channel, i);

    channel->result.gain = gains[channel->row];
    channel->result.time_constant_s = NAN;
  }
}

GalvoCalibration *galvo_check_calibration(GalvoAcquisition *acquisition,
                                          const GalvoTestSignal *signal, const GalvoView *view,
                                          GalvoProgress *progress, GError **error)
{
  g_autoptr(GalvoProbe) probe = galvo_probe_new(acquisition, signal->kind, progress, error);
  gboolean is_step = signal->kind == GALVO_TEST_STEP;

  if (probe == NULL)
    return NULL;
  probe->next_sample += (gint64)ceil(signal->settle_s * probe->rate_hz);

  double length_s = is_step ? galvo_step_length_s(signal->frequency_hz) : 2;
  g_autoptr(GalvoBlock) block = galvo_probe_read(probe, 0, probe->n_inputs, length_s, error);
  if (block == NULL || !galvo_probe_require_whole(block, error))
    return NULL;

  g_autoptr(GArray) channels = list_channels(probe, view);
  (is_step ? measure_steps : measure_sines)(channels, probe, block, signal);

  GalvoCalibration *calibration = g_new0(GalvoCalibration, 1);
  calibration->simulated = galvo_recording_get_header(probe->recording)->simulated;
  calibration->signal = *signal;
  calibration->channels = g_array_new(FALSE, TRUE, sizeof(GalvoCalibratedChannel));
  for (guint i = 0; i < channels->len; i++) {
    Channel *channel = &g_array_index(channels, Channel, i);
    double allowed = gain_tolerance + fmin(3 * channel->gain_error, 0.2);

    channel->result.gain_strays = !(fabs(channel->result.gain - 1) <= allowed);
    g_array_append_val(calibration->channels, channel->result);
  }
  return calibration;
}

GalvoMontage *galvo_calibration_montage(const GalvoMontage *montage)
{
  GalvoMontage *shown = galvo_montage_copy(montage);

  g_free(shown->name);
  shown->name = g_strdup(_("Calibration"));
  for (guint i = 0; i < shown->channels->len; i++) {
    GalvoChannel *channel = &g_array_index(shown->channels, GalvoChannel, i);

    channel->grid2 = (GalvoGrid){GALVO_GRID_GROUND};
    channel->overrides = GALVO_OVERRIDE_NONE;
  }
  return shown;
}

GalvoMontage *galvo_bio_calibration_montage(const GalvoMontage *montage)
{
  GalvoMontage *shown = galvo_montage_copy(montage);

  g_free(shown->name);
  shown->name = g_strdup(_("Bio-calibration"));
  for (guint i = 0; i < shown->channels->len; i++) {
    GalvoChannel *channel = &g_array_index(shown->channels, GalvoChannel, i);

    *channel = (GalvoChannel){
        .grid1 = {GALVO_GRID_ELECTRODE, "Fp1"},
        .grid2 = {GALVO_GRID_ELECTRODE, "O2"},
        .multiplier = 1,
        .space_after = channel->space_after,
    };
  }
  return shown;
}

const char *galvo_bio_calibration_why_not(const GalvoInputs *inputs)
{
  if (galvo_inputs_find(inputs, "Fp1") >= 0 && galvo_inputs_find(inputs, "O2") >= 0)
    return NULL;
  return _("Bio-calibration needs the electrodes Fp1 and O2.");
}
