/* Writing small files, and checking the recordings that they open as. */
#pragma once

#include "base/error.h"
#include "formats/open.h"

/* Saves @size bytes, or a string if that is -1, as @name in the test's folder. */
void galvo_test_save(const char *name, const void *bytes, gssize size);

/* Each opens @name in the test's folder. @rate_hz and @unit are the hints. */
GalvoRecording *galvo_test_open(const char *name, double rate_hz, const char *unit);
void galvo_test_assert_refused(const char *name, double rate_hz, const char *unit, GalvoError code,
                               const char *part_of_message);

/* All that a small recording says, such as
 * "250 Hz | Fp1 uV: 1 nan 3 | gap 0.004+0.004 | 0.008+0 Blink". */
char *galvo_test_describe(GalvoRecording *recording);

/* Checks that, and that there is a warning with @part_of_warning, or none if it is NULL. */
void galvo_test_assert_reads(const char *name, double rate_hz, const char *unit,
                             const char *description, const char *part_of_warning);
