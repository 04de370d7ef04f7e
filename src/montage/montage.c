#include "montage/montage.h"

#include <string.h>

#include "montage/label.h"

/* A QRS complex of 1 mV is then 7 mm tall at the usual sensitivity. */
#define ECG_MULTIPLIER 20.0

static const struct {
  const char *name;
  GalvoGridKind kind;
} keywords[] = {
    {"GND", GALVO_GRID_GROUND},        {"A1+A2", GALVO_GRID_LINKED_EARS},
    {"AVG", GALVO_GRID_AVERAGE},       {"LAP", GALVO_GRID_NEIGHBOURS},
    {"REF", GALVO_GRID_GROUND},        {"M1+M2", GALVO_GRID_LINKED_EARS},
    {"A2+A1", GALVO_GRID_LINKED_EARS},
};

static GalvoGrid electrode_grid(const char *name, gboolean is_site)
{
  GalvoGrid grid = {.kind = GALVO_GRID_ELECTRODE, .is_site = is_site};
  g_autofree char *clean = galvo_label_clean(name, sizeof grid.electrode - 1);

  g_strlcpy(grid.electrode, clean, sizeof grid.electrode);
  return grid;
}

GalvoGrid galvo_grid_from_name(const char *name)
{
  for (gsize i = 0; i < G_N_ELEMENTS(keywords); i++)
    if (g_ascii_strcasecmp(name, keywords[i].name) == 0)
      return (GalvoGrid){.kind = keywords[i].kind};

  const char *site = galvo_electrode_spell(name);
  return electrode_grid(site != NULL ? site : name, site != NULL);
}

GalvoGrid galvo_grid_from_input(const GalvoInputs *inputs, guint index)
{
  const GalvoInput *input = galvo_inputs_get(inputs, index);

  return electrode_grid(input->name, input->site != NULL && input->kind != GALVO_INPUT_BIPOLAR);
}

gboolean galvo_grid_parse(const char *text, const GalvoInputs *inputs, GalvoGrid *grid)
{
  g_autofree char *clean = galvo_label_clean(text, G_MAXSIZE);
  GalvoGrid named = galvo_grid_from_name(clean);
  int index = *text != '\0' ? galvo_inputs_find(inputs, text) : -1;

  *grid = named;
  if (index < 0)
    return named.kind != GALVO_GRID_ELECTRODE || named.is_site;
  /* Someone who types T3 goes on reading T3. */
  if (!named.is_site || galvo_grid_find_input(&named, inputs) != index)
    *grid = galvo_grid_from_input(inputs, (guint)index);
  return TRUE;
}

const char *galvo_grid_get_name(const GalvoGrid *grid)
{
  for (gsize i = 0; i < G_N_ELEMENTS(keywords); i++)
    if (keywords[i].kind == grid->kind)
      return keywords[i].name;
  return grid->electrode;
}

gboolean galvo_grid_equal(const GalvoGrid *a, const GalvoGrid *b)
{
  return a->kind == b->kind &&
         (a->kind != GALVO_GRID_ELECTRODE ||
          (a->is_site == b->is_site && g_str_equal(a->electrode, b->electrode)));
}

int galvo_grid_find_input(const GalvoGrid *grid, const GalvoInputs *inputs)
{
  if (grid->kind != GALVO_GRID_ELECTRODE)
    return -1;

  const GalvoElectrode *site = grid->is_site ? galvo_electrode_find(grid->electrode) : NULL;
  return site != NULL ? galvo_inputs_find_site(inputs, site)
                      : galvo_inputs_find(inputs, grid->electrode);
}

GalvoChannel galvo_channel_make(GalvoGrid grid1, GalvoGrid grid2)
{
  return (GalvoChannel){.grid1 = grid1, .grid2 = grid2, .multiplier = 1};
}

GalvoChannel galvo_channel_from_input(const GalvoInputs *inputs, guint index)
{
  GalvoChannel channel = galvo_channel_make(galvo_grid_from_input(inputs, index), (GalvoGrid){0});

  if (galvo_inputs_get(inputs, index)->kind == GALVO_INPUT_ECG)
    channel.multiplier = ECG_MULTIPLIER;
  return channel;
}

GalvoOverrides galvo_channel_compare(const GalvoChannel *a, const GalvoChannel *b)
{
  GalvoOverrides differences = GALVO_OVERRIDE_NONE;

  if (!galvo_grid_equal(&a->grid1, &b->grid1))
    differences |= GALVO_OVERRIDE_GRID1;
  if (!galvo_grid_equal(&a->grid2, &b->grid2))
    differences |= GALVO_OVERRIDE_GRID2;
  if (a->time_constant_s != b->time_constant_s)
    differences |= GALVO_OVERRIDE_TIME_CONSTANT;
  if (a->multiplier != b->multiplier)
    differences |= GALVO_OVERRIDE_MULTIPLIER;
  if (a->muscle_filter != b->muscle_filter)
    differences |= GALVO_OVERRIDE_MUSCLE_FILTER;
  return differences;
}

GalvoMontage *galvo_montage_new(const char *name)
{
  GalvoMontage *montage = g_new0(GalvoMontage, 1);

  montage->name = g_strdup(name != NULL ? name : "");
  montage->channels = g_array_new(FALSE, TRUE, sizeof(GalvoChannel));
  montage->average_left_out = g_new0(char *, 1);
  return montage;
}

GalvoMontage *galvo_montage_copy(const GalvoMontage *montage)
{
  GalvoMontage *copy = galvo_montage_new(montage->name);

  g_array_append_vals(copy->channels, montage->channels->data, montage->channels->len);
  g_strfreev(copy->average_left_out);
  copy->average_left_out = g_strdupv(montage->average_left_out);
  return copy;
}

gboolean galvo_montage_equal(const GalvoMontage *a, const GalvoMontage *b)
{
  if (!g_str_equal(a->name, b->name) || a->channels->len != b->channels->len ||
      !g_strv_equal((const char *const *)a->average_left_out,
                    (const char *const *)b->average_left_out))
    return FALSE;

  for (guint i = 0; i < a->channels->len; i++) {
    const GalvoChannel *one = galvo_montage_channel(a, i), *other = galvo_montage_channel(b, i);
    if (galvo_channel_compare(one, other) != GALVO_OVERRIDE_NONE ||
        one->space_after != other->space_after || one->overrides != other->overrides)
      return FALSE;
  }
  return TRUE;
}

void galvo_montage_free(GalvoMontage *montage)
{
  if (montage == NULL)
    return;
  g_free(montage->name);
  g_array_unref(montage->channels);
  g_strfreev(montage->average_left_out);
  g_free(montage);
}
