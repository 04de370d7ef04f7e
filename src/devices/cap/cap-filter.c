#include "devices/cap/cap-filter.h"

#include <math.h>
#include <string.h>

#include "devices/cap/cap-framing.h"

enum {
  COMB_ORDER = 3,
  TICKS_PER_ROW = 16, /* a row is one value from the comb for each channel */
  ROWS_PER_SAMPLE = GALVO_CAP_TICKS_PER_SAMPLE / TICKS_PER_ROW,
  COMB_GAIN = TICKS_PER_ROW * TICKS_PER_ROW * TICKS_PER_ROW,
  /* Row r is made of ticks 16 r - COMB_BEFORE to 16 r + COMB_AFTER. */
  COMB_BEFORE = 22,
  COMB_AFTER = 23,
  REACH = 40, /* the low-pass spans this many rows on either side */
  RING_ROWS = 128,
};

/* The low-pass is 6 dB down here, as a part of the cap's band. A second-order modulator at this
 * oversampling has only about 69 dB over the whole band, and most of its noise is at the top. */
#define CUTOFF_OF_BAND 0.8125
#define KAISER_BETA 5.65

/* 128-bit vectors, which every 64-bit processor has. */
typedef guint16 Sums __attribute__((vector_size(16), aligned(2)));
typedef float Floats __attribute__((vector_size(16), aligned(4), may_alias));

enum {
  SUM_LANES = sizeof(Sums) / sizeof(guint16),
  FLOAT_LANES = sizeof(Floats) / sizeof(float),
  MAX_CHANNELS = GALVO_CAP_MAX_CHIPS * GALVO_CAP_CHIP_CHANNELS,
  /* Rows of 1 KiB would all fall on the same few lines of the cache. */
  ROW_LENGTH = MAX_CHANNELS + 16,
};

/* The sums wrap around, which the differences undo. */
typedef struct {
  Sums integral[COMB_ORDER];
  Sums earlier[COMB_ORDER];
} Comb;

struct GalvoCapFilter {
  guint n_channels;
  float limit;
  float taps[REACH + 1]; /* from the centre outwards */
  Sums lanes_of_byte[256];
  gint64 tick;               /* the next one */
  gint64 first_row, end_row; /* those made wholly of ticks since the restart */
  Comb combs[MAX_CHANNELS / SUM_LANES];
  float rows[RING_ROWS][ROW_LENGTH];
};

static double bessel_i0(double x)
{
  double term = 1, sum = 1;

  for (int k = 1; k < 30; k++) {
    term *= x * x / (4.0 * k * k);
    sum += term;
  }
  return sum;
}

/* One tap of the ideal low-pass that also undoes the comb's droop. */
static double ideal_tap(int offset)
{
  const int n_steps = 256;
  double cutoff = CUTOFF_OF_BAND / (2 * ROWS_PER_SAMPLE); /* in cycles a row */
  double sum = 0;

  for (int step = 0; step < n_steps; step++) {
    double angle = G_PI * cutoff * (step + 0.5) / n_steps;
    double droop = sin(angle) / (TICKS_PER_ROW * sin(angle / TICKS_PER_ROW));

    sum += cos(2 * angle * offset) / pow(droop, COMB_ORDER);
  }
  return sum;
}

static void design_taps(float *taps, double gain)
{
  double shape[REACH + 1], sum = 0;

  for (int i = 0; i <= REACH; i++) {
    double place = (double)i / REACH;

    shape[i] = ideal_tap(i) * bessel_i0(KAISER_BETA * sqrt(1 - place * place));
    sum += i == 0 ? shape[i] : 2 * shape[i];
  }
  for (int i = 0; i <= REACH; i++)
    taps[i] = (float)(shape[i] * gain / sum);
}

GalvoCapFilter *galvo_cap_filter_new(guint n_chips, guint bits)
{
  GalvoCapFilter *filter = g_new0(GalvoCapFilter, 1);
  double full_scale = 1 << (bits - 1);

  filter->n_channels = n_chips * GALVO_CAP_CHIP_CHANNELS;
  filter->limit = (float)full_scale - 1;
  design_taps(filter->taps, 2 * full_scale / COMB_GAIN);
  for (guint byte = 0; byte < 256; byte++)
    for (guint lane = 0; lane < SUM_LANES; lane++)
      filter->lanes_of_byte[byte][lane] = (byte >> lane) & 1;
  galvo_cap_filter_restart(filter, 0);
  return filter;
}

void galvo_cap_filter_free(GalvoCapFilter *filter)
{
  g_free(filter);
}

void galvo_cap_filter_restart(GalvoCapFilter *filter, guint64 tick)
{
  memset(filter->combs, 0, sizeof filter->combs);
  filter->tick = (gint64)tick;
  filter->first_row = (filter->tick + COMB_BEFORE + TICKS_PER_ROW - 1) / TICKS_PER_ROW;
  filter->end_row = filter->first_row;
}

