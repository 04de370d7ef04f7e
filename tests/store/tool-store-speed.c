/* tool-store-speed DATA_DIR: times the patient list and the notebook with 100,000 of each, and
 * prints "WORK<tab>MILLISECONDS". The data folder stays, for benchmarks/store.py to compare with.
 */
#include <stdio.h>

#include "formats/memory-recording.h"
#include "made-clinic.h"
#include "session/annotation-exchange.h"
#include "store/query.h"

#define COUNT 100000

/* The processor time of this thread, which other work on the machine hardly changes. */
static double now_ms(void)
{
  struct timespec now;

  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

static double lap(const char *work, double since_ms)
{
  printf("%s\t%.1f\n", work, now_ms() - since_ms);
  return now_ms();
}

static char *make_name(GRand *rand)
{
  static const char *const syllables[] = {"an", "bé", "co", "dü", "el", "fa", "go",
                                          "hi", "ja", "ko", "lu", "ma", "ni", "ør",
                                          "pe", "ra", "so", "ti", "va", "zé"};
  GString *name = g_string_new(NULL);

  for (int i = g_rand_int_range(rand, 2, 5); i > 0; i--)
    g_string_append(name, syllables[g_rand_int(rand) % G_N_ELEMENTS(syllables)]);
  return g_string_free(name, FALSE);
}

static void time_patients(GalvoStore *store)
{
  static const char *const searches[] = {"",        "m",         "mabe", "rako ani",
                                         "P-99999", "29.2.1980", "xyz"};
  g_autoptr(GRand) rand = g_rand_new_with_seed(1);
  g_autoptr(GalvoTransaction) transaction = galvo_store_begin(store, NULL);

  for (int i = 0; i < COUNT; i++) {
    g_autofree char *family = make_name(rand);
    g_autofree char *given = make_name(rand);
    g_autofree char *code = g_strdup_printf("P-%05d", i);
    GalvoPatient patient = {0, family, given, code};
    g_date_set_julian(&patient.birth_date, (guint32)g_rand_int_range(rand, 704000, 738000));
    g_assert_true(galvo_store_add_patient(store, &patient, NULL));
  }
  g_assert_true(galvo_transaction_commit(transaction, NULL));

  g_autoptr(GalvoPatient) one = galvo_store_get_patient(store, 1, NULL);
  double since_ms = now_ms();
  for (gsize i = 0; i < G_N_ELEMENTS(searches); i++) {
    g_autofree char *work = g_strdup_printf("search patients for “%s”", searches[i]);
    g_ptr_array_unref(galvo_store_search_patients(store, searches[i], 50, NULL, NULL));
    since_ms = lap(work, since_ms);
  }
  g_ptr_array_unref(galvo_store_find_duplicates(store, one, NULL));
  lap("find duplicates", since_ms);
}

static void time_notebook(GalvoStore *store)
{
  g_autoptr(GalvoMemoryRecording) own = galvo_memory_recording_new();
  g_autoptr(GalvoMemoryRecording) bare = galvo_memory_recording_new();
  g_autofree double *samples = g_new0(double, COUNT);
  g_autofree char *path = g_build_filename(galvo_store_get_data_dir(store), "notes.csv", NULL);
  GalvoSession sessions[2] = {0};
  GalvoImportCounts counts;

  galvo_memory_recording_add_signal(bare, "Cz", 1, samples, COUNT);
  for (int i = 0; i < COUNT; i++)
    galvo_memory_recording_annotate(own, i, 0, i % 10 == 0 ? "Décharge" : "Stimulus 12");
  galvo_store_add_session(store, &sessions[0], NULL);
  galvo_store_add_session(store, &sessions[1], NULL);

  double since_ms = now_ms();
  g_autoptr(GalvoNotebook) notebook = galvo_notebook_new(GALVO_RECORDING(own));
  galvo_notebook_attach(notebook, store, sessions[0].id, 0, NULL);
  galvo_notebook_finish_loading(notebook);
  since_ms = lap("take in a recording's annotations", since_ms);
  g_assert_cmpint(galvo_notebook_add(notebook, &(GalvoAnnotation){5.5, 0, "Spike"}, NULL), >, 0);
  since_ms = lap("add one", since_ms);
  g_assert_true(galvo_notebook_undo(notebook, NULL, NULL));
  since_ms = lap("undo it", since_ms);
  g_array_unref(galvo_notebook_search(notebook, "decharge"));
  since_ms = lap("search annotations", since_ms);
  g_assert_true(galvo_notebook_export(notebook, path, GALVO_REPLACE_EXISTING, NULL));
  since_ms = lap("export all", since_ms);

  g_autoptr(GalvoNotebook) other = galvo_notebook_new(GALVO_RECORDING(bare));
  galvo_notebook_attach(other, store, sessions[1].id, 0, NULL);
  g_assert_true(galvo_notebook_import(other, path, GALVO_ALIGN_BY_CLOCK, &counts, NULL));
  since_ms = lap("import and store all", since_ms);

  g_autoptr(GalvoNotebook) again = galvo_notebook_new(GALVO_RECORDING(bare));
  galvo_notebook_attach(again, store, sessions[1].id, 0, NULL);
  g_assert_cmpuint(galvo_notebook_get_annotations(again)->len, ==, COUNT);
  lap("read all from the database", since_ms);
}

int main(int argc, char **argv)
{
  g_assert_cmpint(argc, ==, 2);

  g_autoptr(GalvoStore) store = galvo_store_open(argv[1], NULL);
  time_patients(store);
  time_notebook(store);
  return 0;
}
