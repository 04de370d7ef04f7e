/* A complex band-pass around the carrier gives its phase at evenly spaced points, close enough for
 * no turn to be missed. Readings between them are interpolated. */
#include "studies/sound/tape-head.h"

#include <complex.h>
#include <math.h>
#include <string.h>

#include "studies/sound/tape-label.h"

/* In first gear. The window is then flat to 1600 Hz on either side, and has stopped by 2400 Hz. */
#define REACH_S 0.0034
#define POINTS_PER_S 4000.0

enum {
  ORDER = 6, /* points for each reading */
  BLOCK = 4096,
  LANES = 8,
};

struct GalvoTapeHead {
  SNDFILE *file;
  int rate_hz, n_tracks, track;
  int reach, n_taps, stride;
  float *real_taps, *imaginary_taps;
  double complex carrier_step; /* takes back what a steady carrier turns in one stride */
  float *interleaved;
  float *sound; /* frames from @sound_first to @sound_end */
  gint64 sound_first, sound_end;
  gint64 newest; /* the frame of the last point */
  double complex last;
  double turns[ORDER], amplitudes[ORDER];
};

static void design_taps(GalvoTapeHead *head, double carrier_hz)
{
  double carrier_rad = 2 * G_PI * carrier_hz / head->rate_hz;

  head->n_taps = (2 * head->reach + LANES) / LANES * LANES;
  head->real_taps = g_new0(float, head->n_taps);
  head->imaginary_taps = g_new0(float, head->n_taps);
  head->carrier_step = cexp(-I * carrier_rad * head->stride);
  for (int i = -head->reach; i <= head->reach; i++) {
    double along = G_PI * i / head->reach;
    double blackman = 0.42 + 0.5 * cos(along) + 0.08 * cos(2 * along);
    double tap = 2 * blackman * (i == 0 ? carrier_rad : sin(carrier_rad * i) / i) / G_PI;

    head->real_taps[i + head->reach] = (float)(tap * cos(carrier_rad * i));
    head->imaginary_taps[i + head->reach] = (float)(-tap * sin(carrier_rad * i));
  }
}

GalvoTapeHead *galvo_tape_head_new(SNDFILE *file, const SF_INFO *info, int track, int gear,
                                   double start_s)
{
  GalvoTapeHead *head = g_new(GalvoTapeHead, 1);

  *head = (GalvoTapeHead){file, info->samplerate, info->channels, track};
  head->reach = (int)(REACH_S / gear * head->rate_hz);
  head->stride = MAX(1, (int)(head->rate_hz / (POINTS_PER_S * gear)));
  design_taps(head, GALVO_TAPE_CARRIER_HZ * gear);
  head->interleaved = g_new(float, (gsize)BLOCK *(gsize)head->n_tracks);
  head->sound = g_new0(float, (gsize)BLOCK + (gsize)head->n_taps);
  head->newest = (gint64)(start_s * head->rate_hz) - (gint64)ORDER * head->stride;
  head->sound_first = head->sound_end = head->newest - head->reach;
  sf_seek(file, CLAMP(head->sound_end, 0, info->frames), SEEK_SET);
  return head;
}

void galvo_tape_head_free(GalvoTapeHead *head)
{
  g_free(head->real_taps);
  g_free(head->imaginary_taps);
  g_free(head->interleaved);
  g_free(head->sound);
  g_free(head);
}

/* Keeps the frames from @first on, and reads more after them. */
static void load_more(GalvoTapeHead *head, gint64 first)
{
  gint64 n_kept = head->sound_end - first;
  gint64 count = head->sound_end < 0 ? MIN(-head->sound_end, BLOCK) : BLOCK;
  gint64 n_read = head->sound_end < 0 ? 0 : sf_readf_float(head->file, head->interleaved, count);

  memmove(head->sound, head->sound + (first - head->sound_first), (gsize)n_kept * sizeof(float));
  for (gint64 i = 0; i < count; i++) {
    float value = i < n_read ? head->interleaved[i * head->n_tracks + head->track] : 0;

    head->sound[n_kept + i] = fabsf(value) < 1e15F ? value : 0;
  }
  head->sound_first = first;
  head->sound_end += count;
}

static double apply_taps(const float *taps, const float *sound, int count)
{
  float sums[LANES] = {0};
  double sum = 0;

  for (int i = 0; i < count; i += LANES)
    for (int lane = 0; lane < LANES; lane++)
      sums[lane] += taps[i + lane] * sound[i + lane];
  for (int lane = 0; lane < LANES; lane++)
    sum += sums[lane];
  return sum;
}

static void add_point(GalvoTapeHead *head)
{
  head->newest += head->stride;

  gint64 first = head->newest - head->reach;
  while (head->sound_end < first + head->n_taps)
    load_more(head, MIN(first, head->sound_end));

  const float *sound = head->sound + (first - head->sound_first);
  double complex point = apply_taps(head->real_taps, sound, head->n_taps) +
                         I * apply_taps(head->imaginary_taps, sound, head->n_taps);

  memmove(head->turns, head->turns + 1, (ORDER - 1) * sizeof(double));
  memmove(head->amplitudes, head->amplitudes + 1, (ORDER - 1) * sizeof(double));
  head->turns[ORDER - 1] += carg(point * conj(head->last) * head->carrier_step) / (2 * G_PI);
  head->amplitudes[ORDER - 1] = cabs(point);
  head->last = point;
}

GalvoTapeReading galvo_tape_head_read(GalvoTapeHead *head, double time_s)
{
  const int middle = ORDER / 2 - 1;
  GalvoTapeReading reading = {0, head->amplitudes[middle], head->amplitudes[middle]};
  double place;

  while ((place = ORDER - 1 + (time_s * head->rate_hz - (double)head->newest) / head->stride) >=
         middle + 1) {
    add_point(head);
    reading.weakest = MIN(reading.weakest, head->amplitudes[middle + 1]);
    reading.strongest = MAX(reading.strongest, head->amplitudes[middle + 1]);
  }
  for (int i = 0; i < ORDER; i++) {
    double weight = 1;

    for (int j = 0; j < ORDER; j++)
      weight *= j == i ? 1 : (place - j) / (i - j);
    reading.turns += weight * head->turns[i];
  }
  return reading;
}
