#include "studies/sound/dictation.h"

#include <errno.h>
#include <fcntl.h>
#include <gst/app/app.h>
#include <gst/audio/audio.h>
#include <unistd.h>

#include "base/error.h"
#include "base/output.h"
#include "studies/sound/audio.h"
#include "studies/sound/voice.h"

struct GalvoDictation {
  GalvoAudioLine line;
  char *tape_path;
  int fd, readers_fd;
  gint64 start_us;
  gboolean begun;
};

static GstFlowReturn on_new_sample(GstAppSink *sink, gpointer data)
{
  GalvoDictation *dictation = data;
  g_autoptr(GstSample) sample = gst_app_sink_pull_sample(sink);
  GError *error = NULL;
  GstMapInfo map;

  if (sample == NULL || !gst_buffer_map(gst_sample_get_buffer(sample), &map, GST_MAP_READ))
    return GST_FLOW_OK;
  /* The time that the microphone took to open stays silent, so that notes keep their place. */
  if (!dictation->begun) {
    gint64 n_frames =
        (g_get_monotonic_time() - dictation->start_us) * GALVO_SOUND_RATE_HZ / G_USEC_PER_SEC;

    lseek(dictation->fd, MAX(0, n_frames * (gint64)sizeof(gint16) - (gint64)map.size), SEEK_SET);
    dictation->begun = TRUE;
  }
  if (!galvo_write_all(dictation->fd, map.data, map.size, dictation->tape_path, &error))
    galvo_audio_line_fail(&dictation->line, error);
  gst_buffer_unmap(gst_sample_get_buffer(sample), &map);
  return error == NULL ? GST_FLOW_OK : GST_FLOW_EOS;
}

static void connect_sink(GalvoAudioLine *line, GstElement *end)
{
  gst_app_sink_set_callbacks(GST_APP_SINK(end), &(GstAppSinkCallbacks){.new_sample = on_new_sample},
                             line, NULL);
}

static void free_dictation(GalvoAudioLine *line)
{
  GalvoDictation *dictation = (GalvoDictation *)line;

  close(dictation->fd);
  g_free(dictation->tape_path);
  g_free(dictation);
}

GalvoDictation *galvo_dictation_start(const char *device, const char *tape_path, GError **error)
{
  g_autofree char *folder = g_path_get_dirname(tape_path);
  g_autofree char *path = g_build_filename(folder, ".galvo-XXXXXX", NULL);
  int fd = g_mkstemp_full(path, O_RDWR | O_CLOEXEC, 0600);

  if (fd < 0) {
    galvo_fail_errno(error, errno, tape_path);
    return NULL;
  }
  unlink(path);

  GalvoDictation *dictation = g_new0(GalvoDictation, 1);
  dictation->line.kind = GALVO_AUDIO_INPUT;
  dictation->line.end = "appsink sync=false caps=audio/x-raw,rate=48000,channels=1,"
                        "layout=interleaved,format=" GST_AUDIO_NE(S16);
  dictation->line.connect = connect_sink;
  dictation->line.free = free_dictation;
  dictation->tape_path = g_strdup(tape_path);
  dictation->fd = fd;
  dictation->readers_fd = fcntl(fd, F_DUPFD_CLOEXEC, 0);
  dictation->start_us = g_get_monotonic_time();
  galvo_audio_line_open(&dictation->line, device);
  return dictation;
}

gboolean galvo_dictation_poll(GalvoDictation *dictation, GError **error)
{
  GError *trouble = galvo_audio_line_take_error(&dictation->line);

  if (trouble != NULL)
    g_propagate_error(error, trouble);
  return trouble == NULL;
}

int galvo_dictation_finish(GalvoDictation *dictation)
{
  int fd = dictation->readers_fd;

  galvo_audio_line_close(&dictation->line);
  return fd;
}
