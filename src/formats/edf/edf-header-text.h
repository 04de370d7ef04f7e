/* Composing the header of an EDF+C or BDF+C file. */
#pragma once

#include "formats/edf-writer.h"

/* The whole header, for a file that has no records yet. @note_samples is the size of the annotation
 * signal, which comes last. */
GString *galvo_edf_compose_header(const GalvoEdfLayout *layout, gint64 record_us,
                                  const guint *samples_per_record, gsize note_samples);
