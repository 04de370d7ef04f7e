/* Measuring and judging one window. */
#include "acquire/checks/watch.h"

#include <math.h>

#include "acquire/checks/measures.h"
#include "signal/block.h"

enum {
  ROWS_PER_READ = 16,
  N_MAINS = 2,
  N_COARSE = 128, /* means to a window, on which electrodes are compared */
  MIN_SAMPLES = N_COARSE,
};

static const double mains_frequencies_hz[N_MAINS] = {50, 60};
static const double railed_share = 0.1;
static const double flat_uv = 0.4;
static const double least_poor_mains_uv = 20, surely_poor_mains_uv = 250;
static const double poor_polygraphy_mains_uv = 100;
static const double mains_over_usual = 5;
static const double bridge_uv = 0.4, test_signal_uv = 1, signal_over_bridge = 8;

typedef struct {
  guint input;
  gboolean on_head; /* and so like the others in its mains level */
  gboolean whole, railed;
  double mean_uv, rms_uv, coarse_rms_uv;
  double complex mains_uv[N_MAINS];
  double coarse_uv[N_COARSE];
} Trace;

typedef struct {
  double rate_hz;
  gsize count;
  GArray *traces;    /* of Trace */
  GalvoBlock *waves; /* a Hann-weighted cosine and sine for each mains frequency */
} Window;

static gboolean is_on_head(const GalvoInput *input)
{
  return input->kind == GALVO_INPUT_SCALP || input->kind == GALVO_INPUT_EAR ||
         input->kind == GALVO_INPUT_BIPOLAR;
}

/* Where the labels name electrodes on the head, unnamed inputs are spare ones. */
static void choose_traces(Window *window, GalvoRecording *recording)
{
  const GalvoInputs *inputs = galvo_recording_get_inputs(recording);
  guint n_inputs = galvo_inputs_count(inputs), n_on_head = 0, n_unnamed = 0;

  for (guint i = 0; i < n_inputs; i++) {
    const GalvoInput *input = galvo_inputs_get(inputs, i);

    n_on_head += input->is_voltage && is_on_head(input);
    n_unnamed += input->is_voltage && input->kind == GALVO_INPUT_OTHER;
  }

  gboolean named = n_on_head > 0 && 2 * n_on_head >= n_unnamed;
  for (guint i = 0; i < n_inputs; i++) {
    const GalvoInput *input = galvo_inputs_get(inputs, i);

    if (galvo_input_is_electrode(input) && (!named || is_on_head(input)))
      window->rate_hz = fmax(window->rate_hz, galvo_recording_get_signal(recording, i)->rate_hz);
  }
  for (guint i = 0; i < n_inputs; i++) {
    const GalvoInput *input = galvo_inputs_get(inputs, i);
    Trace trace = {.input = i, .on_head = !named || is_on_head(input)};

    if (galvo_input_is_electrode(input) && !(named && input->kind == GALVO_INPUT_OTHER) &&
        galvo_recording_get_signal(recording, i)->rate_hz == window->rate_hz)
      g_array_append_val(window->traces, trace);
  }
}

static GalvoBlock *make_waves(double rate_hz, gsize count)
{
  GalvoBlock *waves = galvo_block_new(2 * N_MAINS, count);

  for (gsize i = 0; i < count; i++) {
    double weight = 2 * (1 - cos(2 * G_PI * ((double)i + 0.5) / (double)count)) / (double)count;

    for (gsize mains = 0; mains < N_MAINS; mains++) {
      double angle = 2 * G_PI * mains_frequencies_hz[mains] * (double)i / rate_hz;

      waves->rows[2 * mains][i] = weight * cos(angle);
      waves->rows[2 * mains + 1][i] = weight * sin(angle);
    }
  }
  return waves;
}

/* Takes out the mean and the drift. Gives the RMS of what is left. */
static double level_out(double *samples, gsize count, double *mean)
{
  double middle = ((double)count - 1) / 2, sum = 0, moment = 0, power = 0;

  for (gsize i = 0; i < count; i++) {
    sum += samples[i];
    moment += samples[i] * ((double)i - middle);
  }
  *mean = sum / (double)count;

  double slope = 12 * moment / ((double)count * ((double)count * (double)count - 1));
  for (gsize i = 0; i < count; i++) {
    samples[i] -= *mean + slope * ((double)i - middle);
    power += samples[i] * samples[i];
  }
  return sqrt(power / (double)count);
}

