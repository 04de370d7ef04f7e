#include <glib/gstdio.h>

#include "base/error.h"
#include "made-clinic.h"
#include "store/query.h"
#include "store/store-private.h"
#include "support/support.h"

static GBytes *load(const char *path)
{
  g_autoptr(GFile) file = g_file_new_for_path(path);

  return g_file_load_bytes(file, NULL, NULL, NULL);
}

static void test_keeps_a_session(void)
{
  g_autoptr(GalvoStore) store = galvo_test_open_store("data");
  g_autoptr(GDateTime) start = g_date_time_new_from_iso8601("2024-03-01T09:00:00.25+05:30", NULL);
  GalvoSession session = {.study = GALVO_STUDY_JAW,
                          .start = start,
                          .duration_s = 1.5,
                          .simulated = TRUE,
                          .reason = "'); DROP TABLE session; --"};
  g_assert_true(galvo_store_add_session(store, &session, NULL));
  g_assert_true(galvo_store_log_view(store, session.id, &(GalvoViewChange){700, 1, "{}"}, NULL));
  g_assert_cmpint(galvo_store_add_result(store, session.id, "jaw", "[1]", NULL), >, 0);
  g_assert_true(galvo_store_set_value(store, "key", "value", NULL));
  g_clear_object(&store);

  store = galvo_test_open_store("data");
  g_autoptr(GPtrArray) interrupted = galvo_store_list_interrupted_sessions(store, NULL);
  g_assert_cmpuint(interrupted->len, ==, 1);
  const GalvoSession *found = interrupted->pdata[0];
  g_assert_true(g_date_time_equal(found->start, start));
  g_assert_cmpint(g_date_time_get_hour(found->start), ==, 9);
  g_assert_cmpint(found->study, ==, GALVO_STUDY_JAW);
  g_assert_cmpstr(found->reason, ==, session.reason);
  g_assert_cmpstr(found->referrer, ==, "");
  g_assert_true(found->simulated);

  g_autoptr(GArray) views = galvo_store_list_views(store, session.id, NULL);
  g_assert_cmpint(g_array_index(views, GalvoViewChange, 0).sample, ==, 700);
  g_autoptr(GPtrArray) results = galvo_store_list_results(store, session.id, "jaw", NULL);
  g_assert_cmpstr(((GalvoResult *)results->pdata[0])->json, ==, "[1]");
  g_autoptr(GPtrArray) others = galvo_store_list_results(store, session.id, "impedance", NULL);
  g_assert_cmpuint(others->len, ==, 0);
  g_autofree char *value = NULL;
  g_assert_true(galvo_store_get_value(store, "key", &value, NULL));
  g_assert_cmpstr(value, ==, "value");

  g_assert_false(galvo_store_log_view(store, session.id + 1, &(GalvoViewChange){0}, NULL));
}

static void test_data_folder_can_move(void)
{
  g_autoptr(GalvoStore) store = galvo_test_open_store("data");
  gint64 id = galvo_test_add_session(store, 0);
  g_autofree char *old_folder = galvo_test_path("data");
  g_autofree char *new_folder = galvo_test_path("moved");

  g_clear_object(&store);
  g_assert_cmpint(g_rename(old_folder, new_folder), ==, 0);
  store = galvo_test_open_store("moved");
  g_autofree char *path = galvo_test_get_session_file(store, id, 1);
  g_assert_true(g_file_test(path, G_FILE_TEST_IS_REGULAR));
}

static void test_is_private(void)
{
  umask(0);
  g_autoptr(GalvoStore) store = galvo_test_open_store("data");
  g_assert_true(galvo_store_claim(store, NULL));
  const char *const names[] = {"data", "data/galvo.lock", "data/galvo.db", "data/galvo.db-wal",
                               "data/galvo.db-shm"};

  for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
    g_autofree char *path = galvo_test_path(names[i]);
    GStatBuf status;
    g_assert_cmpint(g_stat(path, &status), ==, 0);
    g_assert_cmpint(status.st_mode & 0077, ==, 0);
  }
}

