/* The signals that a stream's channels are made of, read at one rate a chunk at a time. */
#pragma once

#include "formats/recording.h"
#include "montage/derivation.h"

typedef struct GalvoStreamInputs GalvoStreamInputs;

/* @recording must outlive it. */
GalvoStreamInputs *galvo_stream_inputs_new(GalvoRecording *recording,
                                           const GalvoDerivation *derivation);
void galvo_stream_inputs_free(GalvoStreamInputs *inputs);

double galvo_stream_inputs_get_rate_hz(const GalvoStreamInputs *inputs);
gint64 galvo_stream_inputs_count_samples(const GalvoStreamInputs *inputs);

/* Loads samples from @first on, and returns how many: 1 to @wanted, or 0 on failure. */
gsize galvo_stream_inputs_load(GalvoStreamInputs *inputs, gint64 first, gsize wanted,
                               GError **error);

/* What was loaded, indexed by the recording's signals; NULL for those that no channel needs. */
double *const *galvo_stream_inputs_get_rows(const GalvoStreamInputs *inputs);

/* One of those rows that is at the stream's rate; NULL if the recording has no signal. */
const double *galvo_stream_inputs_get_fastest_row(const GalvoStreamInputs *inputs);
