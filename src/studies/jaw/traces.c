#include "studies/jaw/traces.h"

#include <glib/gi18n.h>

#include "acquire/checks/measures.h"
#include "base/error.h"

enum {
  MAX_SAMPLES = 40 * 1000 * 1000,
  LEVEL_TICKS = 5
};

#define RAILED_SHARE 0.002

/* A clipped signal dwells on its highest or lowest value, whatever range its file declares. */
static GalvoJawState judge(const GalvoSignal *signal, const double *samples, gsize count)
{
  double low = INFINITY, high = -INFINITY;
  gsize n_there = 0, n_extreme = 0, n_held = 0;

  for (gsize i = 0; i < count; i++) {
    n_there += isfinite(samples[i]) != 0;
    low = samples[i] < low ? samples[i] : low;
    high = samples[i] > high ? samples[i] : high;
  }
  if (n_there == 0)
    return GALVO_JAW_NO_SAMPLES;
  if (low == high)
    return galvo_railed_share(signal, &low, 1) > 0 ? GALVO_JAW_RAILED : GALVO_JAW_FLAT;
  for (gsize i = 1; i < count; i++)
    if (samples[i] == low || samples[i] == high) {
      n_extreme++;
      n_held += samples[i] == samples[i - 1];
    }
  return n_held >= 4 && (double)n_extreme > RAILED_SHARE * (double)n_there ? GALVO_JAW_RAILED
                                                                           : GALVO_JAW_MEASURED;
}

/* Each input is judged alone, since a difference would hide one that is railed. */
static gboolean read_site(const GalvoJawTraces *self, GalvoJawSite site, gint64 first, gsize count,
                          double *samples_uv, GalvoJawState *state, GError **error)
{
  guint inputs[] = {(guint)self->wiring.plus[site], (guint)self->wiring.minus[site]};
  guint n_inputs = self->wiring.minus[site] >= 0 ? 2 : 1;
  g_autofree double *second_uv = g_new(double, n_inputs == 2 ? count : 0);
  double *rows[] = {samples_uv, second_uv};

  if (!galvo_recording_read(self->recording, inputs, n_inputs, first, count, rows, error))
    return FALSE;
  for (guint i = 0; i < n_inputs && state != NULL; i++) {
    GalvoJawState found =
        judge(galvo_recording_get_signal(self->recording, inputs[i]), rows[i], count);

    /* The second of a pair may be the amplifier's reference, which is flat by rights. */
    if (i == 0 || found != GALVO_JAW_FLAT)
      *state = MAX(*state, found);
  }
  for (gsize i = 0; i < count && n_inputs == 2; i++)
    samples_uv[i] -= second_uv[i];
  return TRUE;
}

static gint64 count_samples_before(const GalvoJawTraces *self, GalvoJawSite site, double time_s)
{
  return galvo_samples_before(self->start_s + time_s, self->sites[site].rate_hz);
}

gsize galvo_jaw_traces_locate(const GalvoJawTraces *traces, GalvoJawSite site, double time_s)
{
  const GalvoJawTrace *trace = &traces->sites[site];
  gint64 index = count_samples_before(traces, site, time_s) - trace->first_sample;

  return (gsize)CLAMP(index, 0, (gint64)trace->n_samples);
}

double galvo_jaw_traces_rectify(const GalvoJawTraces *traces, GalvoJawSite site, double from_s,
                                double to_s)
{
  gsize first = galvo_jaw_traces_locate(traces, site, from_s);
  gsize end = galvo_jaw_traces_locate(traces, site, to_s);
  double sum = 0;

  for (gsize i = first; i < end; i++)
    sum += fabs(traces->sites[site].samples_uv[i]);
  return end > first ? sum / (double)(end - first) : NAN;
}

static void make_ticks(GalvoJawTraces *self, GalvoJawSite site, gsize first_tick)
{
  for (gsize tick = first_tick; tick < self->n_ticks; tick++)
    self->sites[site].ticks_uv[tick] = galvo_jaw_traces_rectify(
        self, site, (double)tick * GALVO_JAW_TICK_S, (double)(tick + 1) * GALVO_JAW_TICK_S);
}

static void place(GalvoJawTraces *self, GalvoJawSite site)
{
  GalvoJawTrace *trace = &self->sites[site];

  trace->first_sample = count_samples_before(self, site, 0);
  trace->n_samples =
      (gsize)(count_samples_before(self, site, (double)self->n_ticks * GALVO_JAW_TICK_S) -
              trace->first_sample);
}

static gboolean read_raw(GalvoJawTraces *self, GError **error)
{
  double n_samples = 0, length_s = (double)self->n_ticks * GALVO_JAW_TICK_S;

  for (GalvoJawSite site = 0; site < GALVO_JAW_N_SITES; site++) {
    int input = self->wiring.plus[site];

    self->sites[site].rate_hz =
        input >= 0 ? galvo_recording_get_signal(self->recording, (guint)input)->rate_hz : 0;
    n_samples += length_s * self->sites[site].rate_hz;
  }
  if (length_s > GALVO_JAW_LONGEST_S || n_samples > MAX_SAMPLES)
    return galvo_fail(error, GALVO_ERROR_LIMIT,
                      _("A jaw test can be 20 minutes and 40 million samples long at most. Choose "
                        "a part of the recording."));

  for (GalvoJawSite site = 0; site < GALVO_JAW_N_SITES; site++) {
    GalvoJawTrace *trace = &self->sites[site];

    trace->hum_uv = NAN;
    if (trace->rate_hz < GALVO_JAW_LOWEST_RATE_HZ) {
      trace->state = self->wiring.plus[site] >= 0 ? GALVO_JAW_TOO_SLOW : GALVO_JAW_UNASSIGNED;
      continue;
    }
    place(self, site);
    /* As the span slides, rounding can add a sample. */
    trace->samples_uv = g_new0(double, trace->n_samples + 2);
    trace->ticks_uv = g_new0(double, self->n_ticks + 1);
    if (!read_site(self, site, trace->first_sample, trace->n_samples, trace->samples_uv,
                   &trace->state, error))
      return FALSE;
  }
  return TRUE;
}

