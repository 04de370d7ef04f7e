#include <glib/gstdio.h>

#include "base/error.h"
#include "base/output.h"
#include "base/text.h"
#include "support/support.h"

static guint count_files_beside(const char *path)
{
  g_autofree char *folder = g_path_get_dirname(path);
  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
  guint count = 0;

  while (g_dir_read_name(dir) != NULL)
    count++;
  return count;
}

static void assert_holds(const char *path, const char *expected)
{
  g_autofree char *text = NULL;

  g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
  g_assert_cmpstr(text, ==, expected);
}

static void test_whole_or_not_at_all(void)
{
  g_autofree char *path = galvo_test_path("out.txt");
  GalvoOutput *abandoned = galvo_output_new(path, GALVO_KEEP_EXISTING, NULL);
  GStatBuf status;

  g_assert_true(galvo_output_write(abandoned, "half", 4, NULL));
  g_assert_false(g_file_test(path, G_FILE_TEST_EXISTS));
  galvo_output_free(abandoned);
  g_assert_cmpuint(count_files_beside(path), ==, 0);

  g_assert_true(galvo_output_save(path, GALVO_KEEP_EXISTING, "one", 3, NULL));
  g_assert_false(galvo_output_save(path, GALVO_KEEP_EXISTING, "two", 3, NULL));
  assert_holds(path, "one");
  g_assert_true(galvo_output_save(path, GALVO_REPLACE_EXISTING, "two", 3, NULL));
  assert_holds(path, "two");
  g_assert_cmpuint(count_files_beside(path), ==, 1);
  g_assert_cmpint(g_stat(path, &status), ==, 0);
  g_assert_cmpint(status.st_mode & 0777, ==, 0600);
}

static void test_file_that_appears_meanwhile_is_kept(void)
{
  g_autofree char *path = galvo_test_path("out.txt");
  g_autoptr(GalvoOutput) output = galvo_output_new(path, GALVO_KEEP_EXISTING, NULL);
  g_autoptr(GError) error = NULL;

  g_assert_true(g_file_set_contents(path, "theirs", -1, NULL));
  g_assert_false(galvo_output_commit(output, &error));
  g_assert_error(error, GALVO_ERROR, GALVO_ERROR_EXISTS);
  assert_holds(path, "theirs");
}

static void test_cells_stay_text(void)
{
  static const char *const cases[][2] = {
      {"Fp1-F7", "Fp1-F7"}, {"=1+1", "'=1+1"}, {" @x", "' @x"}, {"a,\"b\"", "\"a,\"\"b\"\"\""}};

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GString) row = g_string_new(NULL);
    galvo_text_append_cell(row, cases[i][0], ',');
    g_assert_cmpstr(row->str, ==, cases[i][1]);
  }
}

static void test_decode_and_fold(void)
{
  g_autofree char *legacy = galvo_text_decode("M\xfcller \x80", 8);
  g_autofree char *folded = galvo_text_fold("ŁUKASZ Müßig-Søren");

  g_assert_cmpstr(legacy, ==, "Müller €");
  g_assert_cmpstr(folded, ==, "lukasz mussig-soren");
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/output/whole-or-not-at-all", test_whole_or_not_at_all);
  g_test_add_func("/output/appears-meanwhile", test_file_that_appears_meanwhile_is_kept);
  g_test_add_func("/text/cells", test_cells_stay_text);
  g_test_add_func("/text/decode-and-fold", test_decode_and_fold);
  return g_test_run();
}
