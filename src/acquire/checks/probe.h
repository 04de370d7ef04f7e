/* What the active checks share: switch a test signal, then read what the amplifier made of it. All
 * of it blocks, so the window calls it from a thread. */
#pragma once

#include "acquire/acquisition.h"
#include "base/progress.h"
#include "signal/block.h"

typedef struct {
  GalvoAcquisition *acquisition;
  GalvoRecording *recording;
  GalvoProgress *progress;
  double rate_hz;
  guint *inputs; /* those that are electrodes */
  guint n_inputs;
  gboolean switched;
  gint64 switch_sample; /* where the latest test began */
  gint64 next_sample;   /* what is read next */
} GalvoProbe;

/* Fails, with the reason, if the source cannot do @kind. */
GalvoProbe *galvo_probe_new(GalvoAcquisition *acquisition, GalvoTestKind kind,
                            GalvoProgress *progress, GError **error);

/* Switches the test signal off, if it switched one on. */
void galvo_probe_free(GalvoProbe *probe);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoProbe, galvo_probe_free)

/* @row counts through @probe->inputs. */
const char *galvo_probe_get_name(const GalvoProbe *probe, guint row);

gboolean galvo_probe_switch(GalvoProbe *probe, GalvoTestSignal *test, GError **error);

/* Waits for the next @seconds of @n_rows inputs from @first_row. Lost samples are NAN. */
GalvoBlock *galvo_probe_read(GalvoProbe *probe, guint first_row, guint n_rows, double seconds,
                             GError **error);

/* Whether any of @samples lies at an end of the range of input @row. */
gboolean galvo_probe_is_clipped(const GalvoProbe *probe, guint row, const double *samples,
                                gsize count);

/* Fails if samples of @block were lost. */
gboolean galvo_probe_require_whole(const GalvoBlock *block, GError **error);

/* Each row's gain for the sine @test; negative where it is upside down beside the others. */
double *galvo_probe_measure_gains(const GalvoProbe *probe, const GalvoBlock *block,
                                  const GalvoTestSignal *test);