static void measure_trace(Trace *trace, const Window *window, const GalvoSignal *signal,
                          double *samples)
{
  double *const *waves = window->waves->rows;
  double parts[2 * N_MAINS] = {0};
  double coarse_mean;

  trace->railed = galvo_railed_share(signal, samples, window->count) >= railed_share;
  trace->rms_uv = level_out(samples, window->count, &trace->mean_uv);
  trace->whole = isfinite(trace->rms_uv);

  for (gsize cell = 0; cell < N_COARSE; cell++) {
    gsize from = cell * window->count / N_COARSE, to = (cell + 1) * window->count / N_COARSE;
    double sum = 0;

    for (gsize i = from; i < to; i++) {
      sum += samples[i];
      for (guint part = 0; part < 2 * N_MAINS; part++)
        parts[part] += samples[i] * waves[part][i];
    }
    trace->coarse_uv[cell] = sum / (double)(to - from);
  }
  trace->coarse_rms_uv = level_out(trace->coarse_uv, N_COARSE, &coarse_mean);
  for (gsize mains = 0; mains < N_MAINS; mains++)
    trace->mains_uv[mains] = parts[2 * mains] + parts[2 * mains + 1] * I;
}

static gboolean measure_traces(Window *window, GalvoRecording *recording, double start_s,
                               GError **error)
{
  g_autoptr(GalvoBlock) block = galvo_block_new(ROWS_PER_READ, window->count);

  for (guint first = 0; first < window->traces->len; first += ROWS_PER_READ) {
    Trace *traces = &g_array_index(window->traces, Trace, first);
    guint n_rows = MIN(ROWS_PER_READ, window->traces->len - first);
    guint signals[ROWS_PER_READ];

    for (guint row = 0; row < n_rows; row++)
      signals[row] = traces[row].input;
    if (!galvo_recording_read(recording, signals, n_rows, (gint64)(start_s * window->rate_hz),
                              window->count, block->rows, error))
      return FALSE;
    for (guint row = 0; row < n_rows; row++)
      measure_trace(&traces[row], window, galvo_recording_get_signal(recording, signals[row]),
                    block->rows[row]);
  }
  return TRUE;
}

static gboolean is_alive(const Trace *trace)
{
  return trace->whole && !trace->railed && trace->rms_uv >= flat_uv;
}

static int choose_mains(const Window *window)
{
  double sums[N_MAINS] = {0};

  for (guint i = 0; i < window->traces->len; i++) {
    const Trace *trace = &g_array_index(window->traces, Trace, i);

    for (guint mains = 0; mains < N_MAINS; mains++)
      if (is_alive(trace) && mains_frequencies_hz[mains] < 0.49 * window->rate_hz)
        sums[mains] += cabs(trace->mains_uv[mains]);
  }
  if (sums[0] == 0)
    return -1;
  return sums[1] > sums[0];
}

/* Hum that all electrodes share comes from the reference and cancels in every channel. What is
 * left grows with each electrode's impedance, and is judged beside the others'. */
static void judge_mains(GalvoContacts *result, const Window *window)
{
  guint n_traces = window->traces->len;
  const Trace *traces = (const Trace *)window->traces->data;
  int mains = choose_mains(window);

  if (mains < 0)
    return;

  g_autofree double complex *phasors = g_new0(double complex, n_traces);
  g_autofree double *levels = g_new0(double, n_traces);
  guint n_peers = 0;

  for (guint i = 0; i < n_traces; i++)
    if (is_alive(&traces[i]) && traces[i].on_head)
      phasors[n_peers++] = traces[i].mains_uv[mains];

  double complex common = n_peers >= 3 ? galvo_phasor_median(phasors, n_peers) : 0;
  for (guint i = 0; i < n_peers; i++)
    levels[i] = cabs(phasors[i] - common);

  double usual_uv = n_peers >= 3 ? galvo_median_of(levels, n_peers) : INFINITY;
  double peer_limit_uv =
      CLAMP(mains_over_usual * usual_uv, least_poor_mains_uv, surely_poor_mains_uv);

  result->mains_hz = mains_frequencies_hz[mains];
  result->common_mains_uv = cabs(common);
  for (guint i = 0; i < n_traces; i++) {
    GalvoContact *contact = &result->contacts[traces[i].input];
    double limit_uv = traces[i].on_head ? peer_limit_uv : poor_polygraphy_mains_uv;

    if (!is_alive(&traces[i]))
      continue;
    /* An input with a reference of its own does not share the common hum. */
    contact->mains_uv =
        fmin(cabs(traces[i].mains_uv[mains] - common), cabs(traces[i].mains_uv[mains]));
    if (contact->mains_uv > limit_uv / 2)
      contact->found = MAX(contact->found,
                           contact->mains_uv > limit_uv ? GALVO_CONTACT_MAINS : GALVO_CONTACT_FAIR);
  }
}

