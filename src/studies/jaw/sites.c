#include "studies/jaw/sites.h"

#include <glib/gi18n.h>

#include "base/error.h"

static const char *const names[GALVO_JAW_N_SITES] = {"LTa", "RTa", "LMm", "RMm",
                                                     "LTp", "RTp", "LDa", "RDa"};

static const struct {
  const char *title, *placing;
} muscles[GALVO_JAW_N_MUSCLES] = {
    {N_("Anterior temporalis"),
     N_("Upright on the temple, along the front edge of the muscle that bulges on clenching.")},
    {N_("Masseter"), N_("Parallel to the line from the outer corner of the eye to the angle of the "
                        "jaw, below the line from the ear to the corner of the mouth.")},
    {N_("Posterior temporalis"), N_("Above and behind the ear, pointing forward and down.")},
    {N_("Anterior digastric"), N_("Under the chin, beside the midline, from front to back.")},
};

const char *galvo_jaw_site_get_name(GalvoJawSite site)
{
  return names[site];
}

const char *galvo_jaw_muscle_get_title(GalvoJawMuscle muscle)
{
  return _(muscles[muscle].title);
}

const char *galvo_jaw_muscle_get_placing(GalvoJawMuscle muscle)
{
  return _(muscles[muscle].placing);
}

static GalvoJawWiring make_empty(void)
{
  GalvoJawWiring wiring;

  for (guint site = 0; site < GALVO_JAW_N_SITES; site++)
    wiring.plus[site] = wiring.minus[site] = -1;
  return wiring;
}

/* The one site that @label holds as a word, or -1. @after is what follows that word. */
static int find_named_site(const char *label, const char **after)
{
  int found = -1;

  for (const char *at = label; *at != '\0'; at++)
    for (int site = 0; site < GALVO_JAW_N_SITES; site++) {
      if ((at > label && g_ascii_isalpha(at[-1])) || g_ascii_strncasecmp(at, names[site], 3) != 0 ||
          g_ascii_isalpha(at[3]))
        continue;
      if (found >= 0 && found != site)
        return -1;
      if (found < 0)
        *after = at + 3;
      found = site;
    }
  return found;
}

static gboolean names_second_electrode(const char *after)
{
  after += strspn(after, " _");
  return g_str_equal(after, "-") || g_str_equal(after, "−") || g_str_has_prefix(after, "--") ||
         after[0] == '2' || g_str_equal(after, "-2");
}

GalvoJawWiring galvo_jaw_wiring_guess(GalvoRecording *recording)
{
  GalvoJawWiring wiring = make_empty();

  for (guint i = 0; i < galvo_recording_count_signals(recording); i++) {
    const GalvoSignal *signal = galvo_recording_get_signal(recording, i);
    const char *after = "";
    int site = find_named_site(signal->label, &after);

    if (site < 0 || signal->is_trigger)
      continue;

    int *input = names_second_electrode(after) ? &wiring.minus[site] : &wiring.plus[site];
    if (*input < 0)
      *input = (int)i;
  }
  for (guint site = 0; site < GALVO_JAW_N_SITES; site++)
    if (wiring.plus[site] < 0) {
      wiring.plus[site] = wiring.minus[site];
      wiring.minus[site] = -1;
    }
  return wiring;
}

/* Labels may hold hyphens themselves, so each is tried as the minus sign. */
static gboolean find_inputs(const GalvoInputs *inputs, const char *text, int *plus, int *minus)
{
  *plus = galvo_inputs_find(inputs, text);
  *minus = -1;
  for (const char *dash = strchr(text, '-'); dash != NULL && *plus < 0;
       dash = strchr(dash + 1, '-')) {
    g_autofree char *first = g_strndup(text, (gsize)(dash - text));
    g_autofree char *second = g_strdup(dash + 1);

    *minus = galvo_inputs_find(inputs, g_strstrip(second));
    if (*minus >= 0)
      *plus = galvo_inputs_find(inputs, g_strstrip(first));
  }
  return *plus >= 0;
}

static gboolean parse_site(GalvoJawWiring *given, GalvoRecording *recording, const char *text,
                           GError **error)
{
  g_auto(GStrv) parts = g_strsplit(text, "=", 2);
  guint site = 0;

  if (g_strv_length(parts) != 2 || *g_strstrip(parts[1]) == '\0')
    return galvo_fail(error, GALVO_ERROR_USAGE, _("“%s” is not of the form SITE=LABEL"), text);
  while (site < GALVO_JAW_N_SITES && g_ascii_strcasecmp(g_strstrip(parts[0]), names[site]) != 0)
    site++;
  if (site == GALVO_JAW_N_SITES)
    return galvo_fail(error, GALVO_ERROR_USAGE,
                      _("“%s” is none of the sites LTa, RTa, LMm, RMm, LTp, RTp, LDa and RDa"),
                      parts[0]);
  if (given->plus[site] >= 0)
    return galvo_fail(error, GALVO_ERROR_USAGE, _("The site %s is given twice"), names[site]);
  if (!find_inputs(galvo_recording_get_inputs(recording), parts[1], &given->plus[site],
                   &given->minus[site]))
    return galvo_fail(error, GALVO_ERROR_NOT_FOUND, _("There is no signal “%s” for the site %s"),
                      parts[1], names[site]);
  return TRUE;
}

