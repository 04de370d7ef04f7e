/* Turning an excerpt's samples into data records. One thread reads, filters and rounds while a
 * second one writes. */
#pragma once

#include "export/excerpt.h"
#include "formats/edf-writer.h"

/* Writes every record, and as many more as the writer's notes need. @fd is the writer's file.
 * Progress goes from @from to 1. */
gboolean galvo_records_write(GalvoExcerpt *excerpt, GalvoEdfWidth width, GalvoEdfWriter *writer,
                             int fd, GalvoProgress *progress, double from, GError **error);
