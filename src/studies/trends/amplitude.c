#include "studies/trends/amplitude.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "signal/block.h"
#include "signal/filter.h"

#define AEEG_LOW_HZ 2.0
#define AEEG_HIGH_HZ 15.0
#define AEEG_SMOOTHING_HZ 0.5
#define AEEG_GAIN 2.0
#define AEEG_LOWER_SHARE 0.09
#define AEEG_UPPER_SHARE 0.93

#define SUPPRESSION_LOW_HZ 0.5
#define SUPPRESSION_HIGH_HZ 30.0
#define SUPPRESSION_UV 5.0

enum {
  ENVELOPE_POINTS = 16, /* in each step; the envelope is smooth enough for that to be all of it */
  BATCH = 8,            /* channels that go through the filters together, within the cache */
};

typedef struct {
  gboolean settled; /* a whole step has passed since the filters last started */
  gsize quiet;      /* samples since the last loud one */
  gsize to_count;   /* of the last quiet run; see follow_suppression() */
  gsize n_suppressed, n_samples;
  double *envelope;
  gsize n_points;
} Channel;

typedef struct {
  GalvoFilterBank *aeeg_band, *smoothing, *suppression_band;
} Batch;

struct GalvoAmplitudeMeter {
  guint n_channels;
  gsize step;
  Channel *channels;
  Batch *batches;
  guint n_batches;
  GalvoBlock *work, *envelopes;
};

static GalvoFilterBank *make_bank(double rate_hz, double low_hz, double high_hz, guint poles,
                                  guint n_channels)
{
  GalvoFilterDesign designs[BATCH] = {{rate_hz}};

  galvo_filter_add_high_pass(&designs[0], low_hz, poles);
  galvo_filter_add_low_pass(&designs[0], high_hz, poles);
  for (guint i = 1; i < n_channels; i++)
    designs[i] = designs[0];
  return galvo_filter_bank_new(designs, n_channels);
}

static guint count_in_batch(const GalvoAmplitudeMeter *meter, guint batch)
{
  return MIN(BATCH, meter->n_channels - batch * BATCH);
}

GalvoAmplitudeMeter *galvo_amplitude_meter_new(guint n_channels, double rate_hz, gsize step,
                                               guint n_steps)
{
  GalvoAmplitudeMeter *meter = g_new(GalvoAmplitudeMeter, 1);

  meter->n_channels = n_channels;
  meter->step = step;
  meter->channels = g_new0(Channel, n_channels);
  meter->n_batches = (n_channels + BATCH - 1) / BATCH;
  meter->batches = g_new(Batch, meter->n_batches);
  meter->work = galvo_block_new(BATCH, step);
  meter->envelopes = galvo_block_new(n_channels, (gsize)n_steps * ENVELOPE_POINTS);
  for (guint i = 0; i < n_channels; i++)
    meter->channels[i].envelope = meter->envelopes->rows[i];
  for (guint i = 0; i < meter->n_batches; i++) {
    guint count = count_in_batch(meter, i);

    meter->batches[i] = (Batch){
        make_bank(rate_hz, AEEG_LOW_HZ, AEEG_HIGH_HZ, 4, count),
        make_bank(rate_hz, 0, AEEG_SMOOTHING_HZ, 2, count),
        make_bank(rate_hz, SUPPRESSION_LOW_HZ, SUPPRESSION_HIGH_HZ, 2, count),
    };
  }
  return meter;
}

void galvo_amplitude_meter_free(GalvoAmplitudeMeter *meter)
{
  for (guint i = 0; i < meter->n_batches; i++) {
    galvo_filter_bank_free(meter->batches[i].aeeg_band);
    galvo_filter_bank_free(meter->batches[i].smoothing);
    galvo_filter_bank_free(meter->batches[i].suppression_band);
  }
  galvo_block_free(meter->work);
  galvo_block_free(meter->envelopes);
  g_free(meter->batches);
  g_free(meter->channels);
  g_free(meter);
}

void galvo_amplitude_meter_restart(GalvoAmplitudeMeter *meter)
{
  for (guint i = 0; i < meter->n_batches; i++) {
    galvo_filter_bank_reset(meter->batches[i].aeeg_band);
    galvo_filter_bank_reset(meter->batches[i].smoothing);
    galvo_filter_bank_reset(meter->batches[i].suppression_band);
  }
  for (guint i = 0; i < meter->n_channels; i++) {
    meter->channels[i].settled = FALSE;
    meter->channels[i].quiet = 0;
  }
}

