/* What the signals of one recording or amplifier are, judged from all their labels together.
 * Immutable, so threads can share it. */
#pragma once

#include "montage/electrode.h"

typedef enum {
  GALVO_INPUT_SCALP,
  GALVO_INPUT_EAR,
  GALVO_INPUT_BIPOLAR, /* already the difference of two electrodes */
  GALVO_INPUT_ECG,
  GALVO_INPUT_EOG,
  GALVO_INPUT_EMG,
  GALVO_INPUT_PHOTIC,
  GALVO_INPUT_TRIGGER,
  GALVO_INPUT_OTHER,
} GalvoInputKind;

typedef struct {
  char *label; /* as the file spells it */
  char *name;  /* unique and fit to show: "Fp1" for "EEG FP1-REF" */
  GalvoInputKind kind;
  gboolean is_voltage;
  gboolean placed; /* whether @position is known */
  GalvoPosition position;
  const GalvoElectrode *site; /* the standard site, the first of a bipolar pair; else NULL */
  /* What the signal was measured against: "" where the label says REF or nothing, a site's name,
   * or another word. Interned, so equal references are equal pointers. */
  const char *reference;
} GalvoInput;

#define GALVO_REFERENCE_LINKED_EARS "A1+A2"

/* What is known of a signal beforehand. */
typedef struct {
  const char *label;
  gboolean is_voltage;
  gboolean is_trigger;
  const GalvoPosition *position; /* from a cap layout or the file; else NULL */
} GalvoInputHint;

typedef struct GalvoInputs GalvoInputs;

GalvoInputs *galvo_inputs_new(const GalvoInputHint *hints, guint n_inputs);
GalvoInputs *galvo_inputs_ref(GalvoInputs *inputs);
void galvo_inputs_unref(GalvoInputs *inputs);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoInputs, galvo_inputs_unref)

guint galvo_inputs_count(const GalvoInputs *inputs);
const GalvoInput *galvo_inputs_get(const GalvoInputs *inputs, guint index);

/* The input with this label or name, or this electrode by its old or new name; else -1. */
int galvo_inputs_find(const GalvoInputs *inputs, const char *name);

/* The input at this standard site, or -1. Unlike galvo_inputs_find(), it never takes a cap's
 * socket C3 for the site C3. A mastoid stands in for a missing ear, and an ear for a mastoid. */
int galvo_inputs_find_site(const GalvoInputs *inputs, const GalvoElectrode *site);

/* The first input of @kind, or -1. */
int galvo_inputs_find_kind(const GalvoInputs *inputs, GalvoInputKind kind);
