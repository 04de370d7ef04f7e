#include "devices/driver.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "driver-registry.h"

#define DECLARE(name) extern const GalvoDriver galvo_driver_##name;
GALVO_EACH_DRIVER(DECLARE)

const GalvoDriver *const *galvo_driver_list(void)
{
#define ADDRESS(name) &galvo_driver_##name,
  static const GalvoDriver *const drivers[] = {GALVO_EACH_DRIVER(ADDRESS) NULL};

  return drivers;
}

static void clear_found_device(gpointer element)
{
  GalvoFoundDevice *device = element;

  g_free(device->title);
  g_free(device->specification);
}

GArray *galvo_driver_scan_all(void)
{
  GArray *found = g_array_new(FALSE, TRUE, sizeof(GalvoFoundDevice));

  g_array_set_clear_func(found, clear_found_device);
  for (const GalvoDriver *const *driver = galvo_driver_list(); *driver != NULL; driver++)
    if ((*driver)->scan != NULL)
      (*driver)->scan(found);
  return found;
}

const GalvoDriver *galvo_driver_find(const char *specification, const char **arguments)
{
  gsize length = strcspn(specification, ":");

  *arguments = specification + length + (specification[length] == ':');
  for (const GalvoDriver *const *driver = galvo_driver_list(); *driver != NULL; driver++)
    if (strlen((*driver)->scheme) == length &&
        g_ascii_strncasecmp((*driver)->scheme, specification, length) == 0)
      return *driver;
  return NULL;
}

GalvoSource *galvo_source_open(const char *specification, GError **error)
{
  const char *arguments;
  const GalvoDriver *match = galvo_driver_find(specification, &arguments);

  if (match != NULL)
    return match->open(arguments, error);

  g_autoptr(GString) known = g_string_new(NULL);
  for (const GalvoDriver *const *driver = galvo_driver_list(); *driver != NULL; driver++)
    g_string_append_printf(known, "%s%s", known->len > 0 ? ", " : "", (*driver)->scheme);
  galvo_fail(error, GALVO_ERROR_USAGE, _("“%s” is not a source; the sources are %s"), specification,
             known->str);
  return NULL;
}