gboolean galvo_jaw_wiring_uses(const GalvoJawWiring *wiring, int input)
{
  for (guint site = 0; site < GALVO_JAW_N_SITES && input >= 0; site++)
    if (wiring->plus[site] == input || wiring->minus[site] == input)
      return TRUE;
  return FALSE;
}

gboolean galvo_jaw_wiring_parse(GalvoJawWiring *wiring, GalvoRecording *recording, const char *text,
                                GError **error)
{
  g_auto(GStrv) parts = g_strsplit(text, ",", -1);
  GalvoJawWiring given = make_empty();

  for (char **part = parts; *part != NULL; part++)
    if (**part != '\0' && !parse_site(&given, recording, *part, error))
      return FALSE;

  /* A signal that was given to another site no longer serves the one in its label. */
  for (guint site = 0; site < GALVO_JAW_N_SITES; site++)
    if (given.plus[site] >= 0 || galvo_jaw_wiring_uses(&given, wiring->plus[site]) ||
        galvo_jaw_wiring_uses(&given, wiring->minus[site])) {
      wiring->plus[site] = given.plus[site];
      wiring->minus[site] = given.minus[site];
    }
  return TRUE;
}

GStrv galvo_jaw_wiring_to_labels(const GalvoJawWiring *wiring, GalvoRecording *recording)
{
  GStrv labels = g_new0(char *, 2 * GALVO_JAW_N_SITES + 1);

  for (guint i = 0; i < 2 * GALVO_JAW_N_SITES; i++) {
    int input = i % 2 == 0 ? wiring->plus[i / 2] : wiring->minus[i / 2];

    labels[i] =
        g_strdup(input >= 0 ? galvo_recording_get_signal(recording, (guint)input)->label : "");
  }
  return labels;
}

gboolean galvo_jaw_wiring_from_labels(GalvoJawWiring *wiring, GalvoRecording *recording,
                                      const char *const *labels)
{
  GalvoJawWiring found = make_empty();

  for (guint i = 0; i < 2 * GALVO_JAW_N_SITES && labels[i] != NULL; i++) {
    int *input = i % 2 == 0 ? &found.plus[i / 2] : &found.minus[i / 2];

    if (*labels[i] == '\0')
      continue;
    *input = galvo_inputs_find(galvo_recording_get_inputs(recording), labels[i]);
    if (*input < 0)
      return FALSE;
  }
  *wiring = found;
  return TRUE;
}

GalvoJawWiring galvo_jaw_wiring_narrow(const GalvoJawWiring *wiring, GalvoJawSets sets)
{
  GalvoJawWiring narrow = *wiring;

  for (GalvoJawSite site = 0; site < GALVO_JAW_N_SITES; site++)
    if (!galvo_jaw_sets_hold(sets, site) || narrow.plus[site] < 0)
      narrow.plus[site] = narrow.minus[site] = -1;
  return narrow;
}

guint galvo_jaw_wiring_count_sites(const GalvoJawWiring *wiring)
{
  guint count = 0;

  for (guint site = 0; site < GALVO_JAW_N_SITES; site++)
    count += wiring->plus[site] >= 0;
  return count;
}

static gboolean check_site(const GalvoJawWiring *wiring, GalvoRecording *recording, guint site,
                           GError **error)
{
  int plus = wiring->plus[site], minus = wiring->minus[site];
  const GalvoSignal *first = galvo_recording_get_signal(recording, (guint)plus);
  const GalvoSignal *second =
      minus >= 0 ? galvo_recording_get_signal(recording, (guint)minus) : first;

  if (first->microvolts_per_unit == 0 || second->microvolts_per_unit == 0)
    return galvo_fail(error, GALVO_ERROR_FORMAT,
                      _("%s: the signal “%s” is not in a unit of voltage"), names[site],
                      (first->microvolts_per_unit == 0 ? first : second)->label);
  if (plus == minus || first->rate_hz != second->rate_hz)
    return galvo_fail(error, GALVO_ERROR_FORMAT,
                      _("%s: a pair must be two different inputs with the same rate"), names[site]);
  for (guint other = 0; other < site; other++)
    if (wiring->plus[other] == plus && wiring->minus[other] == minus)
      return galvo_fail(error, GALVO_ERROR_FORMAT, _("%s and %s have the same input"), names[other],
                        names[site]);
  return TRUE;
}

gboolean galvo_jaw_wiring_check(const GalvoJawWiring *wiring, GalvoRecording *recording,
                                GError **error)
{
  for (guint site = 0; site < GALVO_JAW_N_SITES; site++)
    if (wiring->plus[site] >= 0 && !check_site(wiring, recording, site, error))
      return FALSE;
  return TRUE;
}
