/* An excerpt as a table: the time, then a column for each channel. */
#pragma once

#include "export/excerpt.h"

gboolean galvo_export_csv(const GalvoExcerpt *excerpt, GalvoOutput *output, GalvoProgress *progress,
                          GError **error);
