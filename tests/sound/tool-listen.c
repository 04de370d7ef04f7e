/* Listens to a live source through the whole pipeline, with an app sink for each device.
 *
 *   tool-listen SOURCE CHANNEL SECONDS [KEY=VALUE...]
 *
 * The keys are those of the sound settings. It writes, in the working folder:
 *   heard-N.f32   what the Nth sink got, in stereo
 *   times-N.f64   when it got each buffer
 *   arrivals.f64  when each sample was first seen in the ring
 * It prints each error, and then the delay that the listener reports and the samples lost. */
#include <gst/app/app.h>
#include <math.h>
#include <stdio.h>

#include "acquire/acquisition.h"
#include "base/program.h"
#include "devices/driver.h"
#include "studies/sound/audio.h"
#include "studies/sound/listener.h"

#define GALVO_TYPE_PROBE galvo_probe_get_type()
G_DECLARE_FINAL_TYPE(GalvoProbe, galvo_probe, GALVO, PROBE, GstAppSink)

struct _GalvoProbe {
  GstAppSink parent;
  FILE *heard, *times;
};

G_DEFINE_FINAL_TYPE(GalvoProbe, galvo_probe, GST_TYPE_APP_SINK)

static void write_time(FILE *file)
{
  fwrite(&(double){(double)g_get_monotonic_time() / G_USEC_PER_SEC}, sizeof(double), 1, file);
}

static GstFlowReturn on_new_sample(GstAppSink *sink, gpointer data)
{
  GalvoProbe *probe = GALVO_PROBE(sink);
  g_autoptr(GstSample) sample = gst_app_sink_pull_sample(sink);
  GstMapInfo map;

  write_time(probe->times);
  g_assert_true(gst_buffer_map(gst_sample_get_buffer(sample), &map, GST_MAP_READ));
  fwrite(map.data, 1, map.size, probe->heard);
  gst_buffer_unmap(gst_sample_get_buffer(sample), &map);
  return GST_FLOW_OK;
}

static void galvo_probe_class_init(GalvoProbeClass *class) {}

/* The files are closed as the program ends. */
static void galvo_probe_init(GalvoProbe *self)
{
  static _Atomic int n_made;
  int number = n_made++;
  g_autofree char *heard = g_strdup_printf("heard-%d.f32", number);
  g_autofree char *times = g_strdup_printf("times-%d.f64", number);

  self->heard = fopen(heard, "wb");
  self->times = fopen(times, "wb");
  gst_app_sink_set_callbacks(GST_APP_SINK(self),
                             &(GstAppSinkCallbacks){.new_sample = on_new_sample}, NULL, NULL);
}

static GSettings *make_settings(char **pairs)
{
  GSettings *settings = galvo_program_settings("sound");

  for (; *pairs != NULL; pairs++) {
    g_auto(GStrv) pair = g_strsplit(*pairs, "=", 2);
    g_autoptr(GVariant) value = g_variant_parse(NULL, pair[1], NULL, NULL, NULL);

    g_assert_true(g_settings_set_value(settings, pair[0], value));
  }
  return settings;
}

static double listen_until(GalvoListener *listener, GalvoRecording *recording, double end_s)
{
  FILE *arrivals = fopen("arrivals.f64", "wb");
  GalvoSpeakerStatus status = {NAN, NAN};

  for (gint64 n_seen = 0; galvo_recording_get_duration_s(recording) < end_s; g_usleep(250)) {
    g_autoptr(GError) error = NULL;

    for (; n_seen < galvo_recording_count_samples(recording, 0); n_seen++)
      write_time(arrivals);
    if (!galvo_listener_poll(listener, &status, &error))
      printf("%s\n", error->message);
  }
  fclose(arrivals);
  return status.delay_s;
}

int main(int argc, char **argv)
{
  g_autoptr(GError) error = NULL;

  g_assert_cmpint(argc, >=, 4);
  gst_init(NULL, NULL);
  gst_element_register(NULL, "probe", GST_RANK_NONE, GALVO_TYPE_PROBE);

  g_autoptr(GSettings) settings = make_settings(argv + 4);
  g_autoptr(GalvoListener) listener = galvo_listener_new(settings);
  g_autoptr(GalvoSource) source = galvo_source_open(argv[1], &error);
  g_assert_no_error(error);
  g_autoptr(GalvoAcquisition) acquisition = galvo_acquisition_start(source, &error);
  g_assert_no_error(error);
  g_autoptr(GalvoRecording) recording = galvo_acquisition_dup_recording(acquisition);
  g_autoptr(GalvoMontage) montage =
      galvo_montage_from_argument(argv[2], galvo_recording_get_inputs(recording), &error);
  g_assert_no_error(error);
  g_autoptr(GalvoView) view = galvo_view_new(montage, GALVO_CONTROLS_UNFILTERED);

  galvo_listener_tune(listener, recording, view, GALVO_RHYTHM_BAND_SOUND, NAN, &error);
  g_assert_no_error(error);

  double delay_s = listen_until(listener, recording, g_ascii_strtod(argv[3], NULL));
  printf("%f %" G_GINT64_FORMAT "\n", delay_s, galvo_acquisition_get_status(acquisition).n_lost);
  g_clear_pointer(&listener, galvo_listener_free);
  galvo_audio_finish();
  galvo_acquisition_stop(acquisition);
  return 0;
}