static void test_inner_transaction_rolls_back_alone(void)
{
  g_autoptr(GalvoStore) store = galvo_test_open_store("data");
  g_autoptr(GalvoTransaction) outer = galvo_store_begin(store, NULL);
  g_autofree char *value = NULL;

  galvo_store_set_value(store, "key", "outer", NULL);
  GalvoTransaction *inner = galvo_store_begin(store, NULL);
  galvo_store_set_value(store, "key", "inner", NULL);
  galvo_transaction_free(inner);
  g_assert_true(galvo_transaction_commit(outer, NULL));
  galvo_store_get_value(store, "key", &value, NULL);
  g_assert_cmpstr(value, ==, "outer");
}

static void test_second_galvo_is_told(void)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(GalvoStore) first = galvo_test_open_store("data");
  g_autoptr(GalvoStore) second = galvo_test_open_store("data");

  g_assert_true(galvo_store_claim(first, NULL));
  g_assert_false(galvo_store_claim(second, &error));
  g_assert_error(error, GALVO_ERROR, GALVO_ERROR_BUSY);
  g_clear_object(&first);
  g_assert_true(galvo_store_claim(second, NULL));
}

static void assert_refused_untouched(GalvoError code, const char *words)
{
  g_autoptr(GError) error = NULL;
  g_autofree char *folder = galvo_test_path("data");
  g_autofree char *path = galvo_test_path("data/galvo.db");
  g_autoptr(GBytes) before = load(path);
  g_autoptr(GalvoStore) store = galvo_store_open(folder, &error);

  g_assert_false(store != NULL && galvo_store_check(store, &error));
  g_assert_error(error, GALVO_ERROR, (int)code);
  g_assert_nonnull(strstr(error->message, path));
  g_assert_nonnull(strstr(error->message, words));
  g_clear_object(&store);
  g_autoptr(GBytes) after = load(path);
  g_assert_true(g_bytes_equal(before, after));
}

static void test_refuses_newer_and_foreign(void)
{
  g_autoptr(GalvoStore) store = galvo_test_open_store("data");

  galvo_store_run_script(store, "PRAGMA user_version = 1000; PRAGMA wal_checkpoint", NULL);
  assert_refused_untouched(GALVO_ERROR_TOO_NEW, "newer Galvo");
  galvo_store_run_script(store, "PRAGMA application_id = 7; PRAGMA wal_checkpoint", NULL);
  assert_refused_untouched(GALVO_ERROR_FORMAT, "not a Galvo database");
}

static void test_refuses_damage(void)
{
  g_autofree char *path = galvo_test_path("data/galvo.db");
  g_object_unref(galvo_test_open_store("data"));
  g_autoptr(GBytes) sound = load(path);
  gsize size = g_bytes_get_size(sound);
  const gsize page = 4096;
  const gsize places[] = {0, page, size - page};

  for (gsize i = 0; i < G_N_ELEMENTS(places); i++) {
    g_autofree char *bytes = g_memdup2(g_bytes_get_data(sound, NULL), size);
    memset(bytes + places[i], 0x5A, page);
    g_file_set_contents(path, bytes, (gssize)size, NULL);
    assert_refused_untouched(GALVO_ERROR_FORMAT, "damaged");
  }
  g_file_set_contents(path, g_bytes_get_data(sound, NULL), (gssize)size / 2, NULL);
  assert_refused_untouched(GALVO_ERROR_FORMAT, "damaged");
}

static GalvoStore *open_with_step(const char *step, GError **error)
{
  g_autofree char *folder = galvo_test_path("data");
  g_auto(GStrv) built_in = galvo_schema_list_steps();
  g_autoptr(GStrvBuilder) builder = g_strv_builder_new();

  g_strv_builder_addv(builder, (const char **)built_in);
  g_strv_builder_add(builder, step);
  g_auto(GStrv) steps = g_strv_builder_end(builder);
  return galvo_store_open_with_steps(folder, (const char *const *)steps, error);
}

