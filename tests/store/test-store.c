#include "store/audit.h"
#include "store/patients.h"
#include "store/sessions.h"
#include "support/support.h"

static void test_session_round_trip(void)
{
  g_autoptr(GError) error = NULL;
  g_autofree char *dir = galvo_test_path("data");
  g_autoptr(GalvoStore) store = galvo_store_open(dir, &error);
  g_assert_no_error(error);
  GalvoPatient patient = {.family_name = "Doe"};
  g_assert_true(galvo_store_add_patient(store, &patient, &error));
  GalvoSession session = {.reason = "x"};
  g_assert_true(galvo_store_add_session(store, &session, &error));
  galvo_store_assign_session(store, session.id, patient.id, &error);
  g_assert_no_error(error);
  g_autoptr(GPtrArray) sessions = galvo_store_list_sessions(store, patient.id, &error);
  g_assert_cmpuint(sessions->len, ==, 1);
  g_autoptr(GArray) trail = galvo_store_list_audit(store, patient.id, 10, &error);
  g_assert_cmpuint(trail->len, ==, 2);
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/store/session-round-trip", test_session_round_trip);
  return g_test_run();
}
