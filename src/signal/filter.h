/* Causal filters, as chains of second-order sections. Each is 3 dB down at its named frequency.
 * A filter starts as if its first sample had always been there, so an offset makes no step. NAN
 * passes through, and the filter starts afresh after it. */
#pragma once

#include "signal/vector.h"

enum {
  GALVO_FILTER_MAX_SECTIONS = 16
};

typedef struct {
  double b0, b1, b2, a1, a2;
} GalvoBiquad;

/* Start from `GalvoFilterDesign design = {.rate_hz = ...}`, which passes everything. */
typedef struct {
  double rate_hz;
  guint n_sections;
  GalvoBiquad sections[GALVO_FILTER_MAX_SECTIONS];
} GalvoFilterDesign;

/* Each appends a Butterworth filter or a notch. FALSE, with nothing added, means that the
 * frequency is not above zero and below half the rate. The notch takes 40 dB or more within 0.4%
 * of its centre. */
gboolean galvo_filter_add_high_pass(GalvoFilterDesign *design, double corner_hz, guint poles);
gboolean galvo_filter_add_low_pass(GalvoFilterDesign *design, double corner_hz, guint poles);
gboolean galvo_filter_add_notch(GalvoFilterDesign *design, double centre_hz);

double galvo_filter_gain_at(const GalvoFilterDesign *design, double frequency_hz);

/* After how many samples the way that the filter started has faded to a ten-thousandth. */
double galvo_filter_count_settling_samples(const GalvoFilterDesign *design);

/* Several channels' filters and their state, run with vector instructions. */
typedef struct GalvoFilterBank GalvoFilterBank;

/* @designs has one entry for each channel. */
GalvoFilterBank *galvo_filter_bank_new(const GalvoFilterDesign *designs, guint n_channels);
GalvoFilterBank *galvo_filter_bank_new_with(const GalvoVectorUnit *unit,
                                            const GalvoFilterDesign *designs, guint n_channels);
void galvo_filter_bank_free(GalvoFilterBank *bank);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoFilterBank, galvo_filter_bank_free)

/* Filters the next @count samples of every channel in place. */
void galvo_filter_bank_run(GalvoFilterBank *bank, double *const *rows, gsize count);

/* Makes the next sample the first. */
void galvo_filter_bank_reset(GalvoFilterBank *bank);