static void filter_all(GalvoJawTraces *self, double notch_hz)
{
  gsize first[GALVO_JAW_N_SITES] = {0}, length[GALVO_JAW_N_SITES] = {0};
  double strongest_uv = 0;

  for (GalvoJawSite site = 0; site < GALVO_JAW_N_SITES; site++) {
    const GalvoJawTrace *trace = &self->sites[site];

    if (trace->state == GALVO_JAW_MEASURED)
      length[site] =
          galvo_jaw_find_quiet(trace->samples_uv, trace->n_samples, trace->rate_hz, &first[site]);
    for (guint mains_hz = 50; mains_hz <= 60 && length[site] > 0; mains_hz += 10) {
      GalvoJawHum hum = galvo_jaw_measure_hum(trace->samples_uv + first[site], length[site],
                                              trace->rate_hz, mains_hz);

      if ((hum.harmonics & 1U << 1) != 0 && hum.peak_uv > strongest_uv) {
        strongest_uv = hum.peak_uv;
        self->found_hz = mains_hz;
      }
    }
  }

  self->notch_hz = isnan(notch_hz) ? self->found_hz : notch_hz;
  for (GalvoJawSite site = 0; site < GALVO_JAW_N_SITES; site++) {
    GalvoJawTrace *trace = &self->sites[site];

    if (trace->samples_uv == NULL)
      continue;

    GalvoJawHum hum =
        galvo_jaw_measure_hum(trace->samples_uv + first[site], length[site], trace->rate_hz,
                              self->notch_hz > 0 ? self->notch_hz : self->found_hz);
    trace->hum_uv = hum.peak_uv;
    trace->filter = galvo_jaw_filter_start(trace->samples_uv, trace->n_samples, trace->rate_hz,
                                           self->notch_hz, hum);
    make_ticks(self, site, 0);
  }
}

GalvoJawTraces *galvo_jaw_traces_read(GalvoRecording *recording, const GalvoJawWiring *wiring,
                                      GalvoSpan span, double notch_hz, GError **error)
{
  g_autoptr(GalvoJawTraces) self = g_new0(GalvoJawTraces, 1);

  self->recording = g_object_ref(recording);
  self->wiring = *wiring;
  self->start_s = span.onset_s;
  self->n_ticks = (gsize)(fmax(span.duration_s, 0) / GALVO_JAW_TICK_S + 1e-6);
  if (!galvo_jaw_wiring_check(wiring, recording, error) || !read_raw(self, error))
    return NULL;
  filter_all(self, notch_hz);
  return g_steal_pointer(&self);
}

void galvo_jaw_traces_free(GalvoJawTraces *traces)
{
  for (guint site = 0; site < GALVO_JAW_N_SITES; site++) {
    g_free(traces->sites[site].samples_uv);
    g_free(traces->sites[site].ticks_uv);
    g_clear_pointer(&traces->sites[site].filter, galvo_filter_bank_free);
  }
  g_object_unref(traces->recording);
  g_free(traces);
}

gboolean galvo_jaw_traces_slide(GalvoJawTraces *traces, gsize n_ticks, GError **error)
{
  g_return_val_if_fail(n_ticks <= traces->n_ticks, FALSE);
  traces->start_s += (double)n_ticks * GALVO_JAW_TICK_S;

  for (GalvoJawSite site = 0; site < GALVO_JAW_N_SITES; site++) {
    GalvoJawTrace *trace = &traces->sites[site];

    if (trace->samples_uv == NULL)
      continue;

    gsize n_gone = galvo_jaw_traces_locate(traces, site, 0), n_kept = trace->n_samples - n_gone;
    double *fresh_uv = trace->samples_uv + n_kept;
    memmove(trace->samples_uv, trace->samples_uv + n_gone, n_kept * sizeof(double));
    memmove(trace->ticks_uv, trace->ticks_uv + n_ticks,
            (traces->n_ticks - n_ticks) * sizeof(double));
    place(traces, site);

    gsize n_fresh = trace->n_samples - MIN(n_kept, trace->n_samples);
    if (!read_site(traces, site, trace->first_sample + (gint64)n_kept, n_fresh, fresh_uv, NULL,
                   error))
      return FALSE;
    galvo_filter_bank_run(trace->filter, &fresh_uv, n_fresh);
    make_ticks(traces, site, traces->n_ticks - n_ticks);
  }
  return TRUE;
}

double galvo_jaw_traces_get_level_uv(const GalvoJawTraces *traces, GalvoJawSite site)
{
  const GalvoJawTrace *trace = &traces->sites[site];

  if (trace->state != GALVO_JAW_MEASURED || traces->n_ticks < LEVEL_TICKS)
    return NAN;
  return galvo_mean_of(trace->ticks_uv + traces->n_ticks - LEVEL_TICKS, LEVEL_TICKS);
}
