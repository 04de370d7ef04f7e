#include "studies/sound/sonify.h"

#include <glib/gi18n.h>
#include <math.h>

#include "base/error.h"
#include "studies/sound/wav.h"

enum {
  BLOCK = 960
};

static gboolean write_tone(GalvoVoice *voice, GalvoWav *wav, double duration_s,
                           GalvoProgress *progress, GError **error)
{
  gint64 total = llround(duration_s * GALVO_SOUND_RATE_HZ);
  float frames[BLOCK];

  for (gint64 done = 0; done < total; done += BLOCK) {
    gsize count = (gsize)MIN(total - done, BLOCK);

    galvo_voice_set_hushed(voice, (double)(total - done - BLOCK) <
                                      GALVO_VOICE_FADE_S * GALVO_SOUND_RATE_HZ);
    if (!galvo_voice_take(voice, galvo_voice_tell_s(voice) + 2.0 * BLOCK / GALVO_SOUND_RATE_HZ,
                          error))
      return FALSE;
    galvo_voice_render(voice, frames, count, 1);
    if (!galvo_wav_write(wav, frames, count, error) ||
        !galvo_progress_step(progress, (double)done / (double)total, error))
      return FALSE;
  }
  return TRUE;
}

gboolean galvo_sonify(const GalvoSoundFile *file, double sensitivity, GalvoProgress *progress,
                      GError **error)
{
  if (!(file->span.duration_s > 0))
    return galvo_fail(error, GALVO_ERROR_NOT_FOUND, _("%s: there are no samples to write"),
                      file->path);

  GalvoStream *stream =
      galvo_rhythm_open_channel(file->recording, file->view, GALVO_RHYTHM_BAND_SOUND, error);
  if (stream == NULL)
    return FALSE;

  g_autoptr(GalvoVoice) voice = galvo_voice_new();
  GalvoWavLayout layout = {GALVO_SOUND_RATE_HZ, 1, file->span.duration_s,
                           galvo_stream_get_derivation(stream)->channels[0].label,
                           galvo_recording_get_header(file->recording)->simulated};

  galvo_voice_set_sensitivity(voice, sensitivity);
  if (!galvo_voice_tune(voice, stream, GALVO_RHYTHM_BAND_SOUND, file->span.onset_s, error))
    return FALSE;

  g_autoptr(GalvoWav) wav = galvo_wav_new(file->path, file->overwrite, &layout, error);
  return wav != NULL && write_tone(voice, wav, file->span.duration_s, progress, error) &&
         galvo_wav_commit(wav, error);
}
