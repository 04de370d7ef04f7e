#include <glib/gstdio.h>

#include "base/error.h"
#include "formats/memory-recording.h"
#include "session/annotation-exchange.h"
#include "session/document.h"
#include "store/made-clinic.h"
#include "store/query.h"
#include "support/support.h"

#define AT(array, index) (&g_array_index(array, GalvoAnnotation, index))

typedef struct {
  GalvoStore *store;
  gint64 session_id;
  GalvoMemoryRecording *recording;
} Fixture;

static void set_up(Fixture *fixture, gconstpointer unused)
{
  static const double samples[100];
  GalvoSession session = {0};

  fixture->store = galvo_test_open_store("data");
  galvo_store_execute(fixture->store, "PRAGMA synchronous = OFF", NULL, NULL);
  galvo_store_add_session(fixture->store, &session, NULL);
  fixture->session_id = session.id;
  fixture->recording = galvo_memory_recording_new();
  galvo_memory_recording_add_signal(fixture->recording, "Cz", 1, samples, G_N_ELEMENTS(samples));
}

static void tear_down(Fixture *fixture, gconstpointer unused)
{
  g_object_unref(fixture->recording);
  g_object_unref(fixture->store);
}

static GalvoNotebook *open_notebook(Fixture *fixture)
{
  GalvoNotebook *notebook = galvo_notebook_new(GALVO_RECORDING(fixture->recording));

  g_assert_true(galvo_notebook_attach(notebook, fixture->store, fixture->session_id, 0, NULL));
  return notebook;
}

static int compare_lines(const void *a, const void *b)
{
  return strcmp(*(char *const *)a, *(char *const *)b);
}

/* "ONSET+DURATION TEXT[@CHANNELS]; ...", whatever the order among those with one onset. */
static char *describe(GalvoNotebook *notebook)
{
  const GArray *annotations = galvo_notebook_get_annotations(notebook);
  g_auto(GStrv) lines = g_new0(char *, annotations->len + 1);

  for (guint i = 0; i < annotations->len; i++) {
    const GalvoAnnotation *annotation = AT(annotations, i);
    g_autofree char *channels = annotation->channels ? g_strjoinv("@", annotation->channels) : NULL;
    g_assert_true(i == 0 || AT(annotations, i - 1)->onset_s <= annotation->onset_s);
    lines[i] = g_strdup_printf("%g+%g %s%s%s", annotation->onset_s, annotation->duration_s,
                               annotation->text, channels ? "@" : "", channels ? channels : "");
  }
  qsort(lines, annotations->len, sizeof *lines, compare_lines);
  return g_strjoinv("; ", lines);
}

static void assert_shows(GalvoNotebook *notebook, const char *expected)
{
  g_autofree char *shown = describe(notebook);

  g_assert_cmpstr(shown, ==, expected);
}

static void assert_reopens_as(Fixture *fixture, const char *expected)
{
  g_autoptr(GalvoNotebook) notebook = open_notebook(fixture);

  assert_shows(notebook, expected);
}

static void test_edits_lie_over_the_recording(Fixture *fixture, gconstpointer unused)
{
  galvo_memory_recording_annotate(fixture->recording, 1, 0, "Eyes closed");
  galvo_memory_recording_annotate(fixture->recording, 2, 0, "Noise");
  g_autoptr(GalvoNotebook) notebook = open_notebook(fixture);
  gint64 first = AT(galvo_notebook_get_annotations(notebook), 0)->id;
  gint64 second = AT(galvo_notebook_get_annotations(notebook), 1)->id;
  double onset_s = 0;

  galvo_notebook_add(notebook, &(GalvoAnnotation){3, 0.5, "Spike", (char *[]){"T7", "F7", NULL}},
                     NULL);
  galvo_notebook_update(notebook, &(GalvoAnnotation){4, 1, "Eyes open", .id = first}, NULL);
  galvo_notebook_remove(notebook, second, NULL);
  g_assert_false(galvo_notebook_remove(notebook, second, NULL));
  g_assert_cmpint(galvo_notebook_add(notebook, &(GalvoAnnotation){1, -1, "Backwards"}, NULL), ==,
                  0);
  assert_reopens_as(fixture, "3+0.5 Spike@T7@F7; 4+1 Eyes open");

  g_assert_true(galvo_notebook_undo(notebook, &onset_s, NULL));
  g_assert_cmpfloat(onset_s, ==, 2);
  g_assert_cmpstr(galvo_notebook_find(notebook, second)->text, ==, "Noise");
  assert_reopens_as(fixture, "2+0 Noise; 3+0.5 Spike@T7@F7; 4+1 Eyes open");
}

