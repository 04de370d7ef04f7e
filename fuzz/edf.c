/* The EDF and BDF reader. What it opens is also exported, and that must open without a warning. */
#include "export/export.h"
#include "fuzz.h"

#define MOST_EXPORTED_SAMPLES 2000

static void export_and_reopen(GalvoRecording *recording, size_t choice)
{
  g_autoptr(GalvoExport) export = galvo_export_new(recording);
  g_autofree char *path = g_build_filename(g_get_tmp_dir(), "export.edf", NULL);
  GalvoExportFormat format = (GalvoExportFormat)(choice % GALVO_EXPORT_BIDS);

  for (guint i = 0; i < galvo_recording_count_signals(recording); i++)
    export->span.duration_s =
        MIN(export->span.duration_s,
            MOST_EXPORTED_SAMPLES / galvo_recording_get_signal(recording, i)->rate_hz);
  export->anonymize = choice % 4 == 0;
  if (!galvo_export_run(export, format, path, GALVO_REPLACE_EXISTING, NULL, NULL) ||
      format == GALVO_EXPORT_CSV)
    return;

  g_autoptr(GalvoRecording) copy = galvo_fuzz_open(path, NULL);
  g_assert(copy != NULL);
  g_auto(GStrv) warnings = galvo_recording_list_warnings(copy);
  g_assert_cmpstr(warnings[0], ==, NULL);
  g_assert(galvo_recording_count_signals(copy) == galvo_recording_count_signals(recording));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
  g_autofree char *path = galvo_fuzz_save("input.edf", data, size);
  g_autoptr(GalvoRecording) recording = galvo_fuzz_open(path, NULL);

  if (recording != NULL)
    export_and_reopen(recording, size);
  return 0;
}
