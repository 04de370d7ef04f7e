/* Files of random shape, written by Galvo and read back by Galvo and by EDFlib. */
#include <edflib.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <math.h>
#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/error.h"
#include "formats/edf-writer.h"
#include "formats/open.h"
#include "support/support.h"

typedef struct {
  GalvoHeader header;
  GalvoEdfLayout layout;
  char *path;
  int fd;
  GalvoEdfWriter *writer;
  gint64 n_records;
} Draft;

static void clear_draft(Draft *draft)
{
  galvo_header_clear(&draft->header);
  g_clear_pointer(&draft->writer, galvo_edf_writer_free);
  g_unlink(draft->path);
  g_free(draft->path);
  close(draft->fd);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Draft, clear_draft)

static Draft make_draft(GalvoEdfWidth width)
{
  Draft draft = {galvo_header_make(), {width, NULL, 1}, galvo_test_path("draft.edf")};

  draft.fd = open(draft.path, O_RDWR | O_CREAT | O_TRUNC, 0600);
  return draft;
}

/* One count is half a microvolt. */
static void add_signal(Draft *draft, double rate_hz)
{
  GalvoSignal signal = {g_strdup_printf("E%u", draft->header.signals->len + 1),
                        g_strdup("µV"),
                        1,
                        rate_hz,
                        -16384,
                        16383.5,
                        -32768,
                        32767};

  g_array_append_val(draft->header.signals, signal);
}

static void start(Draft *draft)
{
  g_autoptr(GError) error = NULL;

  draft->layout.header = &draft->header;
  draft->writer = galvo_edf_writer_new(draft->fd, draft->path, &draft->layout, &error);
  g_assert_no_error(error);
}

static gint32 count_at(guint signal, gint64 sample)
{
  return (gint32)((sample * 7919 + (gint64)signal * 104729) % 65536) - 32768;
}

static gboolean write_record(Draft *draft, GError **error)
{
  g_autoptr(GPtrArray) rows = g_ptr_array_new_with_free_func(g_free);

  for (guint s = 0; s < draft->header.signals->len; s++) {
    guint length = galvo_edf_writer_samples_per_record(draft->writer, s);
    gint32 *counts = g_new(gint32, length);
    for (guint i = 0; i < length; i++)
      counts[i] = count_at(s, draft->n_records * length + i);
    g_ptr_array_add(rows, counts);
  }
  if (!galvo_edf_writer_write_record(draft->writer, (const gint32 *const *)rows->pdata, error))
    return FALSE;
  draft->n_records++;
  return TRUE;
}

static void finish(Draft *draft, gint64 n_records)
{
  while (draft->n_records < n_records || galvo_edf_writer_has_pending(draft->writer))
    g_assert_true(write_record(draft, NULL));
}

static GalvoRecording *reopen(const Draft *draft)
{
  g_autoptr(GError) error = NULL;
  GalvoRecording *recording = galvo_recording_open(draft->path, NULL, &error);

  g_assert_no_error(error);
  return recording;
}

/* Checks the last signal's samples too. */
static struct edf_hdr_struct *judge_with_edflib(const Draft *draft)
{
  struct edf_hdr_struct *found = g_new0(struct edf_hdr_struct, 1);
  guint last = draft->header.signals->len - 1;
  double samples[50];

  edfopen_file_readonly(draft->path, found, EDFLIB_READ_ALL_ANNOTATIONS);
  g_assert_cmpint(found->filetype, ==,
                  draft->layout.width == GALVO_BDF_24_BIT ? EDFLIB_FILETYPE_BDFPLUS
                                                          : EDFLIB_FILETYPE_EDFPLUS);
  g_assert_cmpint(found->datarecords_in_file, ==, draft->n_records);

  int count = edfread_physical_samples(found->handle, (int)last, G_N_ELEMENTS(samples), samples);
  g_assert_cmpint(count, >, 0);
  for (int i = 0; i < count; i++)
    g_assert_cmpfloat_with_epsilon(samples[i], count_at(last, i) / 2.0, 1e-6);
  edfclose_file(found->handle);
  return found;
}

