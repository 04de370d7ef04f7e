/* What every reader refuses, with GALVO_ERROR_LIMIT and before it allocates for it. All lie well
 * above real use. docs/files.md states them. */
#pragma once

#define GALVO_MAX_SIGNALS 4096
#define GALVO_MAX_RATE_HZ 1e6
#define GALVO_MAX_DURATION_S (366 * 86400.0)
#define GALVO_MAX_RECORD_BYTES (64 << 20)
#define GALVO_MAX_LINE_BYTES (1 << 20)

/* Past these two, a reader gives the signals and the first annotations, with a warning. */
#define GALVO_MAX_ANNOTATIONS 2000000
#define GALVO_MAX_ANNOTATION_BYTES (128 << 20) /* of all texts together */
