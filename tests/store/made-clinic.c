#include "made-clinic.h"

#include <fcntl.h>
#include <unistd.h>

#include "store/reports.h"
#include "support/support.h"

GalvoStore *galvo_test_open_store(const char *name)
{
  g_autoptr(GError) error = NULL;
  g_autofree char *folder = galvo_test_path(name);
  GalvoStore *store = galvo_store_open(folder, &error);

  g_assert_no_error(error);
  return store;
}

gint64 galvo_test_add_patient(GalvoStore *store, const char *family_name, const char *given_name,
                              const char *code, const char *born)
{
  g_autoptr(GError) error = NULL;
  GalvoPatient patient = {0, (char *)family_name, (char *)given_name, (char *)code};

  g_assert_true(galvo_birth_date_parse(born, &patient.birth_date, NULL));
  galvo_store_add_patient(store, &patient, &error);
  g_assert_no_error(error);
  return patient.id;
}

GDateTime *galvo_test_clock(double onset_s)
{
  g_autoptr(GDateTime) nine = g_date_time_new_local(2024, 3, 1, 9, 0, 0);

  return g_date_time_add_seconds(nine, onset_s);
}

GalvoEdfWriter *galvo_test_start_file(int fd, const char *path, double onset_s)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(GDateTime) start = galvo_test_clock(onset_s);
  g_autoptr(GArray) signals = g_array_new(FALSE, FALSE, sizeof(GalvoSignal));
  GalvoSignal signal = {"Cz", "uV", 1, GALVO_TEST_RATE_HZ, -32768, 32767, -32768, 32767};

  g_array_append_val(signals, signal);
  signal.label = "Pz";
  g_array_append_val(signals, signal);

  GalvoHeader header = {.start = start, .signals = signals, .subject = {.name = "Unknown, Urgent"}};
  GalvoEdfLayout layout = {GALVO_EDF_16_BIT, &header, 1, 200};
  GalvoEdfWriter *writer = galvo_edf_writer_new(fd, path, &layout, &error);
  g_assert_no_error(error);
  return writer;
}

void galvo_test_write_record(GalvoEdfWriter *writer, int first)
{
  gint32 cz[GALVO_TEST_RATE_HZ];
  gint32 pz[GALVO_TEST_RATE_HZ];

  for (int i = 0; i < GALVO_TEST_RATE_HZ; i++) {
    cz[i] = (first + i) % 30000;
    pz[i] = -cz[i];
  }
  g_assert_true(galvo_edf_writer_write_record(writer, (const gint32 *const[]){cz, pz}, NULL));
}

void galvo_test_write_file(const char *path, double onset_s, int seconds, int first,
                           const char *note)
{
  g_autofree char *folder = g_path_get_dirname(path);
  g_assert_cmpint(g_mkdir_with_parents(folder, 0700), ==, 0);

  int fd = open(path, O_RDWR | O_CREAT | O_TRUNC, 0600);
  g_autoptr(GalvoEdfWriter) writer = galvo_test_start_file(fd, path, onset_s);
  if (note != NULL)
    galvo_edf_writer_annotate(writer, 0.5, 0, note);
  for (int i = 0; i < seconds; i++)
    galvo_test_write_record(writer, first + i * GALVO_TEST_RATE_HZ);
  close(fd);
}

gint64 galvo_test_add_session(GalvoStore *store, gint64 patient_id)
{
  g_autoptr(GDateTime) start = galvo_test_clock(0);
  GalvoSession session = {
      .patient_id = patient_id, .status = GALVO_SESSION_RECORDED, .start = start, .duration_s = 7};

  g_assert_true(galvo_store_add_session(store, &session, NULL));
  for (int run = 0; run < 2; run++) {
    g_autofree char *path = g_strdup_printf(
        "%s/recordings/%d/run-%d.edf", galvo_store_get_data_dir(store), (int)session.id, run + 1);
    galvo_test_write_file(path, 5 * run, 2, 500 * run, run == 0 ? "First run" : "Second run");
    g_assert_true(galvo_store_add_session_file(store, session.id, path, 5 * run, NULL));
  }
  return session.id;
}

char *galvo_test_get_session_file(GalvoStore *store, gint64 session_id, guint index)
{
  g_autoptr(GArray) files = galvo_store_list_session_files(store, session_id, NULL);

  g_assert_cmpuint(index, <, files->len);
  return g_strdup(g_array_index(files, GalvoSessionFile, index).path);
}

void galvo_test_sign_report(GalvoStore *store, gint64 session_id)
{
  g_autoptr(GalvoReport) report = galvo_store_get_report(store, session_id, NULL);

  g_free(report->sections[GALVO_SECTION_IMPRESSION]);
  report->sections[GALVO_SECTION_IMPRESSION] = g_strdup("Within normal limits.");
  report->finding = GALVO_FINDING_NORMAL;
  g_assert_true(galvo_store_save_draft(store, report, NULL));
  g_assert_true(galvo_store_freeze_report(store, session_id, "Test Signer", NULL, NULL));
}
