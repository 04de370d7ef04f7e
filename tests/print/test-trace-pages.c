#include <math.h>

#include "base/error.h"
#include "formats/memory-recording.h"
#include "paper/print/trace-pages.h"
#include "print/pdf-judge.h"
#include "support/support.h"

#define PEN_MM 0.18
#define TOLERANCE_MM 0.2

/* One left-sided signal at 0 µV, but for @value from @from_s for @count samples. */
static GalvoRecording *make_pulse(double rate_hz, double duration_s, double from_s, gsize count,
                                  double value)
{
  GalvoMemoryRecording *recording = galvo_memory_recording_new();
  gsize n_samples = (gsize)(rate_hz * duration_s);
  g_autofree double *samples = g_new0(double, n_samples);

  for (gsize i = 0; i < count; i++)
    samples[(gsize)(from_s * rate_hz) + i] = value;
  galvo_memory_recording_add_signal(recording, "C3", rate_hz, samples, n_samples);
  return GALVO_RECORDING(recording);
}

static GalvoPrintout *print_all(GalvoRecording *recording, GalvoPaper paper, GalvoControls controls,
                                GError **error)
{
  g_autoptr(GalvoMontage) montage =
      galvo_montage_as_recorded(galvo_recording_get_inputs(recording));
  g_autoptr(GalvoView) view = galvo_view_new(montage, controls);
  g_autoptr(GalvoPrintout) printout = galvo_printout_new(
      &(GalvoImprint){"Traces", .recording = recording}, &(GalvoStationery){paper});
  GalvoTracePrint traces = {recording, view, {0, galvo_recording_get_duration_s(recording)}};

  return galvo_printout_add_traces(printout, &traces, error) ? g_steal_pointer(&printout) : NULL;
}

/* Finds the trace's ink, leaving out the labels and everything but the middle of the sheet. */
static GalvoArea find_trace(cairo_surface_t *image, double from_x_mm, double width_mm,
                            double from_y_mm, double to_y_mm)
{
  return galvo_test_find_ink(image, galvo_palette_get(GALVO_STYLE_PRINT)->left,
                             (GalvoArea){from_x_mm, from_y_mm, width_mm, to_y_mm - from_y_mm});
}

static void test_true_scale(void)
{
  static const struct {
    GalvoPaper paper;
    double sheet_width_mm, sheet_height_mm;
    double uv_per_mm, mm_per_s, height_mm;
  } cases[] = {
      {GALVO_PAPER_A4, 297, 210, 7, 30, 10},
      {GALVO_PAPER_LETTER, 279.4, 215.9, 7, 30, 10},
      {GALVO_PAPER_A4, 297, 210, 2, 60, 35},
  };
  g_autoptr(GalvoRecording) recording = make_pulse(2000, 4, 1.5, 2000, -70);

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    GalvoControls controls = {cases[i].uv_per_mm, .speed_mm_per_s = cases[i].mm_per_s};
    g_autoptr(GalvoPrintout) printout = print_all(recording, cases[i].paper, controls, NULL);
    g_autoptr(PopplerDocument) pdf = galvo_test_open_printout(printout);
    g_autoptr(PopplerPage) page = poppler_document_get_page(pdf, 0);
    cairo_surface_t *image = galvo_test_pdf_render(pdf, 0);
    GalvoArea rest = find_trace(image, 40, 5, 50, 170);
    GalvoArea pulse = find_trace(image, 40, 230, 50, rest.y_mm - 1);

    g_assert_null(poppler_page_get_image_mapping(page));
    g_assert_cmpint(cairo_image_surface_get_width(image), ==, lround(cases[i].sheet_width_mm * 10));
    g_assert_cmpint(cairo_image_surface_get_height(image), ==,
                    lround(cases[i].sheet_height_mm * 10));
    g_test_message("pulse %.2f x %.2f mm", pulse.width_mm - PEN_MM, rest.y_mm - pulse.y_mm);
    g_assert_cmpfloat_with_epsilon(rest.y_mm - pulse.y_mm, cases[i].height_mm, TOLERANCE_MM);
    g_assert_cmpfloat_with_epsilon(pulse.width_mm - PEN_MM, cases[i].mm_per_s, TOLERANCE_MM);
    cairo_surface_destroy(image);
  }
}

static void test_one_sample_spike_survives(void)
{
  g_autoptr(GalvoRecording) recording = make_pulse(2048, 60, 40.0007, 1, 140);
  g_autoptr(GalvoPrintout) printout =
      print_all(recording, GALVO_PAPER_A4, (GalvoControls){7, .speed_mm_per_s = 1.5}, NULL);
  g_autoptr(PopplerDocument) pdf = galvo_test_open_printout(printout);
  cairo_surface_t *image = galvo_test_pdf_render(pdf, 0);
  GalvoArea rest = find_trace(image, 40, 5, 50, 170);
  GalvoArea spike = find_trace(image, 40, 230, rest.y_mm + 1, 170);

  g_assert_cmpfloat_with_epsilon(spike.y_mm + spike.height_mm - rest.y_mm - PEN_MM / 2, 20,
                                 TOLERANCE_MM);
  cairo_surface_destroy(image);
}