/* Times and texts are few, so that twins abound. */
static GalvoAnnotation make_random(GRand *rand, gint64 id)
{
  return (GalvoAnnotation){g_rand_int_range(rand, 0, 3), g_rand_int_range(rand, 0, 2),
                           g_rand_boolean(rand) ? "a" : "b", .id = id};
}

static void test_random_edits_reopen_and_undo(Fixture *fixture, gconstpointer unused)
{
  g_autoptr(GRand) rand = g_rand_new_with_seed(5);

  for (int i = 0; i < 12; i++) {
    GalvoAnnotation own = make_random(rand, 0);
    galvo_memory_recording_annotate(fixture->recording, own.onset_s, own.duration_s, own.text);
  }
  for (int sitting = 0; sitting < 12; sitting++) {
    g_autoptr(GalvoNotebook) notebook = open_notebook(fixture);
    g_autoptr(GPtrArray) history = g_ptr_array_new_with_free_func(g_free);
    guint at = 0;
    g_ptr_array_add(history, describe(notebook));
    for (int step = 0; step < 25; step++) {
      const GArray *shown = galvo_notebook_get_annotations(notebook);
      int choice = shown->len > 0 ? g_rand_int_range(rand, 0, 5) : 0;
      GalvoAnnotation annotation =
          make_random(rand, choice > 0 ? AT(shown, g_rand_int(rand) % shown->len)->id : 0);
      if (choice < 3) {
        g_assert_true(choice == 0   ? galvo_notebook_add(notebook, &annotation, NULL) != 0
                      : choice == 1 ? galvo_notebook_update(notebook, &annotation, NULL)
                                    : galvo_notebook_remove(notebook, annotation.id, NULL));
        g_ptr_array_set_size(history, (int)++at);
        g_ptr_array_add(history, describe(notebook));
      } else if (choice == 3) {
        g_assert_true(galvo_notebook_undo(notebook, NULL, NULL));
        at -= at > 0;
      } else {
        g_assert_true(galvo_notebook_redo(notebook, NULL, NULL));
        at += at + 1 < history->len;
      }
      assert_shows(notebook, history->pdata[at]);
      assert_reopens_as(fixture, history->pdata[at]);
    }
  }
}

static void test_marker_in_file_and_database_shows_once(Fixture *fixture, gconstpointer unused)
{
  g_autoptr(GalvoNotebook) live = galvo_notebook_new(GALVO_RECORDING(fixture->recording));

  galvo_notebook_add(live, &(GalvoAnnotation){11, 0, "Before the run"}, NULL);
  g_assert_true(galvo_notebook_attach(live, fixture->store, fixture->session_id, 10, NULL));
  galvo_notebook_add(live, &(GalvoAnnotation){12, 0, "Cough\tagain"}, NULL);
  galvo_notebook_remove(live, galvo_notebook_add(live, &(GalvoAnnotation){13, 0, "Slip"}, NULL),
                        NULL);
  galvo_memory_recording_annotate(fixture->recording, 12.0001, 0, "Cough again");
  galvo_memory_recording_annotate(fixture->recording, 13, 0, "Slip");
  galvo_memory_recording_annotate(fixture->recording, 14, 0, "Trigger");
  galvo_notebook_refresh(live);
  assert_shows(live, "11+0 Before the run; 12+0 Cough\tagain; 14+0 Trigger");

  g_object_unref(fixture->recording);
  fixture->recording = galvo_memory_recording_new();
  galvo_memory_recording_annotate(fixture->recording, 2.0001, 0, "Cough again");
  galvo_memory_recording_annotate(fixture->recording, 3, 0, "Slip");
  assert_reopens_as(fixture, "1+0 Before the run; 2+0 Cough\tagain");
}

