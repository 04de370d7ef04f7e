#include "app/montage/preview.h"

#include <glib/gi18n.h>

enum {
  MAX_LISTED_CHANNELS = 300
};

static void add_site(GArray *hints, const GalvoGrid *grid)
{
  const GalvoElectrode *site = grid->is_site ? galvo_electrode_find(grid->electrode) : NULL;

  for (guint i = 0; site != NULL && i < hints->len; i++)
    if (g_array_index(hints, GalvoInputHint, i).label == site->name)
      return;
  if (site != NULL)
    g_array_append_val(hints, ((GalvoInputHint){.label = site->name, .is_voltage = TRUE}));
}

static GalvoInputs *new_inputs_for(const GalvoMontage *montage)
{
  g_autoptr(GArray) hints = g_array_new(FALSE, FALSE, sizeof(GalvoInputHint));

  for (guint i = 0; i < montage->channels->len; i++) {
    add_site(hints, &galvo_montage_channel(montage, i)->grid1);
    add_site(hints, &galvo_montage_channel(montage, i)->grid2);
  }
  return galvo_inputs_new((const GalvoInputHint *)hints->data, hints->len);
}

/* A line for each chain. Word joiners keep a channel's name on one line. */
static char *list_channels(const GalvoDerivation *derivation)
{
  GString *text = g_string_new(NULL);

  for (guint i = 0; i < MIN(derivation->n_channels, MAX_LISTED_CHANNELS); i++) {
    if (i > 0)
      g_string_append(text, derivation->channels[i - 1].channel.space_after ? "\n" : ",  ");
    g_string_append(text, derivation->channels[i].label);
  }
  if (derivation->n_channels > MAX_LISTED_CHANNELS)
    g_string_append(text, " …");
  g_string_replace(text, "-", "-\u2060", 0);
  return g_string_free(text, FALSE);
}

void galvo_montage_preview(const GalvoMontage *montage, GalvoHeadMap *head_map, GtkLabel *channels)
{
  if (montage == NULL) {
    galvo_head_map_set_inputs(head_map, NULL);
    gtk_label_set_text(channels, "");
    return;
  }

  g_autoptr(GalvoInputs) inputs = new_inputs_for(montage);
  g_autoptr(GalvoDerivation) derivation = galvo_derivation_new(montage, inputs, NULL);
  g_autofree char *list = list_channels(derivation);
  g_autofree char *text =
      g_strdup_printf(ngettext("%u channel\n%s", "%u channels\n%s", derivation->n_channels),
                      derivation->n_channels, list);

  galvo_head_map_set_inputs(head_map, inputs);
  galvo_head_set_chains(galvo_head_map_edit(head_map), derivation, -1);
  gtk_label_set_text(channels, text);
}