static gboolean are_alike(const Trace *a, const Trace *b, double within_uv)
{
  double limit_uv = fmin(within_uv, fmin(a->coarse_rms_uv, b->coarse_rms_uv) / signal_over_bridge);
  double left = N_COARSE * limit_uv * limit_uv;

  for (guint i = 0; i < N_COARSE && left > 0; i++)
    left -= (a->coarse_uv[i] - b->coarse_uv[i]) * (a->coarse_uv[i] - b->coarse_uv[i]);
  return left > 0;
}

/* Gel joins a few electrodes. Where most are alike, a test signal has replaced them. */
static void judge_bridges(GalvoContacts *result, const Window *window)
{
  guint n_traces = window->traces->len;
  const Trace *traces = (const Trace *)window->traces->data;

  for (guint i = 0; i < n_traces; i++) {
    GalvoContact *contact = &result->contacts[traces[i].input];
    guint n_alike = 0;
    int partner = -1;

    for (guint other = 0; other < n_traces && is_alive(&traces[i]); other++) {
      if (other == i || !is_alive(&traces[other]) ||
          !are_alike(&traces[i], &traces[other], test_signal_uv))
        continue;
      n_alike++;
      if (partner < 0 && are_alike(&traces[i], &traces[other], bridge_uv))
        partner = (int)traces[other].input;
    }
    if (n_alike > 1 && 2 * n_alike >= n_traces) {
      contact->found = GALVO_CONTACT_UNKNOWN;
    } else if (partner >= 0) {
      contact->bridged_to = partner;
      contact->found = MAX(contact->found, GALVO_CONTACT_BRIDGED);
    }
  }
}

static void judge_levels(GalvoContacts *result, const Window *window)
{
  for (guint i = 0; i < window->traces->len; i++) {
    const Trace *trace = &g_array_index(window->traces, Trace, i);
    GalvoContact *contact = &result->contacts[trace->input];

    contact->offset_mv = trace->mean_uv / 1000;
    if (!trace->whole)
      contact->found = GALVO_CONTACT_UNKNOWN;
    else if (trace->railed)
      contact->found = GALVO_CONTACT_RAILED;
    else if (trace->rms_uv < flat_uv)
      contact->found = GALVO_CONTACT_FLAT;
    else if (result->offset_limit_mv > 0 && fabs(contact->offset_mv) > result->offset_limit_mv)
      contact->found = GALVO_CONTACT_OFFSET;
    else
      contact->found = GALVO_CONTACT_GOOD;
  }
}

static void confirm(GalvoContact *contact, const GalvoContact *previous)
{
  gboolean poor_now = galvo_contact_is_poor(contact->found);
  gboolean poor_before = previous != NULL && galvo_contact_is_poor(previous->found);
  gboolean standing = previous != NULL && galvo_contact_is_poor(previous->state);

  contact->state = contact->found;
  if (poor_now && !poor_before && !standing) {
    contact->state = GALVO_CONTACT_FAIR;
  } else if (!poor_now && poor_before && standing && contact->found != GALVO_CONTACT_UNKNOWN) {
    contact->state = previous->state;
    contact->bridged_to = previous->bridged_to;
  }
}

GalvoContacts *galvo_contacts_measure(GalvoRecording *recording, double start_s,
                                      double offset_limit_mv, const GalvoContacts *previous,
                                      GError **error)
{
  guint n_inputs = galvo_recording_count_signals(recording);
  g_autoptr(GalvoContacts) result = g_new0(GalvoContacts, 1);
  g_autoptr(GArray) traces = g_array_new(FALSE, TRUE, sizeof(Trace));
  Window window = {.traces = traces};

  *result = (GalvoContacts){galvo_inputs_ref(galvo_recording_get_inputs(recording)),
                            g_new(GalvoContact, n_inputs), NAN, NAN, offset_limit_mv};
  for (guint i = 0; i < n_inputs; i++)
    result->contacts[i] = (GalvoContact){.mains_uv = NAN, .offset_mv = NAN, .bridged_to = -1};

  choose_traces(&window, recording);
  if (GALVO_WATCH_WINDOW_S * window.rate_hz < MIN_SAMPLES || window.rate_hz > 1e6)
    return g_steal_pointer(&result);

  window.count = (gsize)(GALVO_WATCH_WINDOW_S * window.rate_hz);
  g_autoptr(GalvoBlock) waves = make_waves(window.rate_hz, window.count);
  window.waves = waves;
  if (!measure_traces(&window, recording, start_s, error))
    return NULL;

  judge_levels(result, &window);
  judge_mains(result, &window);
  judge_bridges(result, &window);
  for (guint i = 0; i < n_inputs; i++)
    confirm(&result->contacts[i], previous != NULL ? &previous->contacts[i] : NULL);
  return g_steal_pointer(&result);
}
