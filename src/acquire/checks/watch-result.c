/* Wording what the watch found, and summing it up over a recording. */
#include <glib/gi18n.h>
#include <math.h>

#include "acquire/checks/measures.h"
#include "acquire/checks/watch.h"

static const struct {
  const char *key, *title, *advice;
} states[GALVO_N_CONTACT_STATES] = {
    {"unknown", N_("not watched")},
    {"good", N_("good")},
    {"fair", N_("fair")},
    {"bridged", N_("bridged"), N_("Wipe away the gel between them.")},
    {"mains", N_("mains hum"), N_("Reseat it.")},
    {"offset", N_("large offset"), N_("Add gel and reseat it.")},
    {"flat", N_("flat"), N_("Check its lead and plug.")},
    {"railed", N_("railed"), N_("Reattach it.")},
};

GalvoContacts *galvo_contacts_copy(const GalvoContacts *contacts)
{
  GalvoContacts *copy = g_memdup2(contacts, sizeof *contacts);

  galvo_inputs_ref(copy->inputs);
  copy->contacts =
      g_memdup2(contacts->contacts, galvo_inputs_count(copy->inputs) * sizeof(GalvoContact));
  return copy;
}

void galvo_contacts_free(GalvoContacts *contacts)
{
  galvo_inputs_unref(contacts->inputs);
  g_free(contacts->contacts);
  g_free(contacts);
}

guint galvo_contacts_count_watched(const GalvoContacts *contacts)
{
  guint n_watched = 0;

  for (guint i = 0; i < galvo_inputs_count(contacts->inputs); i++)
    n_watched += contacts->contacts[i].state != GALVO_CONTACT_UNKNOWN;
  return n_watched;
}

gboolean galvo_contact_is_poor(GalvoContactState state)
{
  return state > GALVO_CONTACT_FAIR;
}

const char *galvo_contact_get_key(GalvoContactState state)
{
  return states[state].key;
}

const char *galvo_contact_get_title(GalvoContactState state)
{
  return _(states[state].title);
}

const char *galvo_contact_get_advice(GalvoContactState state)
{
  return states[state].advice != NULL ? _(states[state].advice) : NULL;
}

/* Hum counts by whole octaves, so that the order stays still while the technologist reads it. */
static int compare_worst_first(gconstpointer a, gconstpointer b, gpointer contacts)
{
  const GalvoContact *first = &((const GalvoContact *)contacts)[*(const guint *)a];
  const GalvoContact *second = &((const GalvoContact *)contacts)[*(const guint *)b];

  if (first->state != second->state || first->state != GALVO_CONTACT_MAINS)
    return (int)second->state - (int)first->state;
  return ilogb(fmax(second->mains_uv, 1)) - ilogb(fmax(first->mains_uv, 1));
}

GArray *galvo_contacts_list_poor(const GalvoContacts *contacts, const char *const *ignored)
{
  GArray *poor = g_array_new(FALSE, FALSE, sizeof(guint));

  for (guint i = 0; i < galvo_inputs_count(contacts->inputs); i++)
    if (galvo_contact_is_poor(contacts->contacts[i].state) &&
        (ignored == NULL || !g_strv_contains(ignored, galvo_inputs_get(contacts->inputs, i)->name)))
      g_array_append_val(poor, i);
  g_array_sort_with_data(poor, compare_worst_first, contacts->contacts);
  return poor;
}

char *galvo_contacts_describe_input(const GalvoContacts *contacts, guint input)
{
  const GalvoContact *contact = &contacts->contacts[input];
  const char *title = galvo_contact_get_title(contact->state);

  if (contact->state == GALVO_CONTACT_BRIDGED)
    return g_strdup_printf(_("bridged to %s"),
                           galvo_inputs_get(contacts->inputs, (guint)contact->bridged_to)->name);
  if (contact->state == GALVO_CONTACT_MAINS)
    return g_strdup_printf(_("mains hum of %.0f µV"), contact->mains_uv);
  if (contact->state == GALVO_CONTACT_OFFSET)
    return g_strdup_printf(_("offset of %.0f mV"), contact->offset_mv);
  if (contact->state == GALVO_CONTACT_UNKNOWN || isnan(contact->mains_uv))
    return g_strdup(title);
  if (contacts->offset_limit_mv > 0)
    return g_strdup_printf(_("%s, hum %.0f µV, offset %.0f mV"), title, contact->mains_uv,
                           contact->offset_mv);
  return g_strdup_printf(_("%s, hum %.0f µV"), title, contact->mains_uv);
}