static char *find_copy(void)
{
  g_autofree char *folder = galvo_test_path("data");
  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);

  for (const char *name; (name = g_dir_read_name(dir)) != NULL;)
    if (g_str_has_prefix(name, "galvo-version-"))
      return g_build_filename(folder, name, NULL);
  return NULL;
}

static void test_migration_backs_up_first(void)
{
  g_autoptr(GalvoStore) store = galvo_test_open_store("data");
  gint64 id = galvo_test_add_patient(store, "Before", "", "", "");
  g_clear_object(&store);
  g_assert_null(find_copy());

  store = open_with_step("UPDATE patient SET family_name = 'After'", NULL);
  g_autoptr(GalvoPatient) migrated = galvo_store_get_patient(store, id, NULL);
  g_assert_cmpstr(migrated->family_name, ==, "After");
  g_clear_object(&store);

  g_autofree char *copy = find_copy();
  g_autofree char *path = galvo_test_path("data/galvo.db");
  g_assert_cmpint(g_rename(copy, path), ==, 0);
  store = galvo_test_open_store("data");
  g_autoptr(GalvoPatient) kept = galvo_store_get_patient(store, id, NULL);
  g_assert_cmpstr(kept->family_name, ==, "Before");
}

static void test_failed_migration_changes_nothing(void)
{
  g_autoptr(GalvoStore) store = galvo_test_open_store("data");
  gint64 id = galvo_test_add_patient(store, "Before", "", "", "");
  galvo_test_add_session(store, id);
  g_clear_object(&store);

  g_assert_null(open_with_step("UPDATE patient SET family_name = 'After'; nonsense", NULL));
  g_assert_null(open_with_step("DELETE FROM patient", NULL));
  store = galvo_test_open_store("data");
  g_autoptr(GalvoPatient) patient = galvo_store_get_patient(store, id, NULL);
  g_assert_cmpstr(patient->family_name, ==, "Before");
}

static gpointer open_and_add(gpointer folder)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(GalvoStore) store = galvo_store_open(folder, &error);

  g_assert_no_error(error);
  galvo_test_add_patient(store, "Doe", "", "", "");
  return NULL;
}

static void test_many_create_it_at_once(void)
{
  g_autofree char *folder = galvo_test_path("data");
  GThread *threads[6];
  guint total = 0;

  for (gsize i = 0; i < G_N_ELEMENTS(threads); i++)
    threads[i] = g_thread_new("opener", open_and_add, folder);
  for (gsize i = 0; i < G_N_ELEMENTS(threads); i++)
    g_thread_join(threads[i]);
  g_autoptr(GalvoStore) store = galvo_test_open_store("data");
  g_ptr_array_unref(galvo_store_search_patients(store, "", 0, &total, NULL));
  g_assert_cmpuint(total, ==, G_N_ELEMENTS(threads));
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/store/keeps-a-session", test_keeps_a_session);
  g_test_add_func("/store/data-folder-can-move", test_data_folder_can_move);
  g_test_add_func("/store/is-private", test_is_private);
  g_test_add_func("/store/inner-transaction-rolls-back-alone",
                  test_inner_transaction_rolls_back_alone);
  g_test_add_func("/store/second-galvo-is-told", test_second_galvo_is_told);
  g_test_add_func("/store/refuses-newer-and-foreign", test_refuses_newer_and_foreign);
  g_test_add_func("/store/refuses-damage", test_refuses_damage);
  g_test_add_func("/store/migration-backs-up-first", test_migration_backs_up_first);
  g_test_add_func("/store/failed-migration-changes-nothing", test_failed_migration_changes_nothing);
  g_test_add_func("/store/many-create-it-at-once", test_many_create_it_at_once);
  return g_test_run();
}