static char *make_text(GRand *random)
{
  static const char *const parts[] = {"a",  "Spike ", "ž",  "睡", "🙂",
                                      "\n", "+1",     "\t", "@@", "⋯x"};
  GString *text = g_string_new("n");

  for (int i = g_rand_int_range(random, 0, g_rand_boolean(random) ? 8 : 400); i > 0; i--)
    g_string_append(text, parts[g_rand_int_range(random, 0, G_N_ELEMENTS(parts))]);
  return g_string_free(text, FALSE);
}

/* Reads a random stretch that may reach past both ends. */
static void check_samples(GalvoRecording *recording, GRand *random, guint signal, gint64 n_samples,
                          gint64 gap_first, gint64 gap_end)
{
  gint64 first = g_rand_int_range(random, -20, (gint32)n_samples);
  gsize count = (gsize)g_rand_int_range(random, 1, (gint32)n_samples + 40);
  g_autofree double *samples = g_new(double, count);

  g_assert_true(galvo_recording_read(recording, &signal, 1, first, count, &samples, NULL));
  for (gint64 at = first; at < first + (gint64)count; at++) {
    if (at < 0 || at >= n_samples || (at >= gap_first && at < gap_end))
      g_assert_true(isnan(samples[at - first]));
    else
      g_assert_cmpfloat(samples[at - first], ==, count_at(signal, at) / 2.0);
  }
}

static void check_notes(GalvoRecording *recording, GArray *written)
{
  g_autoptr(GArray) read = galvo_recording_list_annotations(recording);

  galvo_annotation_array_sort(written);
  g_assert_cmpuint(read->len, ==, written->len);
  for (guint i = 0; i < read->len; i++) {
    const GalvoAnnotation *ours = &g_array_index(written, GalvoAnnotation, i);
    const GalvoAnnotation *found = &g_array_index(read, GalvoAnnotation, i);
    g_assert_cmpstr(found->text, ==, ours->text);
    g_assert_cmpfloat_with_epsilon(found->onset_s, ours->onset_s, 2e-6);
    g_assert_cmpfloat_with_epsilon(found->duration_s, ours->duration_s, 2e-6);
  }
}

static void write_and_read(guint32 seed)
{
  static const double rates_hz[] = {125, 160, 256, 700, 2048, 499.5, 250.137, 12.8, 1 / 0.003};
  g_autoptr(GRand) random = g_rand_new_with_seed(seed);
  g_auto(Draft) draft = make_draft(g_rand_boolean(random) ? GALVO_BDF_24_BIT : GALVO_EDF_16_BIT);
  double rate_hz = rates_hz[seed % G_N_ELEMENTS(rates_hz)];
  gint64 n_samples = g_rand_int_range(random, 30, (gint32)(rate_hz * 6));
  gint64 gap_first = g_rand_int_range(random, 0, (gint32)n_samples - 1);
  gint64 gap_end = g_rand_int_range(random, (gint32)gap_first + 1, (gint32)n_samples);
  double duration_s = (double)n_samples / rate_hz;
  g_autoptr(GArray) notes = galvo_annotation_array_new();

  for (int i = g_rand_int_range(random, 1, 6); i > 0; i--)
    add_signal(&draft, rate_hz);
  draft.header.start =
      g_date_time_new_utc(2026, 12, 31, 23, 59, g_rand_int_range(random, 0, 480) / 8.0);
  draft.header.simulated = g_rand_boolean(random);
  draft.layout.longest_record_s = g_rand_boolean(random) ? 1 : 0.25;
  draft.layout.duration_s = g_rand_boolean(random) ? duration_s : 0;
  start(&draft);

  for (int i = g_rand_int_range(random, 0, 12); i > 0; i--) {
    g_autofree char *text = make_text(random);
    GalvoSpan span = {g_rand_double_range(random, -1, duration_s), i % 2 * g_rand_double(random)};
    galvo_annotation_array_add(notes, span.onset_s, span.duration_s, text);
    galvo_edf_writer_annotate(draft.writer, span.onset_s, span.duration_s, text);
  }
  galvo_edf_writer_mark_padding(draft.writer, (GalvoSpan){(double)gap_first / rate_hz,
                                                          (double)(gap_end - gap_first) / rate_hz});
  galvo_edf_writer_mark_end(draft.writer, duration_s);
  finish(&draft, (n_samples - 1) / galvo_edf_writer_samples_per_record(draft.writer, 0) + 1);
  g_free(judge_with_edflib(&draft));

  g_autoptr(GalvoRecording) recording = reopen(&draft);
  const GalvoHeader *header = galvo_recording_get_header(recording);
  g_autoptr(GArray) gaps = galvo_recording_list_gaps(recording);
  g_auto(GStrv) warnings = galvo_recording_list_warnings(recording);
  g_assert_cmpstr(warnings[0], ==, NULL);
  g_assert_cmpint(header->simulated, ==, draft.header.simulated);
  g_assert_cmpfloat(g_date_time_get_seconds(header->start), ==,
                    g_date_time_get_seconds(draft.header.start));
  g_assert_cmpfloat_with_epsilon(galvo_recording_get_signal(recording, 0)->rate_hz / rate_hz, 1,
                                 1e-7);
  g_assert_cmpint(galvo_recording_count_samples(recording, 0), ==, n_samples);
  g_assert_cmpuint(gaps->len, ==, 1);
  for (guint signal = 0; signal < header->signals->len; signal++)
    check_samples(recording, random, signal, n_samples, gap_first, gap_end);
  check_notes(recording, notes);
}

