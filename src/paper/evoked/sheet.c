#include "paper/evoked/sheet.h"

#include <glib/gi18n.h>
#include <math.h>

#include "base/number.h"
#include "paper/evoked/charts.h"

#define FONT_SIZE_MM 2.5
#define HEIGHT_MM 140.0

typedef struct {
  GalvoFigure figure;
  GalvoEvoked *evoked;
  GalvoEvokedMeasures measures;
} Figure;

static void draw_figure(const GalvoFigure *figure, cairo_t *cr, double width_mm, double height_mm)
{
  const Figure *self = (const Figure *)figure;
  GalvoEvokedScene scene = {self->evoked, self->measures, -1};
  double top_mm = 0.38 * height_mm, row_mm = (height_mm - top_mm) / 2;

  for (GalvoEvokedChart chart = 0; chart < GALVO_N_CHARTS; chart++) {
    GalvoPlot plot = {cr, galvo_palette_get(GALVO_STYLE_PRINT), FONT_SIZE_MM};
    GalvoPlotBox box = {0, 0, width_mm, top_mm};

    if (chart != GALVO_CHART_AFTER) {
      guint column = (chart - 1) % 2, row = (chart - 1) / 2;

      box = (GalvoPlotBox){column * width_mm / 2, top_mm + row * row_mm, width_mm / 2, row_mm};
    }
    galvo_evoked_chart_draw(chart, &scene, &plot, box);
  }
}

static void free_figure(GalvoFigure *figure)
{
  galvo_evoked_unref(((Figure *)figure)->evoked);
  g_free(figure);
}

static char *show(double value, int decimals)
{
  return isfinite(value) ? galvo_number_show(value, decimals) : g_strdup("–");
}

static char *show_setting(double value)
{
  return show(value > 0 ? value : NAN, 2);
}

static void add_method(GalvoFlow *flow, const GalvoEvoked *evoked,
                       const GalvoEvokedSettings *settings)
{
  g_autofree char *rate = show(evoked->sweeps->axis.rate_hz, 1);
  g_autofree char *lff = show_setting(evoked->settings.lff_hz);
  g_autofree char *hff = show_setting(evoked->settings.hff_hz);
  g_autofree char *notch = show_setting(evoked->settings.notch_hz);
  g_autofree char *distance = show_setting(settings->distance_mm);
  g_autofree char *distal = show_setting(settings->distal_ms);
  g_autofree char *sweeps = galvo_evoked_describe_sweeps(evoked);
  g_autofree char *removal = galvo_evoked_describe_removal(evoked);
  g_autofree char *artefact = galvo_evoked_describe_artefact(evoked);
  g_autofree char *technique = g_strdup_printf(
      _("Event “%s”. Rate %s Hz, LFF %s Hz, HFF %s Hz, notch %s Hz. Distance %s mm, distal latency "
        "%s ms. Negative is up."),
      evoked->settings.event, rate, lff, hff, notch, distance, distal);
  g_autofree char *method = g_strjoin(" ", technique, sweeps, removal, artefact, NULL);

  galvo_flow_add_paragraph(flow, GALVO_FACE_SMALL, method);
  for (guint i = 0; i < evoked->advice->len; i++)
    galvo_flow_add_paragraph(flow, GALVO_FACE_STRONG, evoked->advice->pdata[i]);
}

void galvo_evoked_add_to_flow(GalvoFlow *flow, GalvoEvoked *evoked,
                              const GalvoEvokedSettings *settings)
{
  Figure *figure = g_new(Figure, 1);

  *figure = (Figure){
      {draw_figure, free_figure}, galvo_evoked_ref(evoked), galvo_evoked_measure(evoked, settings)};

  g_autoptr(GArray) findings = galvo_evoked_list_findings(&figure->measures);
  gboolean has_response = !isnan(figure->measures.amplitude_uv);
  galvo_flow_add_figure(flow, &figure->figure, HEIGHT_MM, NULL);
  if (!has_response)
    galvo_flow_add_paragraph(flow, GALVO_FACE_BODY, _("No response stands out of the noise."));
  for (guint i = 0; i < findings->len; i++) {
    const GalvoFinding *finding = &g_array_index(findings, GalvoFinding, i);

    galvo_flow_add_field(flow, finding->title, finding->value);
  }
  add_method(flow, evoked, settings);
}

void galvo_evoked_add_kept_to_flow(GalvoFlow *flow, const GArray *kept)
{
  const GalvoColumn columns[] = {
      {_("Channel"), 1.2},
      {_("Event"), 1.2},
      {_("Removal"), 1.2},
      {_("Sweeps"), 1, PANGO_ALIGN_RIGHT},
      {_("Onset (ms)"), 1, PANGO_ALIGN_RIGHT},
      {_("Peak (ms)"), 1, PANGO_ALIGN_RIGHT},
      {_("Amplitude (µV)"), 1.3, PANGO_ALIGN_RIGHT},
      {_("Area (µV·ms)"), 1.2, PANGO_ALIGN_RIGHT},
      {_("Velocity (m/s)"), 1.2, PANGO_ALIGN_RIGHT},
  };

  if (kept->len == 0)
    return;
  galvo_flow_add_heading(flow, _("Stored results"));
  galvo_flow_begin_table(flow, columns, G_N_ELEMENTS(columns));
  for (guint i = 0; i < kept->len; i++) {
    const GalvoKeptEvoked *result = &g_array_index(kept, GalvoKeptEvoked, i);
    g_autofree char *sweeps = show(result->n_sweeps, 0);
    g_autofree char *onset = show(result->measures.markers_ms[GALVO_MARKER_ONSET], 2);
    g_autofree char *peak = show(result->measures.markers_ms[GALVO_MARKER_PEAK], 2);
    g_autofree char *amplitude = show(result->measures.amplitude_uv, 1);
    g_autofree char *area = show(result->measures.area_uv_ms, 1);
    g_autofree char *velocity = show(result->measures.velocity_m_per_s, 1);

    galvo_flow_add_row(flow, (const char *[]){result->channel, result->settings.event,
                                              galvo_removal_get_title(result->settings.removal),
                                              sweeps, onset, peak, amplitude, area, velocity});
  }
}
