/* Keeping, grading and wording impedances. */
#include <glib/gi18n.h>
#include <math.h>
#include <string.h>

#include "acquire/checks/impedance.h"
#include "acquire/checks/measures.h"
#include "acquire/checks/result-json.h"
#include "base/number.h"

GalvoImpedances *galvo_impedances_new(void)
{
  GalvoImpedances *impedances = g_new0(GalvoImpedances, 1);

  impedances->frequency_hz = NAN;
  impedances->electrodes = g_array_new(FALSE, TRUE, sizeof(GalvoImpedance));
  impedances->ground = (GalvoImpedance){"GND", NAN};
  return impedances;
}

void galvo_impedances_free(GalvoImpedances *impedances)
{
  g_array_unref(impedances->electrodes);
  g_free(impedances);
}

/* The electrodes and then the ground. */
static const GalvoImpedance *get_reading(const GalvoImpedances *impedances, guint index)
{
  return index < impedances->electrodes->len
             ? &g_array_index(impedances->electrodes, GalvoImpedance, index)
             : &impedances->ground;
}

const GalvoImpedance *galvo_impedances_find(const GalvoImpedances *impedances, const char *name)
{
  for (guint i = 0; i <= impedances->electrodes->len; i++)
    if (strcmp(get_reading(impedances, i)->name, name) == 0)
      return get_reading(impedances, i);
  return NULL;
}

void galvo_impedances_put(GalvoImpedances *impedances, const GalvoImpedance *reading)
{
  GalvoImpedance *earlier = (GalvoImpedance *)galvo_impedances_find(impedances, reading->name);

  if (earlier != NULL)
    *earlier = *reading;
  else
    g_array_append_vals(impedances->electrodes, reading, 1);
}

double galvo_impedance_lamp_ohms(guint lamp)
{
  static const double kilohms[GALVO_IMPEDANCE_N_LAMPS] = {0, 1, 3, 5, 7, 10, 15, 20, 50, 100};

  return 1000 * kilohms[lamp];
}

guint galvo_impedance_count_lamps(double ohms)
{
  guint n_lit = 0;

  while (n_lit < GALVO_IMPEDANCE_N_LAMPS && round(ohms) >= galvo_impedance_lamp_ohms(n_lit))
    n_lit++;
  return n_lit;
}

GalvoImpedanceGrade galvo_impedance_grade(double ohms, double limit_ohms)
{
  if (isnan(ohms))
    return GALVO_IMPEDANCE_UNKNOWN;
  if (ohms < 100)
    return GALVO_IMPEDANCE_SHORTED;
  if (ohms > 2 * limit_ohms)
    return GALVO_IMPEDANCE_VERY_HIGH;
  return ohms > limit_ohms ? GALVO_IMPEDANCE_HIGH : GALVO_IMPEDANCE_GOOD;
}

gboolean galvo_impedances_are_good(const GalvoImpedances *impedances, double limit_ohms)
{
  for (guint i = 0; i <= impedances->electrodes->len; i++)
    if (galvo_impedance_grade(get_reading(impedances, i)->ohms, limit_ohms) > GALVO_IMPEDANCE_GOOD)
      return FALSE;
  return TRUE;
}

char *galvo_impedance_show(double ohms)
{
  if (isnan(ohms))
    return g_strdup(_("not measured"));
  if (isinf(ohms))
    return g_strdup(_("over range"));

  gboolean megohms = ohms >= 999500;
  g_autofree char *number =
      galvo_number_show(ohms / (megohms ? 1e6 : 1e3), megohms || ohms < 20000 ? 1 : 0);
  return g_strdup_printf("%s %s", number, megohms ? "MΩ" : "kΩ");
}

