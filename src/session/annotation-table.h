/* Annotations as a text table. */
#pragma once

#include "formats/annotation.h"

/* @start, the recording's, may be NULL; the clock column is then empty. */
GString *galvo_annotation_table_write(const GArray *annotations, GDateTime *start, char separator);

/* Of GalvoAnnotation, in the file's order. @start is for onsets that are dates with times. */
GArray *galvo_annotation_table_read(const char *path, GDateTime *start, GError **error);
