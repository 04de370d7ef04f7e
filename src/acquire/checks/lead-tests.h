/* Two tests that reach the electrodes through 10 MΩ, so that the EEG goes on beneath them. A poor
 * contact takes a larger share of the voltage. Both block. */
#pragma once

#include "acquire/acquisition.h"
#include "acquire/checks/impedance.h"
#include "montage/derivation.h"

#define GALVO_IMBALANCE_LIMIT_OHMS 5000.0
#define GALVO_OPEN_LEAD_LIMIT_OHMS 100000.0

typedef struct {
  char label[GALVO_NAME_SIZE];
  double amplitude_uv;    /* of the test signal in this channel */
  double difference_ohms; /* between its two grids */
} GalvoImbalance;

/* One signal to every electrode. Gives a GalvoImbalance for each channel of @derivation that
 * compares electrodes. @span is set to when the signal was on, even on failure. */
GArray *galvo_check_imbalance(GalvoAcquisition *acquisition, const GalvoDerivation *derivation,
                              GalvoSpan *span, GalvoProgress *progress, GError **error);

/* A sentence that names the channels beyond the limit. */
char *galvo_imbalance_describe(const GArray *channels);
guint galvo_imbalance_count_faults(const GArray *channels);

typedef struct {
  char name[GALVO_NAME_SIZE];
  GalvoSpan span; /* of its burst */
  gboolean measured;
  gboolean open;
} GalvoLead;

/* Four cycles of 3 Hz to one electrode after another. Appends a GalvoLead to @leads for each, so
 * that a test that was cancelled still tells what it did. */
gboolean galvo_check_open_leads(GalvoAcquisition *acquisition, GArray *leads,
                                GalvoProgress *progress, GError **error);

/* Of GalvoAnnotation: the whole test, and the burst of each open lead. */
GArray *galvo_leads_list_annotations(const GArray *leads);

/* A sentence that names the open leads. */
char *galvo_leads_describe(const GArray *leads);
guint galvo_leads_count_open(const GArray *leads);
