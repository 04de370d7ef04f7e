/* A model of the dry cap: a second-order sigma-delta modulator for each channel, and the chips'
 * framing. It lets anyone try Galvo's decoder, and shows builders what to send. */
#pragma once

#include "devices/cap/cap-framing.h"

enum {
  GALVO_CAP_MAX_CHANNELS = GALVO_CAP_MAX_CHIPS * GALVO_CAP_CHIP_CHANNELS
};

typedef struct {
  GalvoCapForm form;
  guint n_chips;
  double band_hz;
  double full_scale_uv;
  /* With @sine_hz above 0, every channel carries that sine alone. Otherwise each has an alpha
   * rhythm on a background of its own. */
  double sine_hz, sine_uv;
  gboolean loose[GALVO_CAP_MAX_CHANNELS]; /* these electrodes pick up the mains */
  double mains_hz;
  guint32 seed;
} GalvoCapModelSettings;

typedef struct GalvoCapModel GalvoCapModel;

GalvoCapModel *galvo_cap_model_new(const GalvoCapModelSettings *settings);
void galvo_cap_model_free(GalvoCapModel *model);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoCapModel, galvo_cap_model_free)

/* Appends what the cap sends in the time of @n_samples, of which there are twice the band a
 * second. */
void galvo_cap_model_run(GalvoCapModel *model, gsize n_samples, GByteArray *stream);
