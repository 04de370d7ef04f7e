/* A montage bound to the inputs of one recording: which signals make each channel. Immutable. */
#pragma once

#include "montage/montage.h"

typedef struct {
  guint input;
  double weight;
} GalvoTerm;

typedef struct {
  GalvoChannel channel;
  char *label;   /* "Fp1-F7" */
  char *problem; /* NULL, or why the channel cannot be made: "T7 is not in this recording" */
  GalvoTerm *terms;
  guint n_terms;
  double average_weight; /* of the average group's mean, which is added to the terms */
  GalvoSide side;
  GalvoInputKind kind; /* of Grid 1 */
  gboolean is_voltage;
} GalvoDerivedChannel;

typedef struct {
  GalvoDerivedChannel *channels;
  guint n_channels;
  guint *average_inputs;
  guint n_average_inputs;
} GalvoDerivation;

/* @bad_inputs (names; may be NULL) stay out of the average and of Laplacian neighbours. */
GalvoDerivation *galvo_derivation_new(const GalvoMontage *montage, const GalvoInputs *inputs,
                                      const char *const *bad_inputs);
GalvoDerivation *galvo_derivation_ref(GalvoDerivation *derivation);
void galvo_derivation_unref(GalvoDerivation *derivation);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoDerivation, galvo_derivation_unref)
