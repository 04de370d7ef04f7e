/* Picks the worst present trouble of an acquisition and its recorder, and says what to do. */
#pragma once

#include "acquire/recorder.h"

typedef enum {
  GALVO_SEVERITY_NONE,
  GALVO_SEVERITY_WARNING,
  GALVO_SEVERITY_ALARM,
} GalvoSeverity;

typedef enum {
  GALVO_TROUBLE_NONE,
  GALVO_TROUBLE_NOT_SAVING,
  GALVO_TROUBLE_NO_SIGNAL,
  GALVO_TROUBLE_OVERRUN,
  GALVO_TROUBLE_SLOW_DISK,
  GALVO_TROUBLE_LOSS,
  GALVO_TROUBLE_DISK_LOW,
  GALVO_TROUBLE_COMMON_MODE,
  GALVO_TROUBLE_BATTERY,
  GALVO_TROUBLE_ENDED,
} GalvoTrouble;

/* Start with zeros. A passing trouble stays up for ten seconds, to be seen. */
typedef struct {
  GalvoTrouble trouble;
  GalvoSeverity severity;
  char message[512];

  gint64 n_lost, n_overrun; /* as last seen */
  gint64 n_lost_earlier;    /* before the losses that are being shown */
  double loss_until_s, overrun_until_s;
} GalvoAlarm;

typedef struct {
  const GalvoSourceInfo *source;
  GalvoAcquisitionStatus acquisition;
  GalvoRecorderStatus recorder; /* without a recorder, zeros but for the disk that is left */
  double now_s;                 /* on any steady clock */
} GalvoAlarmInput;

void galvo_alarm_update(GalvoAlarm *alarm, const GalvoAlarmInput *input);
