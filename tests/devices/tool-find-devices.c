/* Prints the source specification of each device that the drivers find. */
#include "devices/driver.h"

int main(void)
{
  g_autoptr(GArray) found = galvo_driver_scan_all();

  for (guint i = 0; i < found->len; i++)
    g_print("%s\n", g_array_index(found, GalvoFoundDevice, i).specification);
  return 0;
}