/* A quiet run counts once it is half a second long. Counting from then, and for as long after its
 * end, gives its whole length without going back into an epoch that is already closed. */
static gsize follow_suppression(Channel *channel, const double *samples_uv, gsize count)
{
  gsize shortest = count / 2, quiet = channel->quiet, to_count = channel->to_count;
  gsize n_suppressed = 0;

  for (gsize i = 0; i < count; i++) {
    /* Masks, since on a real EEG no branch here could be predicted. */
    quiet = (quiet + 1) & -(gsize)(fabs(samples_uv[i]) <= SUPPRESSION_UV);
    to_count = quiet >= shortest ? shortest : to_count - (to_count > 0);
    n_suppressed += to_count > 0;
  }
  channel->quiet = quiet;
  channel->to_count = to_count;
  return n_suppressed;
}

static void load_work(GalvoAmplitudeMeter *meter, double *const *rows, guint count)
{
  for (guint i = 0; i < count; i++)
    memcpy(meter->work->rows[i], rows[i], meter->step * sizeof(double));
}

static void add_batch(GalvoAmplitudeMeter *meter, guint index, double *const *rows)
{
  const Batch *batch = &meter->batches[index];
  Channel *channels = meter->channels + (gsize)index * BATCH;
  guint count = count_in_batch(meter, index);
  gsize step = meter->step;
  double *const *work = meter->work->rows;
  gboolean counts[BATCH];

  for (guint i = 0; i < count; i++) {
    gboolean whole = isfinite(galvo_vector_get_best_unit()->sum(rows[i], step));

    counts[i] = whole && channels[i].settled;
    channels[i].settled = whole;
  }

  load_work(meter, rows, count);
  galvo_filter_bank_run(batch->suppression_band, work, step);
  for (guint i = 0; i < count; i++) {
    gsize n_suppressed = follow_suppression(&channels[i], work[i], step);

    channels[i].n_suppressed += counts[i] ? n_suppressed : 0;
    channels[i].n_samples += counts[i] ? step : 0;
  }

  load_work(meter, rows, count);
  galvo_filter_bank_run(batch->aeeg_band, work, step);
  for (guint i = 0; i < count; i++)
    for (gsize sample = 0; sample < step; sample++)
      work[i][sample] = fabs(work[i][sample]);
  galvo_filter_bank_run(batch->smoothing, work, step);
  for (guint i = 0; i < count; i++)
    for (gsize point = 0; counts[i] && point < ENVELOPE_POINTS; point++)
      channels[i].envelope[channels[i].n_points++] = work[i][point * step / ENVELOPE_POINTS];
}

void galvo_amplitude_meter_add_step(GalvoAmplitudeMeter *meter, double *const *rows)
{
  for (guint i = 0; i < meter->n_batches; i++)
    add_batch(meter, i, rows + (gsize)i * BATCH);
}

static int compare_numbers(const void *a, const void *b)
{
  double first = *(const double *)a, second = *(const double *)b;

  return (first > second) - (first < second);
}

static float read_margin(const Channel *channel, double share)
{
  if (channel->n_points == 0)
    return NAN;

  double place = share * (double)(channel->n_points - 1);
  const double *below = &channel->envelope[(gsize)place];

  /* The smoothing filter undershoots after a burst. */
  return (float)fmax(0, AEEG_GAIN * (below[0] + (place - floor(place)) * (below[1] - below[0])));
}

void galvo_amplitude_meter_end_epoch(GalvoAmplitudeMeter *meter, GalvoTrendValues *values)
{
  for (guint i = 0; i < meter->n_channels; i++) {
    Channel *channel = &meter->channels[i];

    qsort(channel->envelope, channel->n_points, sizeof(double), compare_numbers);
    values[i].aeeg_lower_uv = read_margin(channel, AEEG_LOWER_SHARE);
    values[i].aeeg_upper_uv = read_margin(channel, AEEG_UPPER_SHARE);
    values[i].suppression_percent =
        channel->n_samples > 0 ? 100 * (float)channel->n_suppressed / (float)channel->n_samples
                               : NAN;
    channel->n_points = channel->n_suppressed = channel->n_samples = 0;
  }
}
