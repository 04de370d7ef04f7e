/* tool-sim-dump SOURCE SECONDS: a line of labels, then the frames in µV as native floats. */
#include <stdio.h>

#include "devices/driver.h"

enum {
  CAPACITY = 256
};

int main(int argc, char **argv)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(GalvoSource) source = argc == 3 ? galvo_source_open(argv[1], &error) : NULL;

  if (source == NULL || !galvo_source_start(source, &error)) {
    g_printerr("%s\n", error != NULL ? error->message : "usage: tool-sim-dump SOURCE SECONDS");
    return 1;
  }

  const GalvoSourceInfo *info = galvo_source_get_info(source);
  gsize n_inputs = info->inputs->len;
  GalvoScale scale = galvo_signal_get_scale(&g_array_index(info->inputs, GalvoSignal, 0));
  g_autofree gint32 *counts = g_new(gint32, CAPACITY * n_inputs);
  g_autofree float *values = g_new(float, n_inputs *CAPACITY);

  for (guint i = 0; i < n_inputs; i++)
    printf("%s%c", g_array_index(info->inputs, GalvoSignal, i).label,
           i + 1 < n_inputs ? ' ' : '\n');
  for (gsize left = (gsize)(g_ascii_strtod(argv[2], NULL) * info->rate_hz); left > 0;) {
    GalvoFrames frames = {.counts = counts, .capacity = CAPACITY};

    if (galvo_source_read(source, &frames, 100, NULL) != GALVO_READ_OK)
      return 1;

    gsize n_frames = MIN(left, frames.n_frames);
    for (gsize i = 0; i < n_frames * n_inputs; i++)
      values[i] = (float)(counts[i] * scale.gain + scale.offset);
    if (fwrite(values, sizeof *values * n_inputs, n_frames, stdout) != n_frames)
      return 1;
    left -= n_frames;
  }
  galvo_source_stop(source);
  return 0;
}