static void test_change_that_is_not_stored_is_not_shown(Fixture *fixture, gconstpointer unused)
{
  g_autoptr(GalvoNotebook) notebook = open_notebook(fixture);

  galvo_notebook_add(notebook, &(GalvoAnnotation){1, 0, "Kept"}, NULL);
  galvo_store_execute(fixture->store, "PRAGMA query_only = ON", NULL, NULL);
  g_assert_cmpint(galvo_notebook_add(notebook, &(GalvoAnnotation){2, 0, "Lost"}, NULL), ==, 0);
  g_assert_false(galvo_notebook_undo(notebook, NULL, NULL));
  assert_shows(notebook, "1+0 Kept");
  g_assert_true(galvo_notebook_can_undo(notebook));
}

static void count_change(guint *changes)
{
  ++*changes;
}

static void test_loads_in_the_background(Fixture *fixture, gconstpointer unused)
{
  galvo_memory_recording_annotate(fixture->recording, 1, 0, "Own");
  g_autoptr(GalvoNotebook) notebook = open_notebook(fixture);
  guint changes = 0;

  g_signal_connect_swapped(notebook, "changed", G_CALLBACK(count_change), &changes);
  galvo_notebook_load_in_background(notebook);
  assert_shows(notebook, "");
  while (changes == 0)
    g_main_context_iteration(NULL, TRUE);
  assert_shows(notebook, "1+0 Own");
}

static void test_search_and_seek(Fixture *fixture, gconstpointer unused)
{
  g_autoptr(GalvoNotebook) notebook = open_notebook(fixture);
  gint64 first = galvo_notebook_add(notebook, &(GalvoAnnotation){1, 0, "Décharge"}, NULL);
  gint64 second = galvo_notebook_add(notebook, &(GalvoAnnotation){1, 0, "Blink"}, NULL);
  gint64 third = galvo_notebook_add(
      notebook, &(GalvoAnnotation){5, 0, "DECHARGE", (char *[]){"T7", NULL}}, NULL);

  g_autoptr(GArray) both = galvo_notebook_search(notebook, "dechar");
  g_assert_cmpmem(both->data, both->len * sizeof(guint), ((guint[]){0, 2}), 2 * sizeof(guint));
  g_autoptr(GArray) one = galvo_notebook_search(notebook, "t7  Déch");
  g_assert_cmpuint(one->len, ==, 1);
  g_assert_cmpint(galvo_notebook_seek(notebook, GALVO_SEEK_NEXT, 0, 0, NULL)->id, ==, first);
  g_assert_cmpint(galvo_notebook_seek(notebook, GALVO_SEEK_NEXT, first, 1, NULL)->id, ==, second);
  g_assert_cmpint(galvo_notebook_seek(notebook, GALVO_SEEK_NEXT, first, 1, "dech")->id, ==, third);
  g_assert_cmpint(galvo_notebook_seek(notebook, GALVO_SEEK_PREVIOUS, 0, 5, "")->id, ==, second);
  g_assert_null(galvo_notebook_seek(notebook, GALVO_SEEK_NEXT, third, 5, NULL));
}

static void test_table_round_trip(Fixture *fixture, gconstpointer unused)
{
  char *const texts[] = {"=1+1", "'=kept", "-",    "a,b;c\t\"d\"", "two\nlines",
                         "'",    "",       "# no", "癲癇",         "n/a"};
  const char *const names[] = {"table.csv", "table.TSV"};
  g_autoptr(GalvoNotebook) notebook = galvo_notebook_new(GALVO_RECORDING(fixture->recording));

  for (gsize i = 0; i < G_N_ELEMENTS(texts); i++)
    galvo_notebook_add(
        notebook,
        &(GalvoAnnotation){(double)i + 0.125, 2, texts[i], (char *[]){"Fp1-F7", "EEG O1", NULL}},
        NULL);
  g_autofree char *expected = describe(notebook);
  for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
    g_autofree char *path = galvo_test_path(names[i]);
    g_autoptr(GalvoNotebook) other = open_notebook(fixture);
    GalvoImportCounts counts;
    g_assert_true(galvo_notebook_export(notebook, path, GALVO_KEEP_EXISTING, NULL));
    g_assert_true(galvo_notebook_import(other, path, GALVO_ALIGN_BY_CLOCK, &counts, NULL));
    g_assert_true(galvo_notebook_import(other, path, GALVO_ALIGN_BY_CLOCK, &counts, NULL));
    g_assert_cmpuint(counts.known, ==, G_N_ELEMENTS(texts));
    assert_reopens_as(fixture, expected);
    g_assert_true(galvo_notebook_undo(other, NULL, NULL));
    assert_reopens_as(fixture, "");
  }
}

