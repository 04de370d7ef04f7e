#include "base/error.h"
#include "made-clinic.h"
#include "store/audit.h"
#include "store/query.h"
#include "store/trash.h"
#include "support/support.h"

/* Takes @patients. */
static void assert_names(GPtrArray *patients, const char *expected)
{
  g_autoptr(GString) names = g_string_new(NULL);

  for (guint i = 0; i < patients->len; i++) {
    g_autofree char *name = galvo_patient_show_name(patients->pdata[i]);
    g_string_append_printf(names, "%s%s", i > 0 ? "; " : "", name);
  }
  g_assert_cmpstr(names->str, ==, expected);
  g_ptr_array_unref(patients);
}

static void assert_finds(GalvoStore *store, const char *words, const char *expected)
{
  assert_names(galvo_store_search_patients(store, words, 10, NULL, NULL), expected);
}

static guint count_sessions(GalvoStore *store, gint64 patient_id)
{
  g_autoptr(GPtrArray) sessions = galvo_store_list_sessions(store, patient_id, NULL);

  return sessions->len;
}

static void test_search(void)
{
  g_autoptr(GalvoStore) store = galvo_test_open_store("data");
  guint total = 0;

  galvo_test_add_patient(store, "Müller-Łęcka", "Zoë", "A-17", "1980-02-29");
  galvo_test_add_patient(store, "Ashlee", "Bo", "170", "1975-03-04");
  galvo_test_add_patient(store, "Lee", "Ann", "17", "1975-04-03");
  galvo_test_add_patient(store, "O’Brien", "100%_<b>", "", "");
  galvo_test_add_patient(store, "Иванова", "Ёлка", "", "");
  galvo_test_add_patient(store, "山田", "花子", "", "");

  assert_finds(store, "MULLER", "Müller-Łęcka, Zoë");
  assert_finds(store, "zoe, lecka", "Müller-Łęcka, Zoë");
  assert_finds(store, "mu\u0308ller-l", "Müller-Łęcka, Zoë");
  assert_finds(store, "a-17", "Müller-Łęcka, Zoë");
  assert_finds(store, "29.2.1980", "Müller-Łęcka, Zoë");
  assert_finds(store, "1980-02", "Müller-Łęcka, Zoë");
  assert_finds(store, "19800229", "Müller-Łęcka, Zoë");
  assert_finds(store, "3/4/1975", "Ashlee, Bo; Lee, Ann");
  assert_finds(store, "lee", "Lee, Ann; Ashlee, Bo");
  assert_finds(store, "17", "Lee, Ann; Müller-Łęcka, Zoë; Ashlee, Bo");
  assert_finds(store, "o'brien", "O’Brien, 100%_<b>");
  assert_finds(store, "ИВАН елка", "Иванова, Ёлка");
  assert_finds(store, "花子", "山田, 花子");
  assert_finds(store, "lee zoe", "");
  assert_finds(store, "l%e", "");
  assert_names(galvo_store_search_patients(store, " ", 2, &total, NULL), "Ashlee, Bo; Lee, Ann");
  g_assert_cmpuint(total, ==, 6);
}

static void test_birth_dates(void)
{
  const char *const good[] = {"1980-02-29",  " 1980/2/29 ", "19800229",  "29.02.1980",
                              "29. 2. 1980", "29/2/1980",   "02/29/1980"};
  const char *const bad[] = {"1981-02-29", "3/4/1975", "29.2.80",    "2999-01-01", "0080-02-29",
                             "1980",       "soon",     "1980-99-99", "\xff"};
  GalvoPatient patient = {0};

  for (gsize i = 0; i < G_N_ELEMENTS(good); i++) {
    g_assert_true(galvo_birth_date_parse(good[i], &patient.birth_date, NULL));
    g_autofree char *shown = galvo_patient_show_birth_date(&patient);
    g_assert_cmpstr(shown, ==, "1980-02-29");
  }
  for (gsize i = 0; i < G_N_ELEMENTS(bad); i++)
    g_assert_false(galvo_birth_date_parse(bad[i], &patient.birth_date, NULL));
}

