/* Inputs and channels written as short texts. */
#pragma once

#include "montage/derivation.h"

#define GALVO_TEST_TEN_TWENTY "Fp1|F7|T3|T5|O1|F3|C3|P3|A1|Fz|Cz|Fp2|F8|T4|T6|O2|F4|C4|P4|A2|Pz"

/* From labels with "|" between them. One that starts with "%" is no voltage. */
GalvoInputs *galvo_test_inputs(const char *labels);

/* Each channel as its label, with "," between them, or "/" where a chain ends. */
char *galvo_test_list_channels(const GalvoMontage *montage, const GalvoInputs *inputs);
