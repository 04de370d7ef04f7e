#include "studies/sound/wav.h"

#include <errno.h>
#include <sndfile.h>

#include "base/error.h"

#define MOST_WAV_BYTES 4.2e9

struct GalvoWav {
  char *path;
  GalvoOutput *output;
  SNDFILE *file;
};

static gboolean fail(const GalvoWav *wav, int code, GError **error)
{
  if (code == SF_ERR_SYSTEM && errno != 0)
    return galvo_fail_errno(error, errno, wav->path);
  return galvo_fail(error, GALVO_ERROR_IO, "%s: %s", wav->path, sf_error_number(code));
}

GalvoWav *galvo_wav_new(const char *path, GalvoOverwrite overwrite, const GalvoWavLayout *layout,
                        GError **error)
{
  g_autoptr(GalvoWav) wav = g_new0(GalvoWav, 1);
  double bytes = layout->duration_s * layout->rate_hz * layout->n_channels * sizeof(gint16);
  SF_INFO info = {.samplerate = layout->rate_hz,
                  .channels = layout->n_channels,
                  .format =
                      (bytes < MOST_WAV_BYTES ? SF_FORMAT_WAV : SF_FORMAT_RF64) | SF_FORMAT_PCM_16};

  wav->path = g_strdup(path);
  wav->output = galvo_output_new(path, overwrite, error);
  if (wav->output == NULL)
    return NULL;
  wav->file = sf_open_fd(galvo_output_get_fd(wav->output), SFM_WRITE, &info, SF_FALSE);
  if (wav->file == NULL) {
    fail(wav, sf_error(NULL), error);
    return NULL;
  }
  sf_set_string(wav->file, SF_STR_TITLE, layout->title);
  if (layout->simulated)
    sf_set_string(wav->file, SF_STR_COMMENT, "SIMULATED");
  return g_steal_pointer(&wav);
}

gboolean galvo_wav_write(GalvoWav *wav, const float *frames, gsize n_frames, GError **error)
{
  return sf_writef_float(wav->file, frames, (sf_count_t)n_frames) == (sf_count_t)n_frames ||
         fail(wav, sf_error(wav->file), error);
}

gboolean galvo_wav_commit(GalvoWav *wav, GError **error)
{
  int code = sf_close(g_steal_pointer(&wav->file));

  return code == 0 ? galvo_output_commit(wav->output, error) : fail(wav, code, error);
}

void galvo_wav_free(GalvoWav *wav)
{
  g_clear_pointer(&wav->file, sf_close);
  g_clear_pointer(&wav->output, galvo_output_free);
  g_free(wav->path);
  g_free(wav);
}
