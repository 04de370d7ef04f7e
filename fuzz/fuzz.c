#include "fuzz.h"

#include <math.h>
#include <unistd.h>

#include "formats/limits.h"

char *galvo_fuzz_save(const char *name, const uint8_t *data, size_t size)
{
  char *path = g_build_filename(g_get_tmp_dir(), name, NULL);

  /* GLib 2.74 would leave the end of a longer file in place. */
  unlink(path);
  if (!g_file_set_contents_full(path, (const char *)data, (gssize)size, G_FILE_SET_CONTENTS_NONE,
                                0600, NULL))
    g_error("cannot write %s", path);
  return path;
}

static void check_signal(GalvoRecording *recording, guint index)
{
  const GalvoSignal *signal = galvo_recording_get_signal(recording, index);
  gint64 total = galvo_recording_count_samples(recording, index);
  double samples[100];

  g_assert(g_utf8_validate(signal->label, -1, NULL) && g_utf8_validate(signal->unit, -1, NULL));
  g_assert(signal->rate_hz > 0 && signal->rate_hz <= GALVO_MAX_RATE_HZ);
  for (gint64 half = 0; half <= 2; half++)
    galvo_recording_read(recording, &index, 1, half * total / 2 - 50, G_N_ELEMENTS(samples),
                         (double *[]){samples}, NULL);
}

GalvoRecording *galvo_fuzz_open(const char *path, const GalvoOpenHints *hints)
{
  g_autoptr(GError) error = NULL;
  GalvoRecording *recording = galvo_recording_open(path, hints, &error);

  g_assert((recording == NULL) == (error != NULL));
  if (recording == NULL)
    return NULL;

  double duration_s = galvo_recording_get_duration_s(recording);
  g_assert(duration_s >= 0 && isfinite(duration_s));
  for (guint i = 0; i < galvo_recording_count_signals(recording); i++)
    check_signal(recording, i);

  g_autoptr(GArray) annotations = galvo_recording_list_annotations(recording);
  for (guint i = 0; i < annotations->len; i++) {
    const GalvoAnnotation *note = &g_array_index(annotations, GalvoAnnotation, i);
    g_assert(g_utf8_validate(note->text, -1, NULL));
    g_assert(isfinite(note->onset_s) && note->duration_s >= 0);
    g_assert(i == 0 || note[-1].onset_s <= note->onset_s);
  }

  g_autoptr(GArray) gaps = galvo_recording_list_gaps(recording);
  for (guint i = 0; i < gaps->len; i++) {
    const GalvoSpan *gap = &g_array_index(gaps, GalvoSpan, i);
    g_assert(gap->duration_s > 0 && (i == 0 || gap[-1].onset_s < gap->onset_s));
  }
  g_strfreev(galvo_recording_list_warnings(recording));
  return recording;
}

void galvo_fuzz_open_parts(const char *const *names, const uint8_t *data, size_t size)
{
  static const char divider[] = "=PART=";
  const uint8_t *end = data + size;
  g_autofree char *first = g_build_filename(g_get_tmp_dir(), names[0], NULL);

  for (; *names != NULL; names++) {
    const uint8_t *next = memmem(data, (size_t)(end - data), divider, strlen(divider));
    g_free(galvo_fuzz_save(*names, data, (size_t)((next != NULL ? next : end) - data)));
    data = next != NULL ? next + strlen(divider) : end;
  }

  GalvoRecording *recording = galvo_fuzz_open(first, NULL);
  g_clear_object(&recording);
}
