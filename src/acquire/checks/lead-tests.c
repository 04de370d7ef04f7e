#include "acquire/checks/lead-tests.h"

#include <glib/gi18n.h>
#include <math.h>

#include "acquire/checks/measures.h"
#include "acquire/checks/probe.h"

static const double series_ohms = 10e6;

static double divider_ohms(double across_uv, const GalvoTestSignal *test)
{
  double share = across_uv / test->amplitude_uv;

  return share >= 1 ? INFINITY : test->series_ohms * share / (1 - share);
}

static gboolean compares_electrodes(const GalvoDerivedChannel *channel)
{
  return channel->problem == NULL && channel->is_voltage &&
         channel->channel.grid1.kind != GALVO_GRID_GROUND &&
         channel->channel.grid2.kind != GALVO_GRID_GROUND;
}

static GArray *derive_imbalance(const GalvoDerivation *derivation, const double complex *inputs_uv,
                                const gboolean *clipped, const GalvoTestSignal *test)
{
  GArray *channels = g_array_new(FALSE, TRUE, sizeof(GalvoImbalance));
  double complex average_uv = 0;

  for (guint i = 0; i < derivation->n_average_inputs; i++)
    average_uv += inputs_uv[derivation->average_inputs[i]] / derivation->n_average_inputs;

  for (guint i = 0; i < derivation->n_channels; i++) {
    const GalvoDerivedChannel *channel = &derivation->channels[i];
    double complex sum_uv = channel->average_weight != 0 ? channel->average_weight * average_uv : 0;
    gboolean any_clipped = FALSE;

    if (!compares_electrodes(channel))
      continue;
    for (guint term = 0; term < channel->n_terms; term++) {
      sum_uv += channel->terms[term].weight * inputs_uv[channel->terms[term].input];
      any_clipped |= clipped[channel->terms[term].input];
    }

    GalvoImbalance imbalance = {
        .amplitude_uv = cabs(sum_uv),
        .difference_ohms = any_clipped ? INFINITY : divider_ohms(cabs(sum_uv), test),
    };
    g_strlcpy(imbalance.label, channel->label, sizeof imbalance.label);
    g_array_append_val(channels, imbalance);
  }
  return channels;
}

static GalvoSpan span_since_switch(const GalvoProbe *probe)
{
  gint64 end = galvo_acquisition_get_status(probe->acquisition).n_samples;

  return (GalvoSpan){(double)probe->switch_sample / probe->rate_hz,
                     (double)(end - probe->switch_sample) / probe->rate_hz};
}

GArray *galvo_check_imbalance(GalvoAcquisition *acquisition, const GalvoDerivation *derivation,
                              GalvoSpan *span, GalvoProgress *progress, GError **error)
{
  g_autoptr(GalvoProbe) probe = galvo_probe_new(acquisition, GALVO_TEST_IMBALANCE, progress, error);

  *span = (GalvoSpan){0};
  if (probe == NULL)
    return NULL;

  /* 5 µV for each kΩ: balanced channels stay quiet, and the limit is plain to see. */
  GalvoTestSignal test = {
      .kind = GALVO_TEST_IMBALANCE,
      .frequency_hz = fmin(30, probe->rate_hz / 4),
      .amplitude_uv = 50000,
      .series_ohms = series_ohms,
  };
  if (!galvo_probe_switch(probe, &test, error))
    return NULL;

  g_autoptr(GalvoBlock) block = galvo_probe_read(probe, 0, probe->n_inputs, 3, error);
  *span = span_since_switch(probe);
  if (block == NULL || !galvo_probe_require_whole(block, error))
    return NULL;

  guint n_signals = galvo_recording_count_signals(probe->recording);
  g_autofree double complex *inputs_uv = g_new0(double complex, n_signals);
  g_autofree gboolean *clipped = g_new0(gboolean, n_signals);

  for (guint row = 0; row < probe->n_inputs; row++) {
    inputs_uv[probe->inputs[row]] =
        galvo_phasor_measure(block->rows[row], block->capacity, probe->rate_hz, test.frequency_hz);
    clipped[probe->inputs[row]] =
        galvo_probe_is_clipped(probe, row, block->rows[row], block->capacity);
  }
  return derive_imbalance(derivation, inputs_uv, clipped, &test);
}

static GPtrArray *list_unbalanced(const GArray *channels)
{
  GPtrArray *labels = g_ptr_array_new();

  for (guint i = 0; i < channels->len; i++)
    if (g_array_index(channels, GalvoImbalance, i).difference_ohms > GALVO_IMBALANCE_LIMIT_OHMS)
      g_ptr_array_add(labels, g_array_index(channels, GalvoImbalance, i).label);
  return labels;
}

