/* What an ActiveTwo's USB stream and ActiView's TCP stream share: the inputs and the status word.
 */
#pragma once

#include "devices/driver.h"
#include "devices/transport/wire.h"

enum {
  GALVO_ACTIVETWO_MAX_ELECTRODES = 256,
  GALVO_ACTIVETWO_EXTERNALS = 8,
  /* Bits of the 24-bit status word. */
  GALVO_ACTIVETWO_TRIGGERS = 0xFFFF,
  GALVO_ACTIVETWO_CMS_IN_RANGE = 1 << 20,
  GALVO_ACTIVETWO_BATTERY_LOW = 1 << 22,
  GALVO_ACTIVETWO_MK2 = 1 << 23,
  /* The model and the speed mode, which stay the same from frame to frame. */
  GALVO_ACTIVETWO_IDENTITY = 7 << 17 | 1 << 21 | GALVO_ACTIVETWO_MK2,
};

guint galvo_activetwo_speed_mode(guint32 status);

/* The inputs to record, in this order. */
typedef struct {
  guint n_electrodes, n_externals;
  guint n_sensors; /* and analogue inputs, whose scales depend on what is plugged in */
  gboolean has_status;
  double step_nv;
} GalvoActiveTwoInputs;

/* Sets @inputs->step_nv from the option "step", or to that of a box built for EEG. */
gboolean galvo_activetwo_take_step(GalvoSourceOptions *options, GalvoActiveTwoInputs *inputs,
                                   GError **error);

/* Appends the inputs to @info, whose rate is set. */
void galvo_activetwo_describe(const GalvoActiveTwoInputs *inputs, GalvoSourceInfo *info);

/* For a source's class. */
const char *galvo_activetwo_why_not(GalvoSource *source, GalvoTestKind kind);

/* Follows the status word. It starts as all zeros. */
typedef struct {
  gboolean started;
  guint32 open_lines; /* trigger inputs that have never been low: nothing is wired to them */
  guint32 code;
  GalvoSourceStatus health;
} GalvoActiveTwoWatch;

/* Takes the status of the frame that is about to be added to @frames, and adds an event if a new
 * trigger code begins. @frames must have room for one. */
void galvo_activetwo_watch(GalvoActiveTwoWatch *watch, guint32 status, GalvoFrames *frames);
