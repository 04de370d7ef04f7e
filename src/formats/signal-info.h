/* The description of one signal of a file, or one input of an amplifier. */
#pragma once

#include "montage/electrode.h"

typedef struct {
  char *label;
  char *unit; /* as it is spelled at the origin; "" if unknown */
  /* Microvolts in one @unit, or 0 if the signal is no voltage. */
  double microvolts_per_unit;
  double rate_hz;
  /* The straight line from stored counts to @unit. The physical range may be inverted. The digital
   * limits are equal where the origin stores no counts (floats, text). */
  double physical_min, physical_max;
  gint32 digital_min, digital_max;
  gboolean is_trigger; /* codes, which are never scaled or filtered */
  char *transducer;    /* may be NULL */
  char *prefilter;     /* may be NULL */
  gboolean placed;     /* whether a cap layout or the file gives @position */
  GalvoPosition position;
} GalvoSignal;

/* An empty array of GalvoSignal that frees its elements' strings. */
GArray *galvo_signal_array_new(void);

/* A copy with strings of its own, to append to such an array. */
GalvoSignal galvo_signal_copy(const GalvoSignal *signal);

/* Microvolts in one @unit, however micro is spelled; 0 if it is no voltage. */
double galvo_unit_microvolts(const char *unit);

/* value = count * gain + offset, in µV for a voltage and else in the signal's own unit. A trigger's
 * value is its count. */
typedef struct {
  double gain, offset;
} GalvoScale;

GalvoScale galvo_signal_get_scale(const GalvoSignal *signal);

/* How many samples lie before @time_s, which is also the index of the first one not before it. A
 * time a hundredth of a sample late, as rounding in a file makes it, counts as on time. */
gint64 galvo_samples_before(double time_s, double rate_hz);
