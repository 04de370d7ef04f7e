#include "studies/sound/audio.h"

#include <glib/gi18n.h>
#include <gst/audio/audio.h>
#include <stdatomic.h>

#include "base/error.h"

enum {
  POLL_MS = 40,
  FADING_POLLS = 10,
  FINISH_POLLS = 100,
  /* What a device is asked to buffer, in four parts. */
  BUFFER_US = 16000,
};

static const struct {
  const char *device_class;
  const char *variable; /* names a pipeline that stands in for every device */
  const char *factories[3];
} kinds[] = {
    /* Not autoaudiosink, which plays into nothing when it finds no device. */
    [GALVO_AUDIO_OUTPUT] = {"Audio/Sink",
                            "GALVO_AUDIO_SINK",
                            {"pulsesink", "pipewiresink", "alsasink"}},
    [GALVO_AUDIO_INPUT] = {"Audio/Source",
                           "GALVO_AUDIO_SOURCE",
                           {"pulsesrc", "pipewiresrc", "alsasrc"}},
};

static _Atomic int n_running;

static GstDeviceMonitor *new_monitor(GalvoAudioKind kind)
{
  GstDeviceMonitor *monitor = gst_device_monitor_new();

  gst_device_monitor_add_filter(monitor, kinds[kind].device_class, NULL);
  return monitor;
}

GStrv galvo_audio_list_devices(GalvoAudioKind kind)
{
  g_autoptr(GStrvBuilder) names = g_strv_builder_new();

  if (g_getenv(kinds[kind].variable) != NULL || !gst_init_check(NULL, NULL, NULL))
    return g_strv_builder_end(names);

  g_autoptr(GstDeviceMonitor) monitor = new_monitor(kind);
  g_autolist(GstDevice) devices = gst_device_monitor_get_devices(monitor);

  for (const GList *link = devices; link != NULL; link = link->next) {
    g_autofree char *name = gst_device_get_display_name(link->data);
    g_autoptr(GstStructure) facts = gst_device_get_properties(link->data);

    /* A sound server offers each output's echo as an input. */
    if (facts == NULL || g_strcmp0(gst_structure_get_string(facts, "device.class"), "monitor") != 0)
      g_strv_builder_add(names, name);
  }
  return g_strv_builder_end(names);
}

static gboolean is_named(GstDevice *device, const char *name)
{
  g_autofree char *own = gst_device_get_display_name(device);

  return g_strcmp0(own, name) == 0;
}

static GstElement *make_named_device(const GalvoAudioLine *line, GstDeviceMonitor *monitor)
{
  gst_device_monitor_start(monitor);

  g_autolist(GstDevice) devices = gst_device_monitor_get_devices(monitor);
  for (const GList *link = devices; link != NULL; link = link->next)
    if (is_named(link->data, line->device))
      return gst_device_create_element(link->data, NULL);
  return NULL;
}

/* Takes @element, which may be NULL, and gives it back if its device opens. */
static GstElement *try_device(GstElement *element)
{
  if (element == NULL)
    return NULL;
  if (GST_IS_AUDIO_BASE_SINK(element) || GST_IS_AUDIO_BASE_SRC(element))
    g_object_set(element, "buffer-time",
                 (gint64)BUFFER_US * (GST_IS_AUDIO_BASE_SRC(element) ? 16 : 1), "latency-time",
                 (gint64)BUFFER_US / 4, NULL);
  if (gst_element_set_state(element, GST_STATE_READY) != GST_STATE_CHANGE_FAILURE)
    return element;
  gst_element_set_state(element, GST_STATE_NULL);
  gst_object_unref(gst_object_ref_sink(element));
  return NULL;
}

static GstElement *make_element(const char *description, GError **error)
{
  return gst_parse_bin_from_description_full(
      description, TRUE, NULL, GST_PARSE_FLAG_FATAL_ERRORS | GST_PARSE_FLAG_NO_SINGLE_ELEMENT_BINS,
      error);
}

static GstElement *open_device(const GalvoAudioLine *line, GstDeviceMonitor **monitor,
                               GError **error)
{
  const char *stand_in = g_getenv(kinds[line->kind].variable);
  GstElement *device = NULL;

  if (stand_in != NULL) {
    device = try_device(make_element(stand_in, NULL));
  } else if (line->device[0] != '\0') {
    *monitor = new_monitor(line->kind);
    device = try_device(make_named_device(line, *monitor));
  } else {
    for (gsize i = 0; device == NULL && i < G_N_ELEMENTS(kinds[0].factories); i++)
      device = try_device(gst_element_factory_make(kinds[line->kind].factories[i], NULL));
  }
  if (device == NULL && line->device[0] != '\0')
    galvo_fail(error, GALVO_ERROR_DEVICE,
               _("The sound device “%s” is not there. Connect it, or choose another."),
               line->device);
  else if (device == NULL)
    galvo_fail(error, GALVO_ERROR_DEVICE, "%s",
               line->kind == GALVO_AUDIO_OUTPUT
                   ? _("No sound output was found. Connect headphones or a loudspeaker.")
                   : _("No microphone was found."));
  return device;
}

