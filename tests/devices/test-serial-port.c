#include <errno.h>

#include "base/error.h"
#include "devices/transport/serial-port.h"
#include "support/support.h"

static void test_failures_say_what_to_do(void)
{
  static const struct {
    int errno_value;
    GalvoError code;
    const char *advice;
  } cases[] = {
      {ENOENT, GALVO_ERROR_NOT_FOUND, "Plug it in"},
      {EACCES, GALVO_ERROR_PERMISSION, "udev rules"},
      {EBUSY, GALVO_ERROR_BUSY, "Close the other program"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GError) error = NULL;

    galvo_serial_port_fail(&error, cases[i].errno_value, "/dev/ttyUSB0");
    g_assert_error(error, GALVO_ERROR, (int)cases[i].code);
    g_assert_true(g_str_has_prefix(error->message, "/dev/ttyUSB0: "));
    g_assert_nonnull(strstr(error->message, cases[i].advice));
  }
}

static void test_missing_link_says_what_to_do(void)
{
  g_autofree char *path = galvo_test_path("missing");
  g_autoptr(GError) error = NULL;

  g_assert_cmpint(galvo_serial_port_open(path, 115200, &error), <, 0);
  g_assert_nonnull(strstr(error->message, "Plug it in"));
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/serial-port/failures-say-what-to-do", test_failures_say_what_to_do);
  g_test_add_func("/serial-port/missing-link", test_missing_link_says_what_to_do);
  return g_test_run();
}
