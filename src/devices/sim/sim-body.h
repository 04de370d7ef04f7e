/* The time courses of a resting adult's brain, eyes, heart and muscles, without their fields. */
#pragma once

#include "devices/sim/sim-signals.h"

/* Noise in a narrow band, which waxes and wanes by itself. Its variance is 1. */
typedef struct {
  GalvoSimRotor rotor;
  double drive;
  guint32 random;
} GalvoSimRhythm;

GalvoSimRhythm galvo_sim_rhythm(double centre_hz, double width_hz, double rate_hz, guint32 random);
double galvo_sim_rhythm_next(GalvoSimRhythm *rhythm);

enum {
  GALVO_SIM_BACKGROUND_POLES = 3
};

/* Noise whose power falls as 1/f through the EEG's band and faster above it. Its variance is
 * near 1. */
typedef struct {
  double levels[GALVO_SIM_BACKGROUND_POLES], poles[GALVO_SIM_BACKGROUND_POLES];
  double drives[GALVO_SIM_BACKGROUND_POLES];
  double smooth, smooth_pole;
  double drift, drift_pole;
  guint32 random;
} GalvoSimBackground;

GalvoSimBackground galvo_sim_background(double rate_hz, guint32 random);
double galvo_sim_background_next(GalvoSimBackground *background);

typedef enum {
  GALVO_SIM_EYES_ALTERNATE,
  GALVO_SIM_EYES_OPEN,
  GALVO_SIM_EYES_CLOSED,
} GalvoSimEyesPlan;

typedef struct {
  GalvoSimEyesPlan plan;
  gboolean open;
  double turn_s, blink_s, glance_s; /* when each happens next, or began */
  double blink_size, gaze_goal, lid;
  guint32 random;
  double openness;   /* 0-1, as the cortex follows it */
  double vertical;   /* 1 at the peak of a usual blink */
  double horizontal; /* 1 for a glance to the right */
} GalvoSimEyes;

GalvoSimEyes galvo_sim_eyes(GalvoSimEyesPlan plan, guint32 random);
void galvo_sim_eyes_advance(GalvoSimEyes *eyes, double now_s, double step_s);

typedef struct {
  double beat_s; /* the nearest R wave */
  guint32 random;
} GalvoSimHeart;

/* The ECG, 1 at the R wave. */
double galvo_sim_heart_at(GalvoSimHeart *heart, double now_s);

typedef struct {
  double start_s, length_s;
  guint32 random;
} GalvoSimBursts;

/* A muscle's effort, 0-1: a short burst now and then. */
double galvo_sim_bursts_at(GalvoSimBursts *bursts, double now_s);
