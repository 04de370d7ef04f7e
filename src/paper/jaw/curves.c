#include "paper/jaw/curves.h"

#include <glib/gi18n.h>

#include "studies/jaw/wording.h"

GalvoColour galvo_jaw_site_get_colour(GalvoJawSite site, const GalvoPalette *palette)
{
  return site % 2 == 0 ? palette->left : palette->right;
}

guint galvo_jaw_curves_count_rows(const GalvoJawResult *result)
{
  guint count = 0;

  for (GalvoJawMuscle muscle = 0; muscle < GALVO_JAW_N_MUSCLES; muscle++)
    count += galvo_jaw_result_has_muscle(result, muscle);
  return count;
}

static const double *get_numbers(const GArray *numbers)
{
  return numbers->len > 0 ? &g_array_index(numbers, double, 0) : NULL;
}

static double find_first_onset_s(const GalvoJawResult *result)
{
  double onset_s = NAN;

  for (guint site = 0; site < GALVO_JAW_N_SITES; site++)
    onset_s = fmin(onset_s, result->sites[site].figures[GALVO_JAW_ONSET_S]);
  return onset_s;
}

static void draw_curve(const GalvoPlot *plot, const GalvoJawResult *result, GalvoJawSite site,
                       double shift_s, GalvoPen pen)
{
  const GArray *curve = result->sites[site].curve_uv;

  if (curve->len > 0)
    galvo_plot_curve(plot, get_numbers(curve), curve->len, shift_s + result->curve_step_s / 2,
                     result->curve_step_s, pen);
}

static void draw_marks(const GalvoPlot *plot, const GalvoJawResult *result, GalvoJawSite site)
{
  const GalvoJawSiteResult *found = &result->sites[site];
  const GArray *times_s = result->test == GALVO_JAW_CHEW ? result->cycles_s : found->bursts_s;
  double onset_s = found->figures[GALVO_JAW_ONSET_S];
  GalvoPen pen = {plot->palette->dim_text, GALVO_DASH_DOTTED, 0.7};

  if (isfinite(onset_s)) {
    galvo_plot_span(plot, onset_s, found->figures[GALVO_JAW_END_S],
                    galvo_jaw_site_get_colour(site, plot->palette), NULL);
    galvo_plot_marker(plot, onset_s, (GalvoPen){plot->palette->text, GALVO_DASH_SOLID, 0.7}, NULL);
  }
  for (guint i = 0; i < times_s->len; i++)
    galvo_plot_marker(plot, g_array_index(times_s, double, i), pen, NULL);
}

static void draw_site(GalvoPlot plot, GalvoPlotBox box, GalvoJawSite site,
                      const GalvoJawResult *result, const GalvoJawResult *earlier)
{
  const char *trouble = galvo_jaw_state_get_title(result->sites[site].state);
  g_autofree char *title = g_strdup_printf("%s · %s", galvo_jaw_site_get_name(site),
                                           galvo_jaw_muscle_get_title((GalvoJawMuscle)(site / 2)));
  GalvoLegendEntry pale = {_("earlier"), {plot.palette->gap, GALVO_DASH_LONG, 0.7}};

  plot.title = title;
  galvo_plot_begin(&plot, box);
  if (trouble != NULL) {
    galvo_ink_set(plot.cr, plot.palette->dim_text);
    galvo_ink_text(plot.cr, plot.area.x + plot.area.width / 2, plot.area.y + plot.area.height / 2,
                   trouble, (GalvoTextStyle){plot.font_size, TRUE, 0.5, 0.5});
    return;
  }
  draw_marks(&plot, result, site);
  if (earlier != NULL && earlier->sites[site].curve_uv->len > 0) {
    double shift_s = find_first_onset_s(result) - find_first_onset_s(earlier);

    draw_curve(&plot, earlier, site, isfinite(shift_s) ? shift_s : 0, pale.pen);
    galvo_plot_legend(&plot, &pale, 1);
  }
  draw_curve(&plot, result, site, 0, (GalvoPen){galvo_jaw_site_get_colour(site, plot.palette)});
}

void galvo_jaw_curves_draw(cairo_t *cr, const GalvoPalette *palette, double font_size,
                           GalvoPlotBox box, const GalvoJawResult *result,
                           const GalvoJawResult *earlier)
{
  GalvoPlot plot = {cr, palette, font_size, .x = {0, result->span.duration_s},
                    .y = {0, 5, .title = "µV"}};
  guint n_rows = galvo_jaw_curves_count_rows(result), row = 0;
  double title_height = 1.4 * font_size, row_height = (box.height - title_height) / MAX(n_rows, 1);

  /* One scale for all, so that heights compare. */
  for (guint site = 0; site < GALVO_JAW_N_SITES; site++) {
    const GArray *now = result->sites[site].curve_uv;
    const GArray *then = earlier != NULL && now->len > 0 ? earlier->sites[site].curve_uv : now;

    galvo_axis_include(&plot.y, get_numbers(now), now->len);
    galvo_axis_include(&plot.y, get_numbers(then), then->len);
  }
  galvo_axis_round(&plot.y);

  for (GalvoJawMuscle muscle = 0; muscle < GALVO_JAW_N_MUSCLES; muscle++) {
    if (!galvo_jaw_result_has_muscle(result, muscle))
      continue;

    GalvoPlotBox half = {box.x, box.y + row * row_height, box.width / 2, row_height};
    if (++row == n_rows) {
      plot.x.title = _("Time (s)");
      half.height += title_height;
    }
    draw_site(plot, half, galvo_jaw_left(muscle), result, earlier);
    half.x += half.width;
    draw_site(plot, half, galvo_jaw_right(muscle), result, earlier);
  }
}