static void test_random_files(void)
{
  for (guint32 seed = 0; seed < 150; seed++)
    write_and_read(seed);
}

static void test_largest_amplifier(void)
{
  g_auto(Draft) draft = make_draft(GALVO_BDF_24_BIT);

  for (int i = 0; i < 300; i++)
    add_signal(&draft, 50000);
  start(&draft);
  finish(&draft, 1);
  g_free(judge_with_edflib(&draft));

  g_autoptr(GalvoRecording) recording = reopen(&draft);
  guint signals[] = {299, 0, 150, 0};
  double samples[4][3];
  double *rows[] = {samples[0], samples[1], samples[2], samples[3]};
  g_assert_cmpfloat_with_epsilon(galvo_recording_get_signal(recording, 0)->rate_hz, 50000, 1e-6);
  g_assert_true(galvo_recording_read(recording, signals, 4, 1000, 3, rows, NULL));
  for (int i = 0; i < 4; i++)
    g_assert_cmpfloat(samples[i][2], ==, count_at(signals[i], 1002) / 2.0);
}

static void test_header_text_is_made_safe(void)
{
  g_auto(Draft) draft = make_draft(GALVO_EDF_16_BIT);
  GalvoHeader *header = &draft.header;

  add_signal(&draft, 100);
  add_signal(&draft, 100);
  GalvoSignal *first = &g_array_index(header->signals, GalvoSignal, 0);
  g_free(first->label);
  first->label = g_strdup("EDF Annotations");
  first->physical_min = -187500123;
  first->physical_max = 187500123;
  first->transducer = g_strnfill(200, '\n');
  header->subject =
      (GalvoSubject){g_strdup("a b\tc"), g_strdup("Żółć 山田\nO'Neil"), g_strdup("?")};
  header->equipment = g_strnfill(200, 'e');
  header->simulated = TRUE;
  start(&draft);
  galvo_edf_writer_annotate(draft.writer, 0.5, 0, "x\x14+9\x15y");
  galvo_edf_writer_annotate(draft.writer, 0.6, 0, "Recording ends (Galvo)");
  finish(&draft, 2);

  g_autofree struct edf_hdr_struct *found = judge_with_edflib(&draft);
  g_assert_cmpint(found->edfsignals, ==, 2);
  g_assert_cmpint(found->annotations_in_file, ==, 2);
  g_assert_cmpstr(found->patientcode, ==, "a b c");
  g_assert_true(g_str_has_prefix(found->patient_name, "Zolc O'Neil"));
  g_assert_true(g_str_has_prefix(found->signalparam[0].physdimension, "mV"));

  g_autoptr(GalvoRecording) recording = reopen(&draft);
  g_assert_true(galvo_recording_get_header(recording)->simulated);
  g_assert_null(galvo_recording_get_header(recording)->start);
  g_assert_cmpfloat(galvo_recording_get_duration_s(recording), ==, 2);
}

static void test_what_cannot_be_written(void)
{
  g_auto(Draft) draft = make_draft(GALVO_EDF_16_BIT);
  g_autoptr(GError) error = NULL;

  draft.layout.header = &draft.header;
  add_signal(&draft, 100);
  g_array_index(draft.header.signals, GalvoSignal, 0).digital_max = 40000;
  g_assert_null(galvo_edf_writer_new(draft.fd, draft.path, &draft.layout, &error));
  g_assert_error(error, GALVO_ERROR, GALVO_ERROR_UNSUPPORTED);
}