static inline void integrate(Comb *comb, Sums bits)
{
  comb->integral[0] += bits;
  comb->integral[1] += comb->integral[0];
  comb->integral[2] += comb->integral[1];
}

static void make_row(GalvoCapFilter *filter, float *row)
{
  const int middle = COMB_GAIN / 2;

  for (guint i = 0; i < filter->n_channels / SUM_LANES; i++, row += SUM_LANES) {
    Comb *comb = &filter->combs[i];
    Sums value = comb->integral[COMB_ORDER - 1];
    guint16 ones[SUM_LANES];

    for (guint order = 0; order < COMB_ORDER; order++) {
      Sums difference = value - comb->earlier[order];

      comb->earlier[order] = value;
      value = difference;
    }
    memcpy(ones, &value, sizeof ones);
    for (guint lane = 0; lane < SUM_LANES; lane++)
      row[lane] = (float)(ones[lane] - middle);
  }
}

void galvo_cap_filter_push(GalvoCapFilter *filter, const guint8 *packets)
{
  const Comb *end = filter->combs + filter->n_channels / SUM_LANES;

  for (Comb *comb = filter->combs; comb < end; comb += 2) {
    integrate(&comb[0], filter->lanes_of_byte[packets[GALVO_CAP_HEADER_BYTES]]);
    integrate(&comb[1], filter->lanes_of_byte[packets[GALVO_CAP_HEADER_BYTES + 1]]);
    packets += galvo_cap_packet_size(GALVO_CAP_BITSTREAM);
  }

  gint64 centre = filter->tick++ - COMB_AFTER;
  if (centre % TICKS_PER_ROW != 0)
    return;

  /* Rows before the first only prime the comb, and are overwritten. */
  make_row(filter, filter->rows[filter->end_row % RING_ROWS]);
  if (centre / TICKS_PER_ROW == filter->end_row)
    filter->end_row++;
}

guint64 galvo_cap_filter_count_ready(const GalvoCapFilter *filter)
{
  if (filter->end_row <= REACH)
    return 0;
  return (guint64)(filter->end_row - 1 - REACH) / ROWS_PER_SAMPLE + 1;
}

gboolean galvo_cap_filter_is_empty(const GalvoCapFilter *filter)
{
  return filter->end_row == filter->first_row;
}

static const float *get_row(const GalvoCapFilter *filter, gint64 row)
{
  return filter->rows[(guint64)row % RING_ROWS];
}

static void filter_inside(const GalvoCapFilter *filter, gint64 centre, float *values)
{
  enum {
    AT_ONCE = GALVO_CAP_CHIP_CHANNELS / FLOAT_LANES
  };

  for (guint channel = 0; channel < filter->n_channels; channel += GALVO_CAP_CHIP_CHANNELS) {
    const Floats *middle = (const Floats *)(get_row(filter, centre) + channel);
    Floats sums[AT_ONCE];

    for (guint i = 0; i < AT_ONCE; i++)
      sums[i] = middle[i] * filter->taps[0];
    for (int offset = 1; offset <= REACH; offset++) {
      const Floats *before = (const Floats *)(get_row(filter, centre - offset) + channel);
      const Floats *after = (const Floats *)(get_row(filter, centre + offset) + channel);

      for (guint i = 0; i < AT_ONCE; i++)
        sums[i] += (before[i] + after[i]) * filter->taps[offset];
    }
    memcpy(values + channel, sums, sizeof sums);
  }
}

static void filter_at_edge(const GalvoCapFilter *filter, gint64 centre, float *values)
{
  gint64 first = filter->first_row, last = filter->end_row - 1;

  memset(values, 0, filter->n_channels * sizeof *values);
  for (int offset = -REACH; offset <= REACH; offset++) {
    /* A row that exists is its own pivot and its own image. */
    gint64 pivot_row = CLAMP(centre + offset, first, last);
    gint64 image_row = CLAMP(2 * pivot_row - centre - offset, first, last);
    const float *pivot = get_row(filter, pivot_row), *image = get_row(filter, image_row);
    float tap = filter->taps[ABS(offset)];

    for (guint channel = 0; channel < filter->n_channels; channel++)
      values[channel] += tap * (2 * pivot[channel] - image[channel]);
  }
}

void galvo_cap_filter_take(const GalvoCapFilter *filter, guint64 sample, gint32 *counts)
{
  gint64 centre = (gint64)sample * ROWS_PER_SAMPLE;
  float values[MAX_CHANNELS];
  float high = filter->limit, low = -high - 1;
  guint n_channels = filter->n_channels;

  if (centre - REACH >= filter->first_row && centre + REACH < filter->end_row)
    filter_inside(filter, centre, values);
  else
    filter_at_edge(filter, centre, values);

  for (guint channel = 0; channel < n_channels; channel++) {
    float value = CLAMP(values[channel], low, high);

    counts[channel] = (gint32)(value + copysignf(0.5F, value));
  }
}
