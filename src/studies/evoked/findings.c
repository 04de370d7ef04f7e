#include "studies/evoked/findings.h"

#include <glib/gi18n.h>
#include <math.h>

#include "base/number.h"
#include "base/text.h"

#define MEMBER(name) G_STRUCT_OFFSET(GalvoEvokedMeasures, name)

enum {
  STORED_VERSION = 1
};

static const struct {
  const char *name, *title;
  gsize member;
  const char *unit; /* NULL for a voltage */
  int decimals;
} figures[] = {
    {"onset_ms", N_("Onset latency"), MEMBER(markers_ms[GALVO_MARKER_ONSET]), " ms", 2},
    {"peak_ms", N_("Peak latency"), MEMBER(markers_ms[GALVO_MARKER_PEAK]), " ms", 2},
    {"trough_ms", NULL, MEMBER(markers_ms[GALVO_MARKER_TROUGH])},
    {"end_ms", NULL, MEMBER(markers_ms[GALVO_MARKER_END])},
    {"amplitude_uv", N_("Baseline to peak"), MEMBER(amplitude_uv)},
    {"peak_to_peak_uv", N_("Peak to peak"), MEMBER(peak_to_peak_uv)},
    {"area_uv_ms", N_("Area"), MEMBER(area_uv_ms), " µV·ms", 1},
    {"velocity_m_per_s", N_("Conduction velocity"), MEMBER(velocity_m_per_s), " m/s", 1},
    {"pair_ratio", N_("Second response over first"), MEMBER(pair_ratio), "", 2},
    {"odd_even_correlation", N_("Odd-even correlation"), MEMBER(correlation), "", 2},
};

static char *show(double value, int decimals, const char *unit)
{
  g_autofree char *number = galvo_number_show(value, decimals);

  return g_strconcat(number, unit, NULL);
}

char *galvo_evoked_show_voltage(double value_uv)
{
  return fabs(value_uv) >= 1000 ? show(value_uv / 1000, 2, " mV")
                                : show(value_uv, fabs(value_uv) < 10 ? 2 : 1, " µV");
}

static void finding_clear(gpointer finding)
{
  g_free(((GalvoFinding *)finding)->value);
}

GArray *galvo_evoked_list_findings(const GalvoEvokedMeasures *measures)
{
  GArray *findings = g_array_new(FALSE, FALSE, sizeof(GalvoFinding));

  g_array_set_clear_func(findings, finding_clear);
  for (guint i = 0; i < G_N_ELEMENTS(figures); i++) {
    double value = G_STRUCT_MEMBER(double, measures, figures[i].member);

    if (figures[i].title == NULL || !isfinite(value))
      continue;

    GalvoFinding finding = {_(figures[i].title),
                            figures[i].unit != NULL
                                ? show(value, figures[i].decimals, figures[i].unit)
                                : galvo_evoked_show_voltage(value)};
    g_array_append_val(findings, finding);
  }
  return findings;
}

char *galvo_evoked_describe_sweeps(const GalvoEvoked *evoked)
{
  return g_strdup_printf(_("Sweeps: %u averaged, %u rejected, %u incomplete."),
                         evoked->sweeps->list->len, evoked->n_rejected,
                         evoked->sweeps->n_incomplete);
}

static char *show_ratio(double ratio)
{
  return galvo_number_show(fmin(ratio, 1e6), ratio < 20 ? 1 : 0);
}

static void describe_method(const GalvoEvoked *evoked, GString *text)
{
  g_autofree char *from = galvo_number_show(evoked->artefacts[0].from_ms, 2);
  g_autofree char *to = galvo_number_show(evoked->artefacts[0].to_ms, 2);
  g_autofree char *control = galvo_number_show(evoked->balance.control, 4);
  GalvoRemoval removal = evoked->settings.removal;

  if (removal == GALVO_REMOVAL_BLANK)
    g_string_append_printf(text, _("Blanked from %s to %s ms; any response there is lost."), from,
                           to);
  else if (evoked->is_blanked)
    g_string_append_printf(
        text, _("A running template is subtracted from %s to %s ms; any response there is lost."),
        from, to);
  else if (removal == GALVO_REMOVAL_TEMPLATE)
    g_string_append(text, _("A template of the weak stimuli is subtracted."));
  else if (evoked->balance.n_terms > 1)
    g_string_append_printf(text, _("Balanced against %s by a fitted filter, near a = %s."),
                           evoked->settings.third, control);
  else
    g_string_append_printf(text, _("Balanced against %s with a = %s."), evoked->settings.third,
                           control);
}