guint galvo_imbalance_count_faults(const GArray *channels)
{
  g_autoptr(GPtrArray) labels = list_unbalanced(channels);

  return labels->len;
}

char *galvo_imbalance_describe(const GArray *channels)
{
  g_autoptr(GPtrArray) labels = list_unbalanced(channels);
  g_autofree char *names = galvo_names_join(labels, 10);
  g_autofree char *limit = galvo_impedance_show(GALVO_IMBALANCE_LIMIT_OHMS);

  if (channels->len == 0)
    return g_strdup(_("No channel of this montage compares two electrodes."));
  if (labels->len > 0)
    return g_strdup_printf(_("The electrodes differ by more than %s in %s."), limit, names);
  return g_strdup_printf(_("Every channel is balanced within %s."), limit);
}

static gboolean test_lead(GalvoProbe *probe, guint row, GArray *leads, GError **error)
{
  /* 1 µV for each kΩ: unseen on a good electrode, and millivolts on an open one. */
  GalvoTestSignal test = {
      .kind = GALVO_TEST_OPEN_LEAD,
      .input = (int)probe->inputs[row],
      .frequency_hz = 3,
      .amplitude_uv = 10000,
      .series_ohms = series_ohms,
  };

  if (!galvo_probe_switch(probe, &test, error))
    return FALSE;

  g_autoptr(GalvoBlock) block = galvo_probe_read(probe, row, 1, 4 / test.frequency_hz, error);
  GalvoLead lead = {.span = span_since_switch(probe)};

  g_strlcpy(lead.name, galvo_probe_get_name(probe, row), sizeof lead.name);
  if (block != NULL) {
    double burst_uv = cabs(
        galvo_phasor_measure(block->rows[0], block->capacity, probe->rate_hz, test.frequency_hz));

    lead.measured = !isnan(burst_uv);
    lead.open = divider_ohms(burst_uv, &test) > GALVO_OPEN_LEAD_LIMIT_OHMS ||
                galvo_probe_is_clipped(probe, row, block->rows[0], block->capacity);
  }
  g_array_append_val(leads, lead);
  return block != NULL;
}

gboolean galvo_check_open_leads(GalvoAcquisition *acquisition, GArray *leads,
                                GalvoProgress *progress, GError **error)
{
  g_autoptr(GalvoProbe) probe = galvo_probe_new(acquisition, GALVO_TEST_OPEN_LEAD, progress, error);

  if (probe == NULL)
    return FALSE;
  for (guint row = 0; row < probe->n_inputs; row++)
    if (!galvo_progress_step(progress, (double)row / probe->n_inputs, error) ||
        !test_lead(probe, row, leads, error))
      return FALSE;
  return TRUE;
}

GArray *galvo_leads_list_annotations(const GArray *leads)
{
  GArray *annotations = galvo_annotation_array_new();

  if (leads->len == 0)
    return annotations;

  GalvoSpan first = g_array_index(leads, GalvoLead, 0).span;
  GalvoSpan last = g_array_index(leads, GalvoLead, leads->len - 1).span;

  galvo_annotation_array_add(annotations, first.onset_s,
                             last.onset_s + last.duration_s - first.onset_s, _("Open-lead test"));
  for (guint i = 0; i < leads->len; i++) {
    const GalvoLead *lead = &g_array_index(leads, GalvoLead, i);
    g_autofree char *text = g_strdup_printf(_("Open lead: %s"), lead->name);

    if (lead->open)
      galvo_annotation_array_add(annotations, lead->span.onset_s, lead->span.duration_s, text);
  }
  return annotations;
}

guint galvo_leads_count_open(const GArray *leads)
{
  guint n_open = 0;

  for (guint i = 0; i < leads->len; i++)
    n_open += g_array_index(leads, GalvoLead, i).open != FALSE;
  return n_open;
}

char *galvo_leads_describe(const GArray *leads)
{
  g_autoptr(GPtrArray) open = g_ptr_array_new();
  guint n_measured = 0;

  for (guint i = 0; i < leads->len; i++) {
    GalvoLead *lead = &g_array_index(leads, GalvoLead, i);

    n_measured += lead->measured != FALSE;
    if (lead->open)
      g_ptr_array_add(open, lead->name);
  }

  g_autofree char *names = galvo_names_join(open, 10);
  if (open->len > 0)
    return g_strdup_printf(
        ngettext("Open lead: %s. Reattach it.", "Open leads: %s. Reattach them.", open->len),
        names);
  return g_strdup_printf(ngettext("No open lead in %u electrode tested.",
                                  "No open lead in %u electrodes tested.", n_measured),
                         n_measured);
}
