/* The simulator's raw materials: seeded noise and sines, cheap enough to take for every sample. */
#pragma once

#include <glib.h>
#include <math.h>

/* The state of one stream of random numbers. Streams of one @seed are independent. */
static inline guint32 galvo_sim_seed(guint32 seed, guint32 stream)
{
  guint64 mixed = (((guint64)seed << 32) | stream) + 0x9e3779b97f4a7c15U;

  mixed = (mixed ^ (mixed >> 30)) * 0xbf58476d1ce4e5b9U;
  mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111ebU;
  return (guint32)(mixed >> 32) | 1U;
}

/* Xorshift needs no multiplication, so a loop over electrodes becomes vector code. */
static inline guint32 galvo_sim_random(guint32 *state)
{
  guint32 bits = *state;

  bits ^= bits << 13;
  bits ^= bits >> 17;
  bits ^= bits << 5;
  *state = bits;
  return bits;
}

static inline double galvo_sim_between(guint32 *state, double low, double high)
{
  return low + (high - low) * galvo_sim_random(state) / 4294967296.0;
}

/* White noise with a variance of 1. */
static inline float galvo_sim_noise(guint32 *state)
{
  guint32 bits = galvo_sim_random(state);

  return (float)((gint32)(bits >> 16) - (gint32)(bits & 0xffffU)) * (2.4494897F / 65536);
}

/* The k of the one-pole low-pass `y += k * (x - y)`. */
static inline double galvo_sim_pole(double corner_hz, double rate_hz)
{
  return -expm1(-2 * G_PI * corner_hz / rate_hz);
}

/* What makes white noise keep its variance through that low-pass. */
static inline double galvo_sim_pole_makeup(double k)
{
  return sqrt((2 - k) / k);
}

/* A point that circles the origin; @im is the sine. */
typedef struct {
  double re, im;
  double step_re, step_im;
} GalvoSimRotor;

static inline GalvoSimRotor galvo_sim_rotor(double frequency_hz, double rate_hz)
{
  double angle = 2 * G_PI * frequency_hz / rate_hz;

  return (GalvoSimRotor){1, 0, cos(angle), sin(angle)};
}

/* Gives the sine and moves on by one sample. */
static inline double galvo_sim_rotor_next(GalvoSimRotor *rotor)
{
  double sine = rotor->im;

  rotor->im = rotor->re * rotor->step_im + sine * rotor->step_re;
  rotor->re = rotor->re * rotor->step_re - sine * rotor->step_im;
  return sine;
}