char *galvo_contacts_describe(const GalvoContacts *contacts, const char *const *ignored)
{
  g_autoptr(GArray) poor = galvo_contacts_list_poor(contacts, ignored);
  g_autoptr(GPtrArray) names = g_ptr_array_new();
  guint n_bridged = 0;

  if (poor->len == 0)
    return NULL;
  for (guint i = 0; i < poor->len; i++) {
    guint input = g_array_index(poor, guint, i);

    g_ptr_array_add(names, galvo_inputs_get(contacts->inputs, input)->name);
    n_bridged += contacts->contacts[input].state == GALVO_CONTACT_BRIDGED;
  }

  g_autofree char *list = galvo_names_join(names, 8);
  const char *advice = _("Reseat them.");

  if (poor->len == 1 || n_bridged == poor->len)
    advice = galvo_contact_get_advice(contacts->contacts[g_array_index(poor, guint, 0)].state);
  else if (2 * poor->len > galvo_contacts_count_watched(contacts))
    advice = _("Check the ground and the reference first.");
  return g_strdup_printf(_("Poor electrode connection: %s. %s"), list, advice);
}

static void add_window(GArray *summaries, const GalvoContacts *contacts,
                       const GalvoContacts *previous, double start_s)
{
  for (guint i = 0; i < summaries->len; i++) {
    GalvoContactSummary *summary = &g_array_index(summaries, GalvoContactSummary, i);
    const GalvoContact *contact = &contacts->contacts[i];
    gboolean poor = galvo_contact_is_poor(contact->state);

    /* Afterwards the watch's delay can be undone: a fault spans the windows that showed it. */
    if (poor && !galvo_contact_is_poor(previous->contacts[i].state)) {
      summary->seconds[GALVO_CONTACT_FAIR] -= GALVO_WATCH_WINDOW_S;
      summary->seconds[previous->contacts[i].found] += GALVO_WATCH_WINDOW_S;
      summary->first_poor_s = fmin(summary->first_poor_s, start_s - GALVO_WATCH_WINDOW_S);
    }
    summary->seconds[poor ? contact->found : contact->state] += GALVO_WATCH_WINDOW_S;
    if (poor && MAX(contact->bridged_to, previous->contacts[i].bridged_to) >= 0)
      summary->bridged_to = MAX(contact->bridged_to, previous->contacts[i].bridged_to);
    summary->highest_mains_uv = fmax(summary->highest_mains_uv, contact->mains_uv);
  }
}

GArray *galvo_watch_survey(GalvoRecording *recording, GalvoSpan span, GalvoProgress *progress,
                           GError **error)
{
  g_autoptr(GArray) summaries = g_array_new(FALSE, TRUE, sizeof(GalvoContactSummary));
  g_autoptr(GalvoContacts) previous = NULL;
  GalvoContactSummary empty = {.first_poor_s = NAN, .highest_mains_uv = NAN, .bridged_to = -1};
  gint64 n_windows = (gint64)(span.duration_s / GALVO_WATCH_WINDOW_S + 1e-9);

  for (guint i = 0; i < galvo_recording_count_signals(recording); i++)
    g_array_append_val(summaries, empty);

  for (gint64 i = 0; i < n_windows; i++) {
    double start_s = span.onset_s + (double)i * GALVO_WATCH_WINDOW_S;

    if (!galvo_progress_step(progress, (double)i / (double)n_windows, error))
      return NULL;

    GalvoContacts *contacts = galvo_contacts_measure(recording, start_s, 0, previous, error);
    if (contacts == NULL)
      return NULL;
    add_window(summaries, contacts, previous != NULL ? previous : contacts, start_s);
    g_clear_pointer(&previous, galvo_contacts_free);
    previous = contacts;
  }
  return g_steal_pointer(&summaries);
}