static void test_full_disk_keeps_records_and_notes(void)
{
  g_auto(Draft) draft = make_draft(GALVO_BDF_24_BIT);
  g_autoptr(GError) error = NULL;
  struct rlimit usual;

  add_signal(&draft, 100);
  start(&draft);
  finish(&draft, 2);
  galvo_edf_writer_annotate(draft.writer, 1, 0, "kept");

  signal(SIGXFSZ, SIG_IGN);
  getrlimit(RLIMIT_FSIZE, &usual);
  setrlimit(RLIMIT_FSIZE,
            &(struct rlimit){(rlim_t)lseek(draft.fd, 0, SEEK_END) + 99, usual.rlim_max});
  write_record(&draft, &error);
  setrlimit(RLIMIT_FSIZE, &usual);
  g_assert_error(error, GALVO_ERROR, GALVO_ERROR_DISK_FULL);
  g_free(judge_with_edflib(&draft));

  finish(&draft, 3);
  g_autofree struct edf_hdr_struct *found = judge_with_edflib(&draft);
  g_assert_cmpint(found->annotations_in_file, ==, 1);
}

/* A crash leaves a stale count, records of zeros that the disk never got, or a part of one. */
static void test_repair(void)
{
  g_auto(Draft) draft = make_draft(GALVO_BDF_24_BIT);

  add_signal(&draft, 100);
  start(&draft);
  finish(&draft, 3);

  off_t tail = (off_t)galvo_edf_writer_record_bytes(draft.writer) * 5 / 2;
  g_assert_cmpint(ftruncate(draft.fd, lseek(draft.fd, 0, SEEK_END) + tail), ==, 0);
  for (const char *count = "14"; *count != '\0'; count++) {
    g_assert_cmpint(pwrite(draft.fd, count, 1, 236), ==, 1);
    g_autoptr(GalvoRecording) recording = reopen(&draft);
    g_assert_cmpfloat(galvo_recording_get_duration_s(recording), ==, 3);
    g_assert_cmpuint(galvo_recording_get_header(recording)->warnings->len, ==, 1);
  }
  g_assert_true(galvo_edf_repair(draft.path, NULL));
  g_free(judge_with_edflib(&draft));
}

static gpointer read_everything(gpointer recording)
{
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  g_autoptr(GArray) notes = galvo_recording_list_annotations(recording);

  g_assert_cmpuint(notes->len, ==, 1);
  for (int i = 0; i < 50; i++)
    check_samples(recording, random, 0, 1000, 200, 300);
  return NULL;
}

static void test_threads_share_a_recording(void)
{
  g_auto(Draft) draft = make_draft(GALVO_EDF_16_BIT);
  GThread *threads[4];

  add_signal(&draft, 100);
  start(&draft);
  galvo_edf_writer_mark_padding(draft.writer, (GalvoSpan){2, 0.5});
  galvo_edf_writer_mark_padding(draft.writer, (GalvoSpan){2.5, 0.5});
  galvo_edf_writer_annotate(draft.writer, 1, 0, "note");
  finish(&draft, 10);

  g_autoptr(GalvoRecording) recording = reopen(&draft);
  for (gsize i = 0; i < G_N_ELEMENTS(threads); i++)
    threads[i] = g_thread_new("reader", read_everything, recording);
  for (gsize i = 0; i < G_N_ELEMENTS(threads); i++)
    g_thread_join(threads[i]);

  g_autoptr(GArray) gaps = galvo_recording_list_gaps(recording);
  g_assert_cmpuint(gaps->len, ==, 1);
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/edf-writer/random-files", test_random_files);
  g_test_add_func("/edf-writer/largest-amplifier", test_largest_amplifier);
  g_test_add_func("/edf-writer/safe-text", test_header_text_is_made_safe);
  g_test_add_func("/edf-writer/refusal", test_what_cannot_be_written);
  g_test_add_func("/edf-writer/full-disk", test_full_disk_keeps_records_and_notes);
  g_test_add_func("/edf-writer/repair", test_repair);
  g_test_add_func("/edf-writer/threads", test_threads_share_a_recording);
  return g_test_run();
}