static void test_duplicates(void)
{
  static const struct {
    char *family, *given, *code, *born;
    gboolean likely;
  } cases[] = {
      {"MULLER", "johanna", "", "1980-02-03", TRUE},
      {"Mueller", "Joanna", "", "1980-02-03", TRUE},
      {"Johanna", "Müller", "", "1980-02-03", TRUE},
      {"Married", "Johanna", "", "1980-02-03", TRUE},
      {"Müller", "Johanna", "", "1980-03-02", TRUE},
      {"Müller", "Johanna", "", "1989-02-03", TRUE},
      {"Müller", "Johanna", "", "", TRUE},
      {"Other", "Name", "a 17", "", TRUE},
      {"Müller", "Johanna", "", "1955-11-20", FALSE},
      {"Müller", "Twin", "", "1980-02-03", FALSE},
      {"Other", "Name", "A-1", "1980-02-03", FALSE},
      {"", "", "B-2", "", FALSE},
  };
  g_autoptr(GalvoStore) store = galvo_test_open_store("data");
  gint64 id = galvo_test_add_patient(store, "Müller", "Johanna", "A-17", "1980-02-03");

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    GalvoPatient patient = {0, cases[i].family, cases[i].given, cases[i].code};
    galvo_birth_date_parse(cases[i].born, &patient.birth_date, NULL);
    g_test_message("case %zu", i);
    assert_names(galvo_store_find_duplicates(store, &patient, NULL),
                 cases[i].likely ? "Müller, Johanna" : "");
  }
  g_autoptr(GalvoPatient) stored = galvo_store_get_patient(store, id, NULL);
  assert_names(galvo_store_find_duplicates(store, stored, NULL), "");
}

static void test_needs_a_name(void)
{
  g_autoptr(GalvoStore) store = galvo_test_open_store("data");
  g_autofree char *endless = g_strnfill(201, 'a');

  g_assert_false(galvo_store_add_patient(store, &(GalvoPatient){.family_name = " \t"}, NULL));
  g_assert_false(galvo_store_add_patient(store, &(GalvoPatient){.family_name = endless}, NULL));
  assert_finds(store, "", "");
}

static void test_merge(void)
{
  g_autoptr(GalvoStore) store = galvo_test_open_store("data");
  gint64 kept = galvo_test_add_patient(store, "Doe", "Jane", "", "");
  gint64 other = galvo_test_add_patient(store, "Do", "Jane", "A-17", "1980-02-29");

  galvo_test_add_session(store, kept);
  galvo_store_add_result(store, galvo_test_add_session(store, other), "jaw", "{}", NULL);
  g_assert_false(galvo_store_merge_patients(store, kept, kept, NULL));
  g_assert_true(galvo_store_merge_patients(store, kept, other, NULL));
  assert_finds(store, "jane", "Doe, Jane");
  assert_finds(store, "a-17 1980-02-29", "Doe, Jane");
  g_assert_cmpuint(count_sessions(store, kept), ==, 2);
  g_autoptr(GPtrArray) results = galvo_store_list_patient_results(store, kept, "jaw", NULL);
  g_assert_cmpuint(results->len, ==, 1);
  assert_names(galvo_store_list_deleted_patients(store, NULL), "Do, Jane");
}

static void test_audit_trail(void)
{
  g_autoptr(GalvoStore) store = galvo_test_open_store("data");
  gint64 id = galvo_test_add_patient(store, "Do", "Jane", "", "");
  gint64 urgent = galvo_test_add_session(store, 0);
  GalvoPatient corrected = {id, "Doe", "Jane"};

  galvo_test_add_patient(store, "Other", "", "", "");
  g_assert_cmpuint(count_sessions(store, 0), ==, 1);
  g_assert_true(galvo_store_update_patient(store, &corrected, NULL));
  g_assert_true(galvo_store_update_patient(store, &corrected, NULL));
  g_assert_true(galvo_store_assign_session(store, urgent, id, NULL));
  g_assert_cmpuint(count_sessions(store, 0), ==, 0);
  g_assert_false(galvo_store_execute(store, "DELETE FROM audit", NULL, NULL));
  g_assert_false(galvo_store_execute(store, "UPDATE audit SET detail = ''", NULL, NULL));

  g_autoptr(GArray) trail = galvo_store_list_audit(store, id, 10, NULL);
  g_assert_cmpuint(trail->len, ==, 3);
  g_assert_cmpstr(g_array_index(trail, GalvoAuditEntry, 0).action, ==, "Session assigned");
  g_assert_cmpstr(g_array_index(trail, GalvoAuditEntry, 1).detail, ==, "Family name: Do → Doe");
  g_assert_cmpstr(g_array_index(trail, GalvoAuditEntry, 2).user, ==, g_get_user_name());
}