char *galvo_impedances_describe(const GalvoImpedances *impedances, double limit_ohms)
{
  g_autoptr(GPtrArray) high = g_ptr_array_new();
  g_autoptr(GPtrArray) shorted = g_ptr_array_new();
  g_autofree char *limit = galvo_impedance_show(limit_ohms);
  GString *text = g_string_new(NULL);
  guint n_measured = 0;

  for (guint i = 0; i <= impedances->electrodes->len; i++) {
    const GalvoImpedance *reading = get_reading(impedances, i);
    GalvoImpedanceGrade grade = galvo_impedance_grade(reading->ohms, limit_ohms);

    n_measured += grade != GALVO_IMPEDANCE_UNKNOWN;
    if (grade != GALVO_IMPEDANCE_UNKNOWN && grade != GALVO_IMPEDANCE_GOOD)
      g_ptr_array_add(grade == GALVO_IMPEDANCE_SHORTED ? shorted : high, (char *)reading->name);
  }

  g_autofree char *high_names = galvo_names_join(high, 10);
  g_autofree char *shorted_names = galvo_names_join(shorted, 10);

  if (n_measured == 0)
    g_string_append(text, _("No impedance has been measured."));
  else if (high->len > 0)
    g_string_append_printf(text, _("Above %s: %s."), limit, high_names);
  else
    g_string_append_printf(text,
                           ngettext("The %u measured electrode is within %s.",
                                    "All %u measured electrodes are within %s.", n_measured),
                           n_measured, limit);
  if (shorted->len > 0) {
    g_string_append_c(text, ' ');
    g_string_append_printf(text, _("Under 100 Ω, perhaps bridged by gel: %s."), shorted_names);
  }
  return g_string_free(text, FALSE);
}

static void add_reading(JsonBuilder *builder, const GalvoImpedance *reading)
{
  galvo_json_add_text(builder, "name", reading->name);
  galvo_json_add_number(builder, "ohms", round(reading->ohms));
  galvo_json_add_integer(builder, "lamps", galvo_impedance_count_lamps(reading->ohms));
  galvo_json_add_boolean(builder, "over_range", isinf(reading->ohms));
  json_builder_end_object(builder);
}

char *galvo_impedances_to_json(const GalvoImpedances *impedances)
{
  g_autoptr(JsonBuilder) builder = galvo_result_json_begin(impedances->simulated);

  galvo_json_add_number(builder, "frequency", impedances->frequency_hz);
  galvo_json_begin_array(builder, "electrodes");
  for (guint i = 0; i < impedances->electrodes->len; i++) {
    json_builder_begin_object(builder);
    add_reading(builder, get_reading(impedances, i));
  }
  json_builder_end_array(builder);
  galvo_json_begin_object(builder, "ground");
  add_reading(builder, &impedances->ground);
  return galvo_result_json_end(builder);
}

static double get_ohms(JsonObject *object)
{
  return galvo_result_json_get_flag(object, "over_range") ? INFINITY
                                                          : galvo_json_get_number(object, "ohms");
}

GalvoImpedances *galvo_impedances_from_json(const char *json, GError **error)
{
  g_autoptr(JsonObject) object = galvo_result_json_parse(json, error);

  if (object == NULL)
    return NULL;

  GalvoImpedances *impedances = galvo_impedances_new();
  g_autoptr(GPtrArray) electrodes = galvo_result_json_list(object, "electrodes");
  JsonNode *ground = json_object_get_member(object, "ground");

  impedances->simulated = galvo_result_json_get_flag(object, "simulated");
  impedances->frequency_hz = galvo_json_get_number(object, "frequency");
  for (guint i = 0; i < electrodes->len; i++) {
    GalvoImpedance reading = {.ohms = get_ohms(electrodes->pdata[i])};

    galvo_result_json_get_name(electrodes->pdata[i], "name", reading.name);
    galvo_impedances_put(impedances, &reading);
  }
  if (ground != NULL && JSON_NODE_HOLDS_OBJECT(ground))
    impedances->ground.ohms = get_ohms(json_node_get_object(ground));
  return impedances;
}
