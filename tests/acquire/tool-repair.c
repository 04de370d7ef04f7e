/* Does to one file what recovering an interrupted session does. */
#include "formats/edf-writer.h"

int main(int argc, char **argv)
{
  g_autoptr(GError) error = NULL;

  g_assert_cmpint(argc, ==, 2);
  galvo_edf_repair(argv[1], &error);
  g_assert_no_error(error);
  return 0;
}
