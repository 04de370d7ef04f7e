/* Filter design: analogue prototypes through the bilinear transform, warped so that the named
 * frequency is exact at any rate. */
#include "signal/filter.h"

#include <complex.h>
#include <math.h>

/* Between the notch's -3 dB points, over its centre. Mains wanders by a few tenths of a percent,
 * and two sections this wide take 40 dB over all of that. */
#define NOTCH_WIDTH 0.085
#define SETTLED 1e-4

typedef enum {
  PASS_LOW,
  PASS_HIGH,
} Pass;

static gboolean can_add(const GalvoFilterDesign *design, double frequency_hz, guint n_sections)
{
  return frequency_hz > 0 && frequency_hz < design->rate_hz / 2 && n_sections > 0 &&
         design->n_sections + n_sections <= GALVO_FILTER_MAX_SECTIONS;
}

static double warp(const GalvoFilterDesign *design, double frequency_hz)
{
  return tan(G_PI * frequency_hz / design->rate_hz);
}

/* Appends (n2 s² + n0) / (s² + d1 s + d0). */
static void add_two_poles(GalvoFilterDesign *design, double n2, double n0, double d1, double d0)
{
  double scale = 1 / (1 + d1 + d0);

  design->sections[design->n_sections++] = (GalvoBiquad){
      .b0 = (n2 + n0) * scale,
      .b1 = 2 * (n0 - n2) * scale,
      .b2 = (n2 + n0) * scale,
      .a1 = 2 * (d0 - 1) * scale,
      .a2 = (1 - d1 + d0) * scale,
  };
}

static gboolean add_butterworth(GalvoFilterDesign *design, Pass pass, double corner_hz, guint poles)
{
  if (!can_add(design, corner_hz, (poles + 1) / 2))
    return FALSE;

  double w = warp(design, corner_hz);

  if (poles % 2 == 1) {
    double b0 = (pass == PASS_LOW ? w : 1) / (1 + w);

    design->sections[design->n_sections++] =
        (GalvoBiquad){.b0 = b0, .b1 = pass == PASS_LOW ? b0 : -b0, .a1 = (w - 1) / (1 + w)};
  }
  for (guint pair = 0; pair < poles / 2; pair++) {
    double damping = 2 * sin(G_PI * (2 * pair + 1) / (2 * poles));

    add_two_poles(design, pass == PASS_HIGH, pass == PASS_LOW ? w * w : 0, damping * w, w * w);
  }
  return TRUE;
}

gboolean galvo_filter_add_high_pass(GalvoFilterDesign *design, double corner_hz, guint poles)
{
  return add_butterworth(design, PASS_HIGH, corner_hz, poles);
}

gboolean galvo_filter_add_low_pass(GalvoFilterDesign *design, double corner_hz, guint poles)
{
  return add_butterworth(design, PASS_LOW, corner_hz, poles);
}

gboolean galvo_filter_add_notch(GalvoFilterDesign *design, double centre_hz)
{
  if (!can_add(design, centre_hz, 2))
    return FALSE;

  /* A two-pole Butterworth low-pass turned into a band-stop: its pole p becomes the two roots of
   * s² - (width / p) s + centre². */
  double centre = warp(design, centre_hz);
  double width = warp(design, NOTCH_WIDTH * centre_hz) * (1 + centre * centre);
  double complex half = width / (2 * cexp(I * 0.75 * G_PI));
  double complex spread = csqrt(half * half - centre * centre);
  const double complex poles[] = {half + spread, half - spread};

  for (gsize i = 0; i < G_N_ELEMENTS(poles); i++) {
    double square = creal(poles[i] * conj(poles[i]));

    add_two_poles(design, square / (centre * centre), square, -2 * creal(poles[i]), square);
  }
  return TRUE;
}

double galvo_filter_gain_at(const GalvoFilterDesign *design, double frequency_hz)
{
  double complex delay = cexp(-2 * I * G_PI * frequency_hz / design->rate_hz);
  double gain = 1;

  for (guint i = 0; i < design->n_sections; i++) {
    const GalvoBiquad *s = &design->sections[i];

    gain *=
        cabs(s->b0 + delay * (s->b1 + delay * s->b2)) / cabs(1 + delay * (s->a1 + delay * s->a2));
  }
  return gain;
}

double galvo_filter_count_settling_samples(const GalvoFilterDesign *design)
{
  double radius = 0;

  if (design->n_sections == 0)
    return 0;
  for (guint i = 0; i < design->n_sections; i++) {
    const GalvoBiquad *s = &design->sections[i];
    double complex spread = csqrt(s->a1 * s->a1 - 4 * s->a2);

    radius = fmax(radius, fmax(cabs(spread - s->a1), cabs(spread + s->a1)) / 2);
  }
  if (radius >= 1)
    return INFINITY;
  return ceil(log(SETTLED) / log(radius)) + 2 * design->n_sections;
}
