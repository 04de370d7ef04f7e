#include <math.h>

#include "paper/plot.h"
#include "support/support.h"

static void assert_ticks(GalvoAxis axis, double wanted, const char *expected)
{
  g_autoptr(GArray) ticks = galvo_axis_list_ticks(&axis, wanted);
  g_autoptr(GString) all = g_string_new(NULL);

  for (guint i = 0; i < ticks->len; i++)
    g_string_append_printf(all, i > 0 ? " %s" : "%s", g_array_index(ticks, GalvoTick, i).text);
  g_assert_cmpstr(all->str, ==, expected);
}

static void test_ticks(void)
{
  assert_ticks((GalvoAxis){0.31, -0.12}, 5, "-0.1 0 0.1 0.2 0.3");
  assert_ticks((GalvoAxis){0.1, 1000, GALVO_AXIS_LOG}, 5, "0.1 1 10 100 1000");
  assert_ticks((GalvoAxis){1, 30, GALVO_AXIS_LOG}, 8, "1 2 5 10 20");
  assert_ticks((GalvoAxis){0, 100, GALVO_AXIS_DURATION}, 4, "0:00 0:30 1:00 1:30");
  assert_ticks((GalvoAxis){82000, 91000, GALVO_AXIS_CLOCK}, 4, "23:00 00:00 01:00");
  assert_ticks((GalvoAxis){NAN, 1}, 4, "");
}

static void test_rounding(void)
{
  const double values[] = {3, NAN, 47.5, -INFINITY};
  GalvoAxis axis = {0}, empty = {NAN, NAN};

  galvo_axis_include(&axis, values, G_N_ELEMENTS(values));
  galvo_axis_round(&axis);
  g_assert_cmpfloat(axis.from, ==, 0);
  g_assert_cmpfloat(axis.to, ==, 50);
  galvo_axis_round(&empty);
  g_assert_cmpfloat(empty.from, <, empty.to);
}

static gboolean is_red(cairo_surface_t *surface, const GalvoPlot *plot, double x, double y)
{
  const guchar *row = cairo_image_surface_get_data(surface) +
                      (gsize)galvo_plot_y(plot, y) * cairo_image_surface_get_stride(surface);
  guint32 pixel = ((const guint32 *)row)[(int)galvo_plot_x(plot, x)];

  return (pixel >> 16 & 0xff) > (pixel & 0xff) + 60;
}

static void test_curve_keeps_spikes_and_breaks(void)
{
  enum {
    COUNT = 100000
  };
  g_autofree double *values = g_new0(double, COUNT);
  cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, 400, 200);
  GalvoPlot plot = {cairo_create(surface), galvo_palette_get(GALVO_STYLE_DARK), 14, .x = {0, COUNT},
                    .y = {-10, 10}};

  values[30011] = 1e30;
  for (int i = 60000; i < 70000; i++)
    values[i] = NAN;
  galvo_plot_begin(&plot, (GalvoPlotBox){0, 0, 400, 200});
  galvo_plot_curve(&plot, values, COUNT, 0, 1, (GalvoPen){{1, 0, 0}, .weight = 2});
  cairo_surface_flush(surface);
  g_assert_true(is_red(surface, &plot, 30011, 9));
  g_assert_false(is_red(surface, &plot, 30011, 10.5));
  g_assert_true(is_red(surface, &plot, 50000, 0));
  g_assert_false(is_red(surface, &plot, 65000, 0));
  cairo_destroy(plot.cr);
  cairo_surface_destroy(surface);
}

int main(int argc, char **argv)
{
  galvo_test_init(&argc, &argv);
  g_test_add_func("/plot/ticks", test_ticks);
  g_test_add_func("/plot/rounding", test_rounding);
  g_test_add_func("/plot/curve-keeps-spikes-and-breaks", test_curve_keeps_spikes_and_breaks);
  return g_test_run();
}
