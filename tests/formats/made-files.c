#include "made-files.h"

#include <unistd.h>

#include "support/support.h"

void galvo_test_save(const char *name, const void *bytes, gssize size)
{
  g_autofree char *path = galvo_test_path(name);
  g_autofree char *folder = g_path_get_dirname(path);

  g_mkdir_with_parents(folder, 0700);
  unlink(path); /* replacing a file would wait for the disk */
  g_assert_true(g_file_set_contents_full(
      path, bytes, size, G_FILE_SET_CONTENTS_CONSISTENT | G_FILE_SET_CONTENTS_ONLY_EXISTING, 0600,
      NULL));
}

GalvoRecording *galvo_test_open(const char *name, double rate_hz, const char *unit)
{
  g_autofree char *path = galvo_test_path(name);
  g_autoptr(GError) error = NULL;
  GalvoRecording *recording = galvo_recording_open(path, &(GalvoOpenHints){rate_hz, unit}, &error);

  g_assert_no_error(error);
  return recording;
}

static void assert_holds(const char *text, const char *part)
{
  if (strstr(text, part) == NULL)
    g_assert_cmpstr(text, ==, part);
}

void galvo_test_assert_refused(const char *name, double rate_hz, const char *unit, GalvoError code,
                               const char *part_of_message)
{
  g_autofree char *path = galvo_test_path(name);
  g_autoptr(GError) error = NULL;

  g_assert_null(galvo_recording_open(path, &(GalvoOpenHints){rate_hz, unit}, &error));
  g_assert_error(error, GALVO_ERROR, (int)code);
  assert_holds(error->message, part_of_message);
}

static void append_number(GString *text, const char *before, double value)
{
  char digits[G_ASCII_DTOSTR_BUF_SIZE];

  g_string_append_printf(text, "%s%s", before,
                         g_ascii_formatd(digits, sizeof digits, "%.8g", value + 0.0));
}

char *galvo_test_describe(GalvoRecording *recording)
{
  g_autoptr(GArray) gaps = galvo_recording_list_gaps(recording);
  g_autoptr(GArray) notes = galvo_recording_list_annotations(recording);
  GString *text = g_string_new(NULL);

  append_number(text, "", galvo_recording_get_signal(recording, 0)->rate_hz);
  g_string_append(text, " Hz");
  for (guint i = 0; i < galvo_recording_count_signals(recording); i++) {
    const GalvoSignal *signal = galvo_recording_get_signal(recording, i);
    gsize count = (gsize)galvo_recording_count_samples(recording, i);
    g_autofree double *values = g_new(double, count);

    g_assert_true(galvo_recording_read(recording, &i, 1, 0, count, &values, NULL));
    g_string_append_printf(text, " | %s %s:", signal->label, signal->unit);
    for (gsize n = 0; n < count; n++)
      append_number(text, " ", values[n]);
  }
  for (guint i = 0; i < gaps->len; i++) {
    append_number(text, " | gap ", g_array_index(gaps, GalvoSpan, i).onset_s);
    append_number(text, "+", g_array_index(gaps, GalvoSpan, i).duration_s);
  }
  for (guint i = 0; i < notes->len; i++) {
    const GalvoAnnotation *note = &g_array_index(notes, GalvoAnnotation, i);
    append_number(text, " | ", note->onset_s);
    append_number(text, "+", note->duration_s);
    g_string_append_printf(text, " %s", note->text);
    if (note->channels != NULL)
      g_string_append_printf(text, " @%s", note->channels[0]);
  }
  return g_string_free(text, FALSE);
}

void galvo_test_assert_reads(const char *name, double rate_hz, const char *unit,
                             const char *description, const char *part_of_warning)
{
  g_autoptr(GalvoRecording) recording = galvo_test_open(name, rate_hz, unit);
  g_autofree char *found = galvo_test_describe(recording);
  g_auto(GStrv) warnings = galvo_recording_list_warnings(recording);
  g_autofree char *all = g_strjoinv("\n", warnings);

  g_assert_cmpstr(found, ==, description);
  if (part_of_warning == NULL)
    g_assert_cmpstr(all, ==, "");
  else
    assert_holds(all, part_of_warning);
}
