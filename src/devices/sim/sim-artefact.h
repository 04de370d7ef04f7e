/* The stimulus artefact as a linear circuit. Its four parts are each a current times a transfer
 * impedance: the stimulus current or the current that escapes to earth, seen between the recording
 * electrodes or common to both. */
#pragma once

#include <glib.h>

enum {
  GALVO_WAVE_MAX_TERMS = 24
};

/* A sum of decaying exponentials that starts at time 0. */
typedef struct {
  guint n_terms;
  double sizes[GALVO_WAVE_MAX_TERMS];
  double time_constants_s[GALVO_WAVE_MAX_TERMS]; /* INFINITY for a steady level */
} GalvoWave;

double galvo_wave_at(const GalvoWave *wave, double time_s);

/* @sum += @weight * @wave */
void galvo_wave_add(GalvoWave *sum, const GalvoWave *wave, double weight);

/* Through one pole; a time constant of 0 changes nothing. */
GalvoWave galvo_wave_low_pass(const GalvoWave *wave, double time_constant_s);

typedef enum {
  GALVO_PART_DIFFERENTIAL_DIRECT,
  GALVO_PART_DIFFERENTIAL_ESCAPE,
  GALVO_PART_COMMON_DIRECT,
  GALVO_PART_COMMON_ESCAPE,
  GALVO_N_PARTS,
} GalvoArtefactPart;

/* Untranslated: "common-escape". */
const char *galvo_artefact_part_get_name(GalvoArtefactPart part);

typedef struct {
  double rise_us;         /* the time constant of the stimulus's edges */
  double stimulator_ohms; /* the load, across which the stimulator's voltage arises */
  double stray_pf;        /* from the stimulator to earth */
  double differential_direct_ohms, differential_escape_ohms, common_direct_ohms;
  double earth_ohms, earth_nf; /* the earth electrode: a resistance beside a capacitance */
  double electrode_ohms[2];
  double cable_pf;           /* from each input to earth */
  double input_mohms;        /* likewise */
  double screen_gain;        /* how many times driven screens lessen both of those; else 1 */
  double inherent_rejection; /* of the amplifier alone */
  double band_hz;            /* one pole */
} GalvoArtefactModel;

/* An ordinary set-up, with the band of an amplifier that samples at @rate_hz. */
GalvoArtefactModel galvo_artefact_model_make(double rate_hz);

/* Each is the response to a step of stimulus current, in µV for each µA. First what one part adds
 * to the difference of the two inputs; then the voltage that a common part gives the body. */
GalvoWave galvo_artefact_model_get_step(const GalvoArtefactModel *model, GalvoArtefactPart part);
GalvoWave galvo_artefact_model_get_common(const GalvoArtefactModel *model, GalvoArtefactPart part);

/* A common step over the peak output that it causes. */
double galvo_artefact_model_get_step_rejection(const GalvoArtefactModel *model);
