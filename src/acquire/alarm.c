#include "acquire/alarm.h"

#include <glib/gi18n.h>

#include "base/number.h"
#include "devices/short-text.h"

#define LINGER_S 10.0
#define SLOW_DISK_S 15.0
#define DISK_WARNING_S 3600.0
#define DISK_ALARM_S 600.0

G_GNUC_PRINTF(4, 5)
static void raise_alarm(GalvoAlarm *alarm, GalvoTrouble trouble, GalvoSeverity severity,
                        const char *format, ...)
{
  va_list args;

  /* Troubles are raised from the most urgent down, so of two alike the first stays. */
  if (severity <= alarm->severity)
    return;
  va_start(args, format);
  g_autofree char *message = g_strdup_vprintf(format, args);
  va_end(args);

  alarm->trouble = trouble;
  alarm->severity = severity;
  galvo_short_text_copy(alarm->message, message, sizeof alarm->message);
}

static void note_losses(GalvoAlarm *alarm, const GalvoAlarmInput *input)
{
  if (input->now_s >= alarm->loss_until_s)
    alarm->n_lost_earlier = alarm->n_lost;
  if (input->acquisition.n_lost > alarm->n_lost)
    alarm->loss_until_s = input->now_s + LINGER_S;
  if (input->recorder.n_overrun > alarm->n_overrun)
    alarm->overrun_until_s = input->now_s + LINGER_S;
  alarm->n_lost = input->acquisition.n_lost;
  alarm->n_overrun = input->recorder.n_overrun;
}

static void check_saving(GalvoAlarm *alarm, const GalvoRecorderStatus *recorder)
{
  if (recorder->disk_full)
    raise_alarm(alarm, GALVO_TROUBLE_NOT_SAVING, GALVO_SEVERITY_ALARM,
                _("The disk is full, and nothing is being saved. Free some space: the recording "
                  "then goes on by itself, and what was written is kept."));
  else if (recorder->failing)
    raise_alarm(alarm, GALVO_TROUBLE_NOT_SAVING, GALVO_SEVERITY_ALARM,
                _("The recording is not being saved; check the disk. %s"), recorder->problem);
}

static void check_signal(GalvoAlarm *alarm, const GalvoAlarmInput *input)
{
  const GalvoAcquisitionStatus *status = &input->acquisition;

  if (status->link == GALVO_LINK_RECONNECTING)
    raise_alarm(alarm, GALVO_TROUBLE_NO_SIGNAL, GALVO_SEVERITY_ALARM,
                _("No signal; trying to reconnect. %s"), status->problem);
  else if (status->link == GALVO_LINK_ENDED && status->problem[0] != '\0')
    raise_alarm(alarm, GALVO_TROUBLE_NO_SIGNAL, GALVO_SEVERITY_ALARM,
                _("The signal ended early. %s"), status->problem);
  else if (status->link == GALVO_LINK_ENDED)
    raise_alarm(alarm, GALVO_TROUBLE_ENDED, GALVO_SEVERITY_WARNING,
                _("The file has played to its end."));
}

static void check_losses(GalvoAlarm *alarm, const GalvoAlarmInput *input)
{
  const GalvoSourceInfo *source = input->source;

  if (input->now_s < alarm->overrun_until_s) {
    g_autofree char *seconds = galvo_number_show((double)alarm->n_overrun / source->rate_hz, 1);

    raise_alarm(alarm, GALVO_TROUBLE_OVERRUN, GALVO_SEVERITY_ALARM,
                _("%s s could not be saved in time and are marked as a gap. Check the disk."),
                seconds);
  }
  if (input->recorder.since_saved_s > SLOW_DISK_S && !source->unpaced &&
      input->now_s >= alarm->loss_until_s)
    raise_alarm(alarm, GALVO_TROUBLE_SLOW_DISK, GALVO_SEVERITY_ALARM,
                _("The disk is not keeping up. Stop other work that uses it."));
  if (input->now_s < alarm->loss_until_s) {
    gulong count = (gulong)(alarm->n_lost - alarm->n_lost_earlier);
    g_autofree char *seconds = galvo_number_show((double)count / source->rate_hz, 3);

    if (source->finite || source->unpaced)
      raise_alarm(alarm, GALVO_TROUBLE_LOSS, GALVO_SEVERITY_WARNING,
                  _("The source has a gap of %s s, which is marked."), seconds);
    else
      raise_alarm(alarm, GALVO_TROUBLE_LOSS, GALVO_SEVERITY_ALARM,
                  ngettext("%lu sample (%s s) was lost and is marked as a gap. Check the "
                           "amplifier’s cable or radio link.",
                           "%lu samples (%s s) were lost and are marked as a gap. Check the "
                           "amplifier’s cable or radio link.",
                           count),
                  count, seconds);
  }
}

static void check_supplies(GalvoAlarm *alarm, const GalvoAlarmInput *input)
{
  double left_s = input->recorder.disk_left_s;

  if (left_s < DISK_WARNING_S) {
    guint minutes = (guint)(left_s / 60);

    raise_alarm(alarm, GALVO_TROUBLE_DISK_LOW,
                left_s < DISK_ALARM_S ? GALVO_SEVERITY_ALARM : GALVO_SEVERITY_WARNING,
                ngettext("The disk has room for %u more minute of recording. Free some space.",
                         "The disk has room for %u more minutes of recording. Free some space.",
                         minutes),
                minutes);
  }
  if (input->acquisition.source.common_mode == GALVO_HEALTH_BAD)
    raise_alarm(alarm, GALVO_TROUBLE_COMMON_MODE, GALVO_SEVERITY_ALARM,
                _("CMS is out of range. Check the CMS and DRL electrodes."));
  if (input->acquisition.source.battery == GALVO_HEALTH_BAD)
    raise_alarm(alarm, GALVO_TROUBLE_BATTERY, GALVO_SEVERITY_WARNING,
                _("The amplifier’s battery is low. Have a charged one ready."));
}

void galvo_alarm_update(GalvoAlarm *alarm, const GalvoAlarmInput *input)
{
  alarm->trouble = GALVO_TROUBLE_NONE;
  alarm->severity = GALVO_SEVERITY_NONE;
  alarm->message[0] = '\0';
  note_losses(alarm, input);
  check_saving(alarm, &input->recorder);
  check_signal(alarm, input);
  check_losses(alarm, input);
  check_supplies(alarm, input);
}
