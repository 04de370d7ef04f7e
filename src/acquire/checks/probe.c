#include "acquire/checks/probe.h"

#include <glib/gi18n.h>
#include <math.h>

#include "acquire/checks/measures.h"
#include "base/error.h"

GalvoProbe *galvo_probe_new(GalvoAcquisition *acquisition, GalvoTestKind kind,
                            GalvoProgress *progress, GError **error)
{
  GalvoSource *source = galvo_acquisition_get_source(acquisition);
  const GalvoSourceInfo *info = galvo_source_get_info(source);
  const char *reason = galvo_source_why_not(source, kind);

  if (reason != NULL) {
    galvo_fail(error, GALVO_ERROR_UNSUPPORTED, "%s: %s", info->name, reason);
    return NULL;
  }

  g_autoptr(GalvoProbe) probe = g_new0(GalvoProbe, 1);
  probe->acquisition = g_object_ref(acquisition);
  probe->recording = galvo_acquisition_dup_recording(acquisition);
  probe->progress = progress;
  probe->rate_hz = info->rate_hz;
  probe->next_sample = galvo_acquisition_get_status(acquisition).n_samples;
  probe->inputs = g_new(guint, info->inputs->len);
  for (guint i = 0; i < info->inputs->len; i++)
    if (galvo_input_is_electrode(galvo_inputs_get(galvo_recording_get_inputs(probe->recording), i)))
      probe->inputs[probe->n_inputs++] = i;

  if (probe->n_inputs == 0) {
    galvo_fail(error, GALVO_ERROR_UNSUPPORTED, _("%s has no electrode inputs"), info->name);
    return NULL;
  }
  return g_steal_pointer(&probe);
}

void galvo_probe_free(GalvoProbe *probe)
{
  /* This fails only when the source is gone, and its test with it. */
  if (probe->switched)
    galvo_acquisition_set_test(probe->acquisition, &(GalvoTestSignal){0}, NULL, NULL);
  g_object_unref(probe->recording);
  g_object_unref(probe->acquisition);
  g_free(probe->inputs);
  g_free(probe);
}

const char *galvo_probe_get_name(const GalvoProbe *probe, guint row)
{
  return galvo_inputs_get(galvo_recording_get_inputs(probe->recording), probe->inputs[row])->name;
}

gboolean galvo_probe_switch(GalvoProbe *probe, GalvoTestSignal *test, GError **error)
{
  if (!galvo_acquisition_set_test(probe->acquisition, test, &probe->switch_sample, error))
    return FALSE;
  probe->switched = TRUE;
  probe->next_sample = probe->switch_sample + (gint64)ceil(test->settle_s * probe->rate_hz);
  return TRUE;
}

GalvoBlock *galvo_probe_read(GalvoProbe *probe, guint first_row, guint n_rows, double seconds,
                             GError **error)
{
  GCancellable *cancellable = probe->progress != NULL ? probe->progress->cancellable : NULL;
  gint64 first = probe->next_sample;
  gint64 count = llround(seconds * probe->rate_hz);

  if (!galvo_acquisition_wait(probe->acquisition, first + count, cancellable, error))
    return NULL;

  g_autoptr(GalvoBlock) block = galvo_block_new(n_rows, (gsize)count);
  if (!galvo_recording_read(probe->recording, probe->inputs + first_row, n_rows, first,
                            block->capacity, block->rows, error))
    return NULL;
  probe->next_sample += count;
  return g_steal_pointer(&block);
}

gboolean galvo_probe_is_clipped(const GalvoProbe *probe, guint row, const double *samples,
                                gsize count)
{
  const GalvoSignal *signal = galvo_recording_get_signal(probe->recording, probe->inputs[row]);

  return galvo_railed_share(signal, samples, count) > 0;
}

gboolean galvo_probe_require_whole(const GalvoBlock *block, GError **error)
{
  for (gsize i = 0; i < block->capacity; i++)
    if (isnan(block->rows[0][i]))
      return galvo_fail(error, GALVO_ERROR_DEVICE,
                        _("Samples were lost during the test. Repeat it."));
  return TRUE;
}

double *galvo_probe_measure_gains(const GalvoProbe *probe, const GalvoBlock *block,
                                  const GalvoTestSignal *test)
{
  g_autofree double complex *phasors = g_new0(double complex, block->n_rows);
  double *gains = g_new0(double, block->n_rows);

  for (guint row = 0; row < block->n_rows; row++)
    phasors[row] =
        galvo_phasor_measure(block->rows[row], block->capacity, probe->rate_hz, test->frequency_hz);

  double complex usual = galvo_phasor_median(phasors, block->n_rows);
  for (guint row = 0; row < block->n_rows; row++)
    gains[row] =
        copysign(cabs(phasors[row]), creal(phasors[row] * conj(usual))) / test->amplitude_uv;
  return gains;
}