static void test_delete_and_undo(void)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(GalvoStore) store = galvo_test_open_store("data");
  gint64 id = galvo_test_add_patient(store, "Doe", "", "", "");
  gint64 earlier = galvo_test_add_session(store, id);
  gint64 running = galvo_test_add_session(store, id);

  galvo_store_set_session_status(store, running, GALVO_SESSION_RECORDING, NULL);
  g_assert_false(galvo_store_delete_session(store, running, NULL));
  g_assert_false(galvo_store_delete_patient(store, id, &error));
  g_assert_error(error, GALVO_ERROR, GALVO_ERROR_BUSY);
  galvo_store_set_session_status(store, running, GALVO_SESSION_RECORDED, NULL);

  g_assert_true(galvo_store_delete_session(store, earlier, NULL));
  g_assert_true(galvo_store_delete_patient(store, id, NULL));
  assert_finds(store, "doe", "");
  g_autoptr(GPtrArray) recent = galvo_store_list_recent_sessions(store, 10, NULL);
  g_assert_cmpuint(recent->len, ==, 0);
  g_autoptr(GPtrArray) deleted = galvo_store_list_deleted_sessions(store, NULL);
  g_assert_cmpuint(deleted->len, ==, 1);
  g_assert_false(galvo_store_assign_session(store, galvo_test_add_session(store, 0), id, NULL));

  g_assert_true(galvo_store_undelete_patient(store, id, NULL));
  assert_finds(store, "doe", "Doe");
  g_assert_cmpuint(count_sessions(store, id), ==, 1);
  g_assert_true(galvo_store_undelete_session(store, earlier, NULL));
  g_assert_cmpuint(count_sessions(store, id), ==, 2);
}

static void test_erase(void)
{
  g_autoptr(GalvoStore) store = galvo_test_open_store("data");
  gint64 id = galvo_test_add_patient(store, "Doe", "", "", "");
  g_autofree char *own = galvo_test_get_session_file(store, galvo_test_add_session(store, id), 0);
  g_autofree char *others = galvo_test_get_session_file(store, galvo_test_add_session(store, 0), 0);
  g_autofree char *foreign = galvo_test_path("data/recordings/foreign.edf");
  GalvoSession outside = {.patient_id = id, .status = GALVO_SESSION_RECORDED, .outside = TRUE};

  galvo_test_sign_report(store, galvo_test_add_session(store, id));
  galvo_test_write_file(foreign, 0, 1, 0, NULL);
  galvo_store_add_session(store, &outside, NULL);
  galvo_store_add_session_file(store, outside.id, foreign, 0, NULL);
  g_assert_false(galvo_store_erase_patient(store, id, NULL));
  g_assert_true(galvo_store_delete_patient(store, id, NULL));
  g_assert_true(g_file_test(own, G_FILE_TEST_EXISTS));

  g_assert_true(galvo_store_erase_patient(store, id, NULL));
  g_assert_null(galvo_store_get_patient(store, id, NULL));
  g_assert_false(g_file_test(own, G_FILE_TEST_EXISTS));
  g_assert_true(g_file_test(others, G_FILE_TEST_EXISTS));
  g_assert_true(g_file_test(foreign, G_FILE_TEST_EXISTS));
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/patients/search", test_search);
  g_test_add_func("/patients/birth-dates", test_birth_dates);
  g_test_add_func("/patients/duplicates", test_duplicates);
  g_test_add_func("/patients/needs-a-name", test_needs_a_name);
  g_test_add_func("/patients/merge", test_merge);
  g_test_add_func("/patients/audit-trail", test_audit_trail);
  g_test_add_func("/patients/delete-and-undo", test_delete_and_undo);
  g_test_add_func("/patients/erase", test_erase);
  return g_test_run();
}
