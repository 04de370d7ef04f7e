/* An excerpt as EDF+C or BDF+C. */
#pragma once

#include "export/excerpt.h"
#include "formats/edf-writer.h"

/* Writes to the empty @fd; @path is for messages. It leaves the excerpt's signals with the labels
 * and ranges that the file has. */
gboolean galvo_export_edf(GalvoExcerpt *excerpt, GalvoEdfWidth width, int fd, const char *path,
                          GalvoProgress *progress, GError **error);
