/* What is said to a Cyton, and what its answers mean. */
#pragma once

#include "devices/source.h"

enum {
  GALVO_CYTON_MAX_CHANNELS = 16,
  GALVO_CYTON_DEFAULT_GAIN = 24,
  GALVO_CYTON_COMMAND_SIZE = 10, /* with its NUL */
};

typedef struct {
  gboolean is_cyton;
  gboolean has_daisy;
  gboolean confirms; /* firmware 2 and later answer settings */
} GalvoCytonBanner;

/* Reads the answer to a soft reset. */
GalvoCytonBanner galvo_cyton_read_banner(const char *reply);

typedef struct {
  guint gain;
  guint bipolar; /* 1: between its own two pins, not against the common reference */
} GalvoCytonChannel;

gboolean galvo_cyton_has_gain(guint gain);
double galvo_cyton_step_uv(guint gain);

typedef struct {
  char text[GALVO_CYTON_COMMAND_SIZE];
} GalvoCytonCommand;

/* Joins input @index (from 0) to its electrode with these settings. */
GalvoCytonCommand galvo_cyton_set_channel(guint index, GalvoCytonChannel channel);
GalvoCytonCommand galvo_cyton_set_lead_off(guint index, gboolean on);

/* Changes @test to the nearest that the board can do, and gives the command that starts it. */
GalvoCytonCommand galvo_cyton_begin_test(GalvoTestSignal *test, gboolean daisy);
