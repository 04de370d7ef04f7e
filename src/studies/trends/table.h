/* Trends as a CSV file; docs/trends.md lists the columns. */
#pragma once

#include "base/output.h"
#include "studies/trends/meter.h"

/* Measures all of @meter's recording. The file appears whole or not at all. */
gboolean galvo_trend_table_save(GalvoTrendMeter *meter, const char *path, GalvoOverwrite overwrite,
                                GalvoProgress *progress, GError **error);