static void test_missing_samples_leave_a_hole(void)
{
  g_autoptr(GalvoRecording) recording = make_pulse(256, 8, 3, 512, NAN);
  g_autoptr(GalvoPrintout) printout =
      print_all(recording, GALVO_PAPER_A4, GALVO_CONTROLS_UNFILTERED, NULL);
  g_autoptr(PopplerDocument) pdf = galvo_test_open_printout(printout);
  cairo_surface_t *image = galvo_test_pdf_render(pdf, 0);
  GalvoArea before = find_trace(image, 40, 110, 50, 170);
  GalvoArea after = find_trace(image, 150, 110, 50, 170);

  g_assert_cmpfloat_with_epsilon(after.x_mm - before.x_mm - before.width_mm, 60, 0.4);
  cairo_surface_destroy(image);
}

static void test_many_channels_and_pages(void)
{
  const char *long_note = "A note <that> is far too long & \"wordy\" for the flag that stands on "
                          "the traces, and ends here";
  g_autoptr(GalvoMemoryRecording) memory = galvo_memory_recording_new();
  GalvoRecording *recording = GALVO_RECORDING(memory);
  GalvoHeader *header = galvo_recording_edit_header(recording);
  double samples[1200] = {0};

  header->simulated = TRUE;
  header->subject.name = g_strdup("Jane Doe");
  header->start = g_date_time_new_utc(2031, 3, 14, 23, 59, 55);
  for (int i = 0; i < 60; i++) {
    g_autofree char *label = g_strdup_printf("X%02d", i);
    galvo_memory_recording_add_signal(memory, label, 100, samples, G_N_ELEMENTS(samples));
  }
  galvo_memory_recording_annotate(memory, 1, 0, "=Eyes <closed>");
  galvo_memory_recording_annotate(memory, 9, 0, long_note);

  g_autoptr(GalvoPrintout) printout =
      print_all(recording, GALVO_PAPER_LETTER, GALVO_CONTROLS_CLINICAL, NULL);
  g_autoptr(PopplerDocument) pdf = galvo_test_open_printout(printout);

  g_assert_cmpint(poppler_document_get_n_pages(pdf), ==, 6);
  for (int page = 0; page < 6; page++) {
    g_autofree char *text = galvo_test_pdf_text(pdf, page);

    galvo_assert_contains(text, "Jane Doe");
    galvo_assert_contains(text, "SIMULATED");
    galvo_assert_contains(text, "50 µV");
    /* At 100 Hz a 70 Hz filter cannot be made, and the page must not claim it. */
    galvo_assert_contains(text, "7 µV/mm · LFF 1 Hz (0.16 s) · HFF off · Notch off · 30 mm/s");
    galvo_assert_contains(text, page < 3 ? "2031-03-14 23:59:55" : "2031-03-15 00:00:03");
    galvo_assert_contains(text, page < 3 ? "=Eyes <closed>" : long_note);
    for (int i = 0; i < 60; i++) {
      g_autofree char *label = g_strdup_printf("X%02d", i);
      g_assert_cmpint(strstr(text, label) != NULL, ==, i / 20 == page % 3);
    }
  }
}

static void test_page_length_and_limit(void)
{
  g_autoptr(GalvoRecording) recording = make_pulse(100, 40, 0, 0, 0);
  g_autoptr(GError) error = NULL;
  g_autoptr(GalvoPrintout) tens =
      print_all(recording, GALVO_PAPER_A4, (GalvoControls){7, .page_s = 10}, NULL);

  g_assert_cmpuint(galvo_printout_count_pages(tens), ==, 4);
  g_assert_null(print_all(recording, GALVO_PAPER_A4, (GalvoControls){7, .page_s = 0.001}, &error));
  g_assert_error(error, GALVO_ERROR, GALVO_ERROR_LIMIT);
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/trace-pages/true-scale", test_true_scale);
  g_test_add_func("/trace-pages/one-sample-spike-survives", test_one_sample_spike_survives);
  g_test_add_func("/trace-pages/missing-samples-leave-a-hole", test_missing_samples_leave_a_hole);
  g_test_add_func("/trace-pages/many-channels-and-pages", test_many_channels_and_pages);
  g_test_add_func("/trace-pages/page-length-and-limit", test_page_length_and_limit);
  return g_test_run();
}