char *galvo_evoked_describe_removal(const GalvoEvoked *evoked)
{
  if (evoked->settings.removal == GALVO_REMOVAL_NONE)
    return g_strdup(_("The artefact is not removed."));

  GString *text = g_string_new(NULL);
  double ratio = evoked->peak_before_uv / evoked->peak_after_uv;
  g_autofree char *before = galvo_evoked_show_voltage(evoked->peak_before_uv);
  g_autofree char *after = galvo_evoked_show_voltage(evoked->peak_after_uv);

  describe_method(evoked, text);
  if (evoked->settings.removal == GALVO_REMOVAL_BLANK || !evoked->has_artefact)
    return g_string_free(text, FALSE);

  g_autofree char *times = show_ratio(evoked->is_blanked ? evoked->sweep_reduction : ratio);
  g_string_append_c(text, ' ');
  if (evoked->is_blanked)
    g_string_append_printf(text, _("Single sweeps are %s times smaller there (RMS)."), times);
  else
    g_string_append_printf(text, _("%s became %s, any response included: %s times smaller."),
                           before, after, times);
  if (!isnan(evoked->learned_reduction)) {
    g_autofree char *learned = show_ratio(evoked->learned_reduction);

    g_string_append_c(text, ' ');
    g_string_append_printf(text, _("The weak stimuli (%u), noise included: %s times smaller."),
                           evoked->n_learned, learned);
  }
  return g_string_free(text, FALSE);
}

char *galvo_evoked_describe_artefact(const GalvoEvoked *evoked)
{
  if (!evoked->has_artefact)
    return g_strdup(_("No stimulus artefact stands out of the noise."));
  if (evoked->sweeps->n_saturated > 0)
    return g_strdup(_("Saturation hides the artefact’s shape."));
  return galvo_diagnosis_describe(&evoked->diagnosis);
}

static void write_artefact(const GalvoEvoked *evoked, JsonBuilder *builder)
{
  galvo_json_begin_object(builder, "artefact");
  galvo_json_add_number(builder, "from_ms", evoked->artefacts[0].from_ms);
  galvo_json_add_number(builder, "to_ms", evoked->artefacts[0].to_ms);
  galvo_json_add_boolean(builder, "blanked", evoked->is_blanked);
  galvo_json_add_number(builder, "before_uv", evoked->peak_before_uv);
  galvo_json_add_number(builder, "after_uv", evoked->peak_after_uv);
  galvo_json_add_number(builder, "sweep_reduction", evoked->sweep_reduction);
  galvo_json_add_number(builder, "learned_reduction", evoked->learned_reduction);
  galvo_json_add_number(builder, "balance",
                        evoked->balance.n_terms > 0 ? evoked->balance.control : NAN);
  galvo_json_add_text(builder, "part",
                      evoked->diagnosis.known ? galvo_artefact_part_get_name(evoked->diagnosis.part)
                                              : NULL);
  json_builder_end_object(builder);
}

void galvo_evoked_write(const GalvoEvoked *evoked, const GalvoEvokedSettings *settings,
                        JsonBuilder *builder)
{
  GalvoEvokedMeasures measures = galvo_evoked_measure(evoked, settings);
  const char *unit;
  g_autoptr(GArray) points = galvo_evoked_list_recruitment(evoked, &measures, &unit);

  galvo_json_add_text(builder, "channel", evoked->sweeps->label);
  galvo_json_add_boolean(builder, "simulated", evoked->simulated);
  galvo_json_add_integer(builder, "sweeps", evoked->sweeps->list->len);
  galvo_json_add_integer(builder, "rejected", evoked->n_rejected);
  galvo_json_add_integer(builder, "incomplete", evoked->sweeps->n_incomplete);
  galvo_json_add_integer(builder, "saturated", evoked->sweeps->n_saturated);
  galvo_json_add_integer(builder, "learned", evoked->n_learned);
  for (guint i = 0; i < G_N_ELEMENTS(figures); i++)
    galvo_json_add_number(builder, figures[i].name,
                          G_STRUCT_MEMBER(double, &measures, figures[i].member));
  write_artefact(evoked, builder);

  galvo_json_add_text(builder, "strength_unit", unit);
  galvo_json_begin_array(builder, "recruitment");
  for (guint i = 0; i < points->len; i++) {
    const GalvoRecruitmentPoint *point = &g_array_index(points, GalvoRecruitmentPoint, i);

    json_builder_begin_object(builder);
    galvo_json_add_number(builder, "strength", point->strength);
    galvo_json_add_number(builder, "amplitude_uv", point->amplitude_uv);
    galvo_json_add_integer(builder, "sweeps", point->n_sweeps);
    json_builder_end_object(builder);
  }
  json_builder_end_array(builder);
}

