/* When the stimuli came: from annotations, from a trigger input or from the artefact itself. */
#pragma once

#include "base/progress.h"
#include "derive/view.h"
#include "formats/recording.h"
#include "studies/evoked/settings.h"

typedef struct {
  double time_s;
  double strength; /* from its annotation or a signal named "stimulus"; else NAN */
  char unit[4];    /* of the strength: "mA", "V" or "%" */
} GalvoStimulus;

/* One channel of a recording, and what is noted on it. */
typedef struct {
  GalvoRecording *recording;
  const GArray *annotations; /* of GalvoAnnotation, in time order */
  const GalvoView *view;     /* its montage and bad electrodes count, its controls do not */
  guint channel;
} GalvoEvokedInput;

/* An array of GalvoStimulus, never empty. @event is tried as an annotation's text, as that text
 * without its type, "Trigger" or strength, as a signal's name and as GALVO_EVENT_ARTEFACT. Of a
 * pair @pair_ms apart, only the first is listed. */
GArray *galvo_stimuli_find(const GalvoEvokedInput *input, const char *event, double pair_ms,
                           GalvoProgress *progress, GError **error);

/* The texts of @annotations without strengths, the commonest first, and @limit at most. */
GStrv galvo_stimuli_list_events(const GArray *annotations, guint limit);

/* A view of @channels as they were recorded, with the average group of @input. */
GalvoView *galvo_evoked_input_make_view(const GalvoEvokedInput *input, const GalvoChannel *channels,
                                        guint n_channels);