static gboolean build(GalvoAudioLine *line, GstElement *pipeline, GstDeviceMonitor **monitor,
                      GError **error)
{
  const char *descriptions[] = {NULL, "audioresample", "audioconvert", line->end};
  GstElement *element = NULL;

  for (gsize i = 0; i < G_N_ELEMENTS(descriptions); i++) {
    GstElement *nearer_device = element;

    element = i == 0 ? open_device(line, monitor, error) : make_element(descriptions[i], error);
    if (element == NULL)
      return FALSE;
    gst_bin_add(GST_BIN(pipeline), element);
    /* A link that fails shows as an error of the running pipeline. */
    if (nearer_device != NULL && line->kind == GALVO_AUDIO_OUTPUT)
      gst_element_link(element, nearer_device);
    else if (nearer_device != NULL)
      gst_element_link(nearer_device, element);
  }
  line->connect(line, element);
  return TRUE;
}

/* A sound server would quietly move on to another device, where the wrong person may listen. */
static gboolean is_unplugged(const GalvoAudioLine *line, GstDeviceMonitor *monitor)
{
  g_autoptr(GstBus) bus = gst_device_monitor_get_bus(monitor);

  /* Device messages are numbered, not flags, so no mask can pick out one kind. */
  while (TRUE) {
    g_autoptr(GstMessage) message = gst_bus_pop(bus);
    g_autoptr(GstDevice) device = NULL;

    if (message == NULL)
      return FALSE;
    if (GST_MESSAGE_TYPE(message) == GST_MESSAGE_DEVICE_REMOVED)
      gst_message_parse_device_removed(message, &device);
    if (device != NULL && is_named(device, line->device))
      return TRUE;
  }
}

static gboolean play(GalvoAudioLine *line, GstElement *pipeline, GstDeviceMonitor *monitor,
                     GError **error)
{
  g_autoptr(GstBus) bus = gst_element_get_bus(pipeline);
  int polls_left = line->kind == GALVO_AUDIO_OUTPUT ? FADING_POLLS : 1;

  gst_element_set_state(pipeline, GST_STATE_PLAYING);
  while (polls_left > 0 && line->trouble == NULL) {
    g_autoptr(GstMessage) message =
        gst_bus_timed_pop_filtered(bus, POLL_MS * GST_MSECOND, GST_MESSAGE_ERROR | GST_MESSAGE_EOS);
    g_autoptr(GError) cause = NULL;

    if (message != NULL && GST_MESSAGE_TYPE(message) == GST_MESSAGE_EOS)
      break;
    if (message != NULL) {
      gst_message_parse_error(message, &cause, NULL);
      return galvo_fail(error, GALVO_ERROR_DEVICE,
                        line->kind == GALVO_AUDIO_OUTPUT ? _("The sound output has stopped: %s")
                                                         : _("The microphone has stopped: %s"),
                        cause->message);
    }
    if (monitor != NULL && is_unplugged(line, monitor))
      return galvo_fail(error, GALVO_ERROR_DEVICE,
                        _("The sound device “%s” is not there. Connect it, or choose another."),
                        line->device);
    polls_left -= line->closing;
  }
  return TRUE;
}

static void release(GalvoAudioLine *line)
{
  if (!g_atomic_ref_count_dec(&line->references))
    return;

  G_GNUC_UNUSED g_autoptr(GError) unread = galvo_audio_line_take_error(line);
  g_free(line->device);
  line->free(line);
}

static gpointer run(gpointer data)
{
  GalvoAudioLine *line = data;
  GError *error = NULL;

  if (gst_init_check(NULL, NULL, &error)) {
    g_autoptr(GstElement) pipeline = gst_object_ref_sink(gst_pipeline_new(NULL));
    g_autoptr(GstDeviceMonitor) monitor = NULL;

    if (build(line, pipeline, &monitor, &error))
      play(line, pipeline, monitor, &error);
    /* A device that was opened by itself is a step ahead of the pipeline. */
    gst_element_set_state(pipeline, GST_STATE_READY);
    gst_element_set_state(pipeline, GST_STATE_NULL);
    if (monitor != NULL)
      gst_device_monitor_stop(monitor);
  }
  if (error != NULL)
    galvo_audio_line_fail(line, error);
  release(line);
  n_running--;
  return NULL;
}

void galvo_audio_line_open(GalvoAudioLine *line, const char *device)
{
  line->device = g_strdup(device);
  g_atomic_ref_count_init(&line->references);
  g_atomic_ref_count_inc(&line->references);
  n_running++;
  g_thread_unref(g_thread_new("galvo-audio", run, line));
}

void galvo_audio_line_fail(GalvoAudioLine *line, GError *error)
{
  GError *none = NULL;

  if (!atomic_compare_exchange_strong(&line->trouble, &none, error))
    g_error_free(error);
}

GError *galvo_audio_line_take_error(GalvoAudioLine *line)
{
  return atomic_exchange(&line->trouble, NULL);
}

void galvo_audio_line_close(GalvoAudioLine *line)
{
  line->closing = TRUE;
  release(line);
}

void galvo_audio_finish(void)
{
  for (int i = 0; i < FINISH_POLLS && n_running > 0; i++)
    g_usleep(POLL_MS * G_TIME_SPAN_MILLISECOND);
}
