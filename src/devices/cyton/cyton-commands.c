#include "devices/cyton/cyton-commands.h"

#include <math.h>
#include <string.h>

#include "devices/transport/wire.h"

#define REFERENCE_UV 4.5e6
#define CONVERSIONS_HZ 250.0
#define LEAD_OFF_HZ (CONVERSIONS_HZ / 8)
#define LEAD_OFF_UA 0.006
#define SERIES_OHMS 2200.0
/* The ADS1299's square wave swings by this about zero, and counts its 2.048 MHz clock down. */
#define STEP_UV (2 * REFERENCE_UV / 2400)
#define SLOW_STEP_HZ (2.048e6 / (1 << 21))

static const guint gains[] = {1, 2, 4, 6, 8, 12, 24};
static const char channel_letters[] = "12345678QWERTYUI";

GalvoCytonBanner galvo_cyton_read_banner(const char *reply)
{
  return (GalvoCytonBanner){
      .is_cyton = strcasestr(reply, "OpenBCI") != NULL,
      .has_daisy = strcasestr(reply, "Daisy ADS1299") != NULL,
      .confirms = strcasestr(reply, "Firmware") != NULL,
  };
}

static int find_gain_code(guint gain)
{
  for (int code = 0; code < (int)G_N_ELEMENTS(gains); code++)
    if (gains[code] == gain)
      return code;
  return -1;
}

gboolean galvo_cyton_has_gain(guint gain)
{
  return find_gain_code(gain) >= 0;
}

double galvo_cyton_step_uv(guint gain)
{
  return REFERENCE_UV / gain / GALVO_COUNT_MAX;
}

GalvoCytonCommand galvo_cyton_set_channel(guint index, GalvoCytonChannel channel)
{
  GalvoCytonCommand command;

  /* Power, gain, input, bias, SRB2 and SRB1. A bipolar pair stays out of the bias drive too. */
  g_snprintf(command.text, sizeof command.text, "x%c0%d0%s0X", channel_letters[index],
             find_gain_code(channel.gain), channel.bipolar ? "00" : "11");
  return command;
}

GalvoCytonCommand galvo_cyton_set_lead_off(guint index, gboolean on)
{
  GalvoCytonCommand command;

  /* The electrode is on the N pin; the P pins share the reference. */
  g_snprintf(command.text, sizeof command.text, "z%c0%cZ", channel_letters[index], on ? '1' : '0');
  return command;
}

static GalvoCytonCommand begin_step(GalvoTestSignal *test)
{
  static const char letters[2][2] = {{'-', '='}, {'[', ']'}};
  gboolean high = test->amplitude_uv > 1.5 * STEP_UV;
  gboolean fast = test->frequency_hz > 1.5 * SLOW_STEP_HZ;

  test->amplitude_uv = high ? 2 * STEP_UV : STEP_UV;
  test->frequency_hz = fast ? 2 * SLOW_STEP_HZ : SLOW_STEP_HZ;
  return (GalvoCytonCommand){{letters[high][fast]}};
}

GalvoCytonCommand galvo_cyton_begin_test(GalvoTestSignal *test, gboolean daisy)
{
  test->settle_s = 0.5;
  if (test->kind == GALVO_TEST_STEP)
    return begin_step(test);
  if (test->kind == GALVO_TEST_ZERO)
    return (GalvoCytonCommand){"0"};

  test->frequency_hz = LEAD_OFF_HZ;
  test->series_ohms = SERIES_OHMS;
  /* With a Daisy each value is the mean of two conversions, which shows less of the current. */
  test->current_ua = LEAD_OFF_UA * (daisy ? cos(G_PI * LEAD_OFF_HZ / CONVERSIONS_HZ) : 1);
  return galvo_cyton_set_lead_off((guint)test->input, TRUE);
}
