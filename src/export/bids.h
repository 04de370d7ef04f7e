/* An excerpt as a BIDS-EEG dataset of one subject and one recording. */
#pragma once

#include "export/excerpt.h"

/* The folder @path appears whole or not at all. One that exists must be empty or, to be replaced,
 * hold no file that this export does not write. */
gboolean galvo_export_bids(GalvoExcerpt *excerpt, const char *path, GalvoOverwrite overwrite,
                           GalvoProgress *progress, GError **error);
