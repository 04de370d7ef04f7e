/* The amplifier's self test: battery, zero input, reference level, then gain, notch and pass band.
 */
#pragma once

#include "acquire/acquisition.h"
#include "base/progress.h"
#include "montage/montage.h"

#define GALVO_SELF_TEST_KIND "self-test" /* of a stored result */

typedef enum {
  GALVO_PART_BATTERY,
  GALVO_PART_ZERO,
  GALVO_PART_REFERENCE,
  GALVO_PART_GAIN,
  GALVO_PART_NOTCH,
  GALVO_PART_PASS_BAND,
  GALVO_N_PARTS,
} GalvoPart;

typedef enum {
  GALVO_OUTCOME_NOT_TESTED,
  GALVO_OUTCOME_PASSED,
  GALVO_OUTCOME_FAILED,
} GalvoOutcome;

typedef struct {
  char name[GALVO_NAME_SIZE];
  double scale;    /* what its values must be multiplied by to be true; NAN if unknown */
  double noise_uv; /* RMS with the input shorted; NAN if unknown */
  gboolean failed[GALVO_N_PARTS];
} GalvoTestedChannel;

typedef struct {
  gboolean simulated;
  GalvoOutcome outcomes[GALVO_N_PARTS];
  char *details[GALVO_N_PARTS]; /* what was found, or why the part was not tested */
  GArray *channels;             /* of GalvoTestedChannel */
} GalvoSelfTest;

GalvoSelfTest *galvo_self_test_new(void);
void galvo_self_test_free(GalvoSelfTest *test);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoSelfTest, galvo_self_test_free)

/* NULL if @source can make any of the test signals, else the reason. */
const char *galvo_self_test_why_not(GalvoSource *source);

/* Blocks for a few seconds. A part that fails is a result, not an error. */
GalvoSelfTest *galvo_check_self_test(GalvoAcquisition *acquisition, double mains_hz,
                                     GalvoProgress *progress, GError **error);

gboolean galvo_self_test_passed(const GalvoSelfTest *test);

/* "All systems OK", or the parts that failed. */
char *galvo_self_test_describe(const GalvoSelfTest *test);

const char *galvo_part_get_title(GalvoPart part);
const char *galvo_outcome_get_title(GalvoOutcome outcome);

char *galvo_self_test_to_json(const GalvoSelfTest *test);
GalvoSelfTest *galvo_self_test_from_json(const char *json, GError **error);
