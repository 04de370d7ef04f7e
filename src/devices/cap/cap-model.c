#include "devices/cap/cap-model.h"

#include <math.h>

#define ALPHA_HZ 10.0
#define LOOSE_MAINS_UV 400.0
#define BACKGROUND_STEP_UV 8.0
#define BACKGROUND_MEMORY 0.95
/* A second-order loop is stable only below its full scale. */
#define MODULATOR_LIMIT 0.9

/* Levels are parts of the full scale. */
typedef struct {
  double tone, mains;
  double background, background_slope;
  double first_integral, second_integral;
} Channel;

struct GalvoCapModel {
  GalvoCapModelSettings settings;
  guint ticks_per_sample;
  guint64 tick;
  GRand *random;
  Channel channels[GALVO_CAP_MAX_CHANNELS];
};

GalvoCapModel *galvo_cap_model_new(const GalvoCapModelSettings *settings)
{
  GalvoCapModel *model = g_new0(GalvoCapModel, 1);

  model->settings = *settings;
  model->ticks_per_sample = settings->form == GALVO_CAP_BITSTREAM ? GALVO_CAP_TICKS_PER_SAMPLE : 1;
  model->random = g_rand_new_with_seed(settings->seed);
  for (guint i = 0; i < GALVO_CAP_MAX_CHANNELS; i++) {
    double tone_uv =
        settings->sine_hz > 0 ? settings->sine_uv : g_rand_double_range(model->random, 5, 40);

    model->channels[i].tone = tone_uv / settings->full_scale_uv;
    model->channels[i].mains = settings->loose[i] ? LOOSE_MAINS_UV / settings->full_scale_uv : 0;
  }
  return model;
}

void galvo_cap_model_free(GalvoCapModel *model)
{
  g_rand_free(model->random);
  g_free(model);
}

static void wander(GalvoCapModel *model)
{
  for (guint i = 0; i < model->settings.n_chips * GALVO_CAP_CHIP_CHANNELS; i++) {
    Channel *channel = &model->channels[i];
    double step = g_rand_double_range(model->random, -1, 1) * BACKGROUND_STEP_UV /
                  model->settings.full_scale_uv;

    channel->background_slope =
        (step - (1 - BACKGROUND_MEMORY) * channel->background) / model->ticks_per_sample;
  }
}

static guint modulate(Channel *channel, double input)
{
  guint bit = channel->second_integral >= 0;
  double fed_back = 2.0 * bit - 1;

  channel->first_integral += CLAMP(input, -MODULATOR_LIMIT, MODULATOR_LIMIT) - fed_back;
  channel->second_integral += channel->first_integral - fed_back;
  return bit;
}

static guint to_offset_binary(double input, guint bits)
{
  double half = 1 << (bits - 1);
  double word = round(half * (1 + input));

  return (guint)CLAMP(word, 0, 2 * half - 1);
}

static guint8 *put_word(guint8 *at, guint word)
{
  at[0] = word & 0xFF;
  at[1] = (guint8)(word >> 8);
  return at + 2;
}

static guint8 *run_tick(GalvoCapModel *model, guint8 *at)
{
  const GalvoCapModelSettings *settings = &model->settings;
  double angle_per_hz = G_PI * (double)model->tick / (settings->band_hz * model->ticks_per_sample);
  double tone = sin(angle_per_hz * (settings->sine_hz > 0 ? settings->sine_hz : ALPHA_HZ));
  double mains = sin(angle_per_hz * settings->mains_hz);
  Channel *channel = model->channels;

  for (guint chip = 0; chip < settings->n_chips; chip++) {
    guint bits = 0;

    *at++ = settings->form;
    *at++ = (guint8)(chip << 4 | model->tick % GALVO_CAP_TICK_CYCLE);
    for (guint i = 0; i < GALVO_CAP_CHIP_CHANNELS; i++, channel++) {
      double input = channel->tone * tone + channel->mains * mains + channel->background;

      channel->background += channel->background_slope;
      if (settings->form == GALVO_CAP_BITSTREAM)
        bits |= modulate(channel, input) << i;
      else
        at = put_word(at, to_offset_binary(input, settings->form == GALVO_CAP_WORDS_12 ? 12 : 16));
    }
    if (settings->form == GALVO_CAP_BITSTREAM)
      at = put_word(at, bits);
  }
  model->tick++;
  return at;
}

void galvo_cap_model_run(GalvoCapModel *model, gsize n_samples, GByteArray *stream)
{
  gsize start = stream->len;
  gsize tick_size = model->settings.n_chips * galvo_cap_packet_size(model->settings.form);

  g_byte_array_set_size(stream, (guint)(start + n_samples * model->ticks_per_sample * tick_size));

  guint8 *at = stream->data + start;
  for (gsize sample = 0; sample < n_samples; sample++) {
    if (model->settings.sine_hz <= 0)
      wander(model);
    for (guint i = 0; i < model->ticks_per_sample; i++)
      at = run_tick(model, at);
  }
}
