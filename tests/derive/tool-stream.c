/* Reads a file through a stream, for SciPy to judge and for the benchmark to time.
 *
 *   tool-stream FILE MONTAGE LFF HFF NOTCH        writes each channel's doubles to standard output
 *   tool-stream FILE MONTAGE LFF HFF NOTCH time   prints the least milliseconds for a page
 */
#include <math.h>
#include <stdio.h>

#include "derive/stream.h"
#include "formats/open.h"
#include "signal/block.h"

enum {
  PAGE_S = 10,
  PIECE = 512,
  N_ROUNDS = 30,
};

static void write_all(GalvoStream *stream)
{
  gsize count = (gsize)galvo_stream_count_samples(stream);
  g_autoptr(GalvoBlock) block =
      galvo_block_new(galvo_stream_get_derivation(stream)->n_channels, count);

  g_assert_true(galvo_stream_read(stream, count, block->rows, NULL));
  for (guint row = 0; row < block->n_rows; row++)
    fwrite(block->rows[row], sizeof(double), count, stdout);
}

static double count_ms_since(gint64 start_us)
{
  return (double)(g_get_monotonic_time() - start_us) / 1000;
}

static void time_pages(GalvoStream *stream, gsize page)
{
  g_autoptr(GalvoBlock) block =
      galvo_block_new(galvo_stream_get_derivation(stream)->n_channels, PIECE);
  gint64 n_pages = galvo_stream_count_samples(stream) / (gint64)page;
  double least_ms = INFINITY;

  g_assert_cmpint(n_pages, >=, 2);
  for (int round = 0; round < N_ROUNDS; round++) {
    gint64 start_us = g_get_monotonic_time();

    g_assert_true(galvo_stream_seek(stream, (1 + round % (n_pages - 1)) * (gint64)page, NULL));
    for (gsize done = 0; done < page; done += PIECE)
      g_assert_true(galvo_stream_read(stream, PIECE, block->rows, NULL));
    least_ms = fmin(least_ms, count_ms_since(start_us));
  }
  printf("page %f\n", least_ms);
}

static void time_filters(GalvoStream *stream, const GalvoControls *controls, gsize page)
{
  const GalvoDerivation *derivation = galvo_stream_get_derivation(stream);
  g_autoptr(GalvoBlock) block = galvo_block_new(derivation->n_channels, PIECE);
  g_autofree GalvoFilterDesign *designs = g_new(GalvoFilterDesign, block->n_rows);

  for (guint i = 0; i < block->n_rows; i++)
    designs[i] = galvo_stream_design_filter(&derivation->channels[i], controls,
                                            galvo_stream_get_rate_hz(stream));
  /* The first unit is only what the others are tested against. */
  for (const GalvoVectorUnit *const *unit = galvo_vector_list_units() + 1; *unit != NULL; unit++) {
    g_autoptr(GalvoFilterBank) bank = galvo_filter_bank_new_with(*unit, designs, block->n_rows);
    double least_ms = INFINITY;

    for (int round = 0; round < N_ROUNDS; round++) {
      g_assert_true(galvo_stream_seek(stream, 0, NULL));
      g_assert_true(galvo_stream_read(stream, PIECE, block->rows, NULL));

      gint64 start_us = g_get_monotonic_time();

      for (gsize done = 0; done < page; done += PIECE)
        galvo_filter_bank_run(bank, block->rows, PIECE);
      least_ms = fmin(least_ms, count_ms_since(start_us));
    }
    printf("%s %f\n", (*unit)->name, least_ms);
  }
}

int main(int argc, char **argv)
{
  g_assert_cmpint(argc, >=, 6);

  g_autoptr(GalvoRecording) recording = galvo_recording_open(argv[1], NULL, NULL);
  const GalvoInputs *inputs = galvo_recording_get_inputs(recording);
  g_autoptr(GalvoMontage) montage = *argv[2] != '\0'
                                        ? galvo_montage_from_argument(argv[2], inputs, NULL)
                                        : galvo_montage_as_recorded(inputs);
  GalvoControls controls = {.lff_hz = g_ascii_strtod(argv[3], NULL),
                            .hff_hz = g_ascii_strtod(argv[4], NULL),
                            .notch_hz = g_ascii_strtod(argv[5], NULL)};
  g_autoptr(GalvoView) view = galvo_view_new(montage, controls);
  g_autoptr(GalvoStream) stream = galvo_stream_new(recording, view);
  gsize page = (gsize)(PAGE_S * galvo_stream_get_rate_hz(stream));

  if (argc == 6) {
    write_all(stream);
  } else {
    time_pages(stream, page);
    time_filters(stream, &controls, page);
  }
  return 0;
}
