#include "devices/sim/sim-artefact.h"

#include <math.h>

double galvo_wave_at(const GalvoWave *wave, double time_s)
{
  double sum = 0;

  for (guint i = 0; time_s >= 0 && i < wave->n_terms; i++)
    sum += wave->sizes[i] * exp(-time_s / wave->time_constants_s[i]);
  return sum;
}

static void add_term(GalvoWave *wave, double size, double time_constant_s)
{
  guint at = 0;

  while (at < wave->n_terms && wave->time_constants_s[at] != time_constant_s)
    at++;
  g_assert(at < GALVO_WAVE_MAX_TERMS);
  wave->n_terms = MAX(wave->n_terms, at + 1);
  wave->time_constants_s[at] = time_constant_s;
  wave->sizes[at] += size;
}

void galvo_wave_add(GalvoWave *sum, const GalvoWave *wave, double weight)
{
  for (guint i = 0; i < wave->n_terms; i++)
    add_term(sum, weight * wave->sizes[i], wave->time_constants_s[i]);
}

GalvoWave galvo_wave_low_pass(const GalvoWave *wave, double time_constant_s)
{
  GalvoWave out = {0};

  if (time_constant_s == 0)
    return *wave;
  /* A double pole is no exponential, but two close ones are as good. */
  for (guint i = 0; i < wave->n_terms; i++)
    if (fabs(time_constant_s / wave->time_constants_s[i] - 1) < 1e-4)
      time_constant_s *= 1.001;
  for (guint i = 0; i < wave->n_terms; i++) {
    double size = wave->sizes[i] / (1 - time_constant_s / wave->time_constants_s[i]);

    add_term(&out, size, wave->time_constants_s[i]);
    add_term(&out, -size, time_constant_s);
  }
  return out;
}

const char *galvo_artefact_part_get_name(GalvoArtefactPart part)
{
  static const char *const names[] = {"differential-direct", "differential-escape", "common-direct",
                                      "common-escape"};

  return names[part];
}

GalvoArtefactModel galvo_artefact_model_make(double rate_hz)
{
  return (GalvoArtefactModel){
      .rise_us = 3,
      .stimulator_ohms = 2000,
      .stray_pf = 5,
      .differential_direct_ohms = 0.6,
      .differential_escape_ohms = 5,
      .common_direct_ohms = 1,
      .earth_ohms = 150,
      .electrode_ohms = {1000, 1500},
      .cable_pf = 65,
      .input_mohms = 100,
      .screen_gain = 1,
      .inherent_rejection = 1e6,
      .band_hz = fmin(10000, 0.2 * rate_hz),
  };
}

static GalvoWave get_edge(const GalvoArtefactModel *model, double height)
{
  return galvo_wave_low_pass(&(GalvoWave){1, {height}, {INFINITY}}, model->rise_us * 1e-6);
}

/* The stimulator's voltage charges its stray capacitance through the body and the earth electrode.
 * This is that current, through a transfer impedance of @ohms. */
static GalvoWave get_escape(const GalvoArtefactModel *model, double ohms)
{
  GalvoWave escape = get_edge(model, ohms);
  GalvoWave charge = galvo_wave_low_pass(&escape, model->stimulator_ohms * model->stray_pf * 1e-12);

  galvo_wave_add(&escape, &charge, -1);
  return escape;
}

static GalvoWave get_body_voltage(const GalvoArtefactModel *model, GalvoArtefactPart part)
{
  if (part == GALVO_PART_DIFFERENTIAL_DIRECT)
    return get_edge(model, model->differential_direct_ohms);
  if (part == GALVO_PART_DIFFERENTIAL_ESCAPE)
    return get_escape(model, model->differential_escape_ohms);
  if (part == GALVO_PART_COMMON_DIRECT)
    return get_edge(model, model->common_direct_ohms);

  GalvoWave escape = get_escape(model, model->earth_ohms);
  return galvo_wave_low_pass(&escape, model->earth_ohms * model->earth_nf * 1e-9);
}

/* Each electrode and its input form a divider, and unequal dividers make a difference. */
static GalvoWave convert_common(const GalvoArtefactModel *model, const GalvoWave *common)
{
  GalvoWave difference = {0};

  for (guint i = 0; i < 2; i++) {
    double ohms = model->electrode_ohms[i] / model->screen_gain;
    double share = 1 / (1 + ohms / (model->input_mohms * 1e6));
    GalvoWave input = galvo_wave_low_pass(common, share * ohms * model->cable_pf * 1e-12);

    galvo_wave_add(&difference, &input, i == 0 ? share : -share);
  }
  galvo_wave_add(&difference, common, 1 / model->inherent_rejection);
  return difference;
}

static GalvoWave amplify(const GalvoArtefactModel *model, const GalvoWave *wave)
{
  return galvo_wave_low_pass(wave, 1 / (2 * G_PI * model->band_hz));
}

GalvoWave galvo_artefact_model_get_step(const GalvoArtefactModel *model, GalvoArtefactPart part)
{
  GalvoWave wave = get_body_voltage(model, part);

  if (part == GALVO_PART_COMMON_DIRECT || part == GALVO_PART_COMMON_ESCAPE)
    wave = convert_common(model, &wave);
  return amplify(model, &wave);
}

GalvoWave galvo_artefact_model_get_common(const GalvoArtefactModel *model, GalvoArtefactPart part)
{
  GalvoWave wave = get_body_voltage(model, part);

  return amplify(model, &wave);
}

double galvo_artefact_model_get_step_rejection(const GalvoArtefactModel *model)
{
  GalvoWave step = galvo_artefact_model_get_step(model, GALVO_PART_COMMON_DIRECT);
  double peak = 0;

  /* From a nanosecond to a second, in steps of 2%. */
  for (int i = 0; i < 1050; i++)
    peak = fmax(peak, fabs(galvo_wave_at(&step, 1e-9 * pow(1.02, i))));
  return model->common_direct_ohms / peak;
}
