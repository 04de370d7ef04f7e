/* Reads an ActiveTwo through eegdev's BioSemi plug-in, as a judge of Galvo's driver. It prints the
 * rate and then, for each of N frames, the electrodes and the eight externals in µV. */
#include <eegdev.h>
#include <glib.h>

enum {
  N_EXTERNALS = 8
};

int main(int argc, char **argv)
{
  struct eegdev *device = egd_open("biosemi|numch|256");

  g_assert_cmpint(argc, ==, 2);
  g_assert_nonnull(device);

  guint n_frames = (guint)g_ascii_strtoull(argv[1], NULL, 10);
  guint n_electrodes = (guint)egd_get_numch(device, egd_sensor_type("eeg"));
  gsize n_channels = n_electrodes + N_EXTERNALS, frame_size = n_channels * sizeof(double);
  const struct grpconf groups[] = {
      {egd_sensor_type("eeg"), 0, n_electrodes, 0, 0, EGD_DOUBLE},
      {egd_sensor_type("undefined"), 0, N_EXTERNALS, 0, n_electrodes * sizeof(double), EGD_DOUBLE},
  };
  g_autofree double *values = g_new(double, n_frames *n_channels);

  g_assert_cmpint(egd_acq_setup(device, 1, &frame_size, G_N_ELEMENTS(groups), groups), ==, 0);
  g_assert_cmpint(egd_start(device), ==, 0);
  g_assert_cmpint(egd_get_data(device, n_frames, values), ==, n_frames);
  g_print("%d\n", egd_get_cap(device, EGD_CAP_FS, NULL));
  egd_stop(device);
  egd_close(device);

  for (gsize i = 0; i < n_frames * n_channels; i++)
    g_print("%.5f%c", values[i], (i + 1) % n_channels == 0 ? '\n' : ' ');
  return 0;
}