gboolean galvo_evoked_keep(const GalvoEvoked *evoked, const GalvoEvokedSettings *settings,
                           GalvoStore *store, gint64 session_id, double origin_s, GError **error)
{
  g_autoptr(JsonBuilder) builder = json_builder_new();
  GalvoEvokedSettings kept = *settings;
  const GalvoSweeps *sweeps = evoked->sweeps;
  double first_s = galvo_sweeps_get(sweeps, 0)->stimulus.time_s;
  double last_s = galvo_sweeps_get(sweeps, sweeps->list->len - 1)->stimulus.time_s;

  /* Narrowed to these sweeps, so that a record that has grown gives the same average again. */
  kept.span = (GalvoSpan){first_s - origin_s - 0.001, last_s - first_s + 0.002};
  json_builder_begin_object(builder);
  galvo_json_add_integer(builder, "version", STORED_VERSION);
  galvo_evoked_write(evoked, settings, builder);
  galvo_json_begin_object(builder, "settings");
  galvo_evoked_settings_write(&kept, builder);
  json_builder_end_object(builder);
  json_builder_end_object(builder);

  g_autofree char *json = galvo_json_to_text(builder);
  return galvo_store_add_result(store, session_id, GALVO_RESULT_EVOKED, json, error) != 0;
}

static void kept_clear(gpointer kept)
{
  g_free(((GalvoKeptEvoked *)kept)->channel);
}

GArray *galvo_evoked_list_kept(GalvoStore *store, gint64 session_id, double origin_s,
                               GError **error)
{
  g_autoptr(GPtrArray) results =
      galvo_store_list_results(store, session_id, GALVO_RESULT_EVOKED, error);

  if (results == NULL)
    return NULL;

  GArray *list = g_array_new(FALSE, FALSE, sizeof(GalvoKeptEvoked));
  g_array_set_clear_func(list, kept_clear);
  for (guint i = 0; i < results->len; i++) {
    const GalvoResult *result = results->pdata[i];
    g_autoptr(JsonObject) object = galvo_json_parse_object(result->json, NULL);
    JsonNode *settings = object != NULL ? json_object_get_member(object, "settings") : NULL;

    if (settings == NULL || !JSON_NODE_HOLDS_OBJECT(settings) ||
        galvo_json_get_number(object, "version") != STORED_VERSION ||
        galvo_json_get_text(object, "channel") == NULL)
      continue;

    GalvoKeptEvoked kept = {result->id, g_strdup(galvo_json_get_text(object, "channel")),
                            (guint)fmin(fmax(galvo_json_get_number(object, "sweeps"), 0), G_MAXINT),
                            galvo_evoked_settings_read(json_node_get_object(settings))};
    kept.settings.span.onset_s += origin_s;
    for (guint j = 0; j < G_N_ELEMENTS(figures); j++)
      G_STRUCT_MEMBER(double, &kept.measures, figures[j].member) =
          galvo_json_get_number(object, figures[j].name);
    g_array_append_val(list, kept);
  }
  return list;
}

static double interpolate(const GalvoEvoked *evoked, double time_ms)
{
  GalvoSweepAxis axis = evoked->sweeps->axis;
  double last = (double)axis.length - 1;
  double place = fmin(fmax(time_ms / 1000 * axis.rate_hz - (double)axis.first, 0), last);
  gsize below = (gsize)place, above = MIN(below + 1, axis.length - 1);

  return evoked->after[below] +
         (place - (double)below) * (evoked->after[above] - evoked->after[below]);
}

gboolean galvo_evoked_save_csv(const GPtrArray *results, const char *path, GalvoOverwrite overwrite,
                               GError **error)
{
  const GalvoEvoked *fastest = results->pdata[0];
  g_autoptr(GString) text = g_string_new(fastest->simulated ? "time (simulated)" : "time");

  for (guint i = 0; i < results->len; i++) {
    const GalvoEvoked *evoked = results->pdata[i];

    g_string_append_c(text, ',');
    galvo_text_append_cell(text, evoked->sweeps->label, ',');
    if (evoked->sweeps->axis.rate_hz > fastest->sweeps->axis.rate_hz)
      fastest = evoked;
  }
  for (gsize row = fastest->window.start; row < fastest->window.end; row++) {
    double time_ms = galvo_sweep_axis_get_ms(fastest->sweeps->axis, row);

    g_string_append_c(text, '\n');
    galvo_number_append(text, time_ms / 1000, 9);
    for (guint i = 0; i < results->len; i++) {
      g_string_append_c(text, ',');
      galvo_number_append(text, interpolate(results->pdata[i], time_ms), 4);
    }
  }
  g_string_append_c(text, '\n');
  return galvo_output_save(path, overwrite, text->str, text->len, error);
}