static void test_lays_a_recording_over_by_the_clock(Fixture *fixture, gconstpointer unused)
{
  g_autoptr(GError) error = NULL;
  g_autofree char *path = galvo_test_path("night.edf");
  g_autofree char *scoring = galvo_test_path("scoring.edf");
  GalvoImportCounts counts;

  galvo_test_write_file(path, 0, 10, 0, NULL);
  galvo_test_write_file(scoring, 4, 1, 0, "Stage 1");
  g_autoptr(GalvoDocument) document = galvo_document_open_file(NULL, path, NULL, NULL);
  g_assert_true(
      galvo_notebook_import(document->notebook, scoring, GALVO_ALIGN_BY_CLOCK, &counts, NULL));
  assert_shows(document->notebook, "4.5+0 Stage 1");

  galvo_test_write_file(scoring, 86400, 1, 0, "Stage W");
  galvo_notebook_import(document->notebook, scoring, GALVO_ALIGN_BY_CLOCK, &counts, &error);
  g_assert_error(error, GALVO_ERROR, GALVO_ERROR_UNSUPPORTED);
  g_assert_true(
      galvo_notebook_import(document->notebook, scoring, GALVO_ALIGN_STARTS, &counts, NULL));
  assert_shows(document->notebook, "0.5+0 Stage W; 4.5+0 Stage 1");
}

static void test_damaged_tables_import_whole_or_not_at_all(Fixture *fixture, gconstpointer unused)
{
  static const char sound[] =
      "onset,duration,end,text,channels\n1,2,,\"a,\"\"b\",T7|F7\r\n3,,4,'=c,\n";
  static const char noise[] = "\",;\t\n\r'#-e9\0\xff\xfe ";
  g_autoptr(GRand) rand = g_rand_new_with_seed(6);
  g_autofree char *path = galvo_test_path("table.csv");
  guint refused = 0;

  for (int i = 0; i < 500; i++) {
    g_autofree char *text = g_strdup(sound);
    for (int j = 0; j < 3; j++)
      text[g_rand_int(rand) % (sizeof sound - 1)] = noise[g_rand_int(rand) % (sizeof noise - 1)];
    g_file_set_contents_full(path, text, sizeof sound - 1 - i % 7, 0, 0600, NULL);

    g_autoptr(GalvoNotebook) notebook = galvo_notebook_new(GALVO_RECORDING(fixture->recording));
    g_autoptr(GError) error = NULL;
    GalvoImportCounts counts;
    refused += !galvo_notebook_import(notebook, path, GALVO_ALIGN_BY_CLOCK, &counts, &error);
    g_assert_true((error != NULL) == (galvo_notebook_get_annotations(notebook)->len == 0));
    g_unlink(path);
  }
  g_assert_cmpuint(refused, >, 0);
  g_assert_cmpuint(refused, <, 500);
}

static void add(const char *name, void (*test)(Fixture *, gconstpointer))
{
  g_test_add(name, Fixture, NULL, set_up, test, tear_down);
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  add("/notebook/edits-lie-over-the-recording", test_edits_lie_over_the_recording);
  add("/notebook/random-edits-reopen-and-undo", test_random_edits_reopen_and_undo);
  add("/notebook/marker-shows-once", test_marker_in_file_and_database_shows_once);
  add("/notebook/unstored-change-is-not-shown", test_change_that_is_not_stored_is_not_shown);
  add("/notebook/loads-in-the-background", test_loads_in_the_background);
  add("/notebook/search-and-seek", test_search_and_seek);
  add("/notebook/table-round-trip", test_table_round_trip);
  add("/notebook/lays-a-recording-over", test_lays_a_recording_over_by_the_clock);
  add("/notebook/damaged-tables", test_damaged_tables_import_whole_or_not_at_all);
  return g_test_run();
}
