#include "cli/check-source.h"

#include "devices/driver.h"

GalvoAcquisition *galvo_cli_start_source(const GalvoArguments *arguments, GError **error)
{
  g_autoptr(GalvoSource) source = galvo_source_open(arguments->source, error);

  return source != NULL ? galvo_acquisition_start(source, error) : NULL;
}
