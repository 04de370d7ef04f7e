#include "devices/sim/sim-cap.h"

#include <string.h>

typedef struct {
  GalvoSimSite *sites;
  guint n_filled, n_wanted;
} Cap;

static void add_site(Cap *cap, GalvoSimSite site)
{
  for (guint i = 0; i < cap->n_filled; i++)
    if (strcmp(cap->sites[i].name, site.name) == 0)
      return;
  if (cap->n_filled < cap->n_wanted)
    cap->sites[cap->n_filled++] = site;
}

static void add_electrode(Cap *cap, const char *name)
{
  const GalvoElectrode *electrode = galvo_electrode_find(name);

  if (electrode != NULL)
    add_site(cap, (GalvoSimSite){electrode->name, GALVO_SIM_SITE_HEAD, electrode->position});
}

/* Adds every site that one of @rows and one of @columns name together. */
static void add_grid(Cap *cap, const char *rows, const char *columns)
{
  g_auto(GStrv) row_names = g_strsplit(rows, " ", -1);
  g_auto(GStrv) column_names = g_strsplit(columns, " ", -1);

  for (guint row = 0; row_names[row] != NULL; row++) {
    for (guint column = 0; column_names[column] != NULL; column++) {
      g_autofree char *name = g_strconcat(row_names[row], column_names[column], NULL);

      add_electrode(cap, name);
    }
  }
}

void galvo_sim_cap_fill(GalvoSimSite *sites, guint n_sites)
{
  static const char *const ten_twenty[] = {"Fp1", "Fp2", "F3", "F4", "C3", "C4", "P3",
                                           "P4",  "O1",  "O2", "F7", "F8", "T7", "T8",
                                           "P7",  "P8",  "Fz", "Cz", "Pz", "A1", "A2"};
  static const GalvoSimSite polygraphy[] = {
      {"ECG", GALVO_SIM_SITE_CHEST, {0, 0, -1}},
      {"EOG1", GALVO_SIM_SITE_EYE, {-0.58, 0.76, -0.29}},
      {"EOG2", GALVO_SIM_SITE_EYE, {0.6, 0.8, 0}},
      {"EMG1", GALVO_SIM_SITE_CHIN, {-0.1, 0.5, -0.86}},
      {"EMG2", GALVO_SIM_SITE_CHIN, {0.1, 0.5, -0.86}},
  };
  static const char rows[] = "FC CP AF PO F C P FT TP T O I";
  static const char half_rows[] = "FCC CCP FFC CPP AFF PPO FTT TTP FFT TPP AFp POO OI";
  static const char whole_steps[] = "z 1 2 3 4 5 6 7 8";
  static const char half_steps[] = "1h 2h 3h 4h 5h 6h 7h 8h 9h 10h";
  Cap cap = {sites, 0, n_sites};

  for (guint i = 0; i < G_N_ELEMENTS(ten_twenty); i++)
    add_electrode(&cap, ten_twenty[i]);
  for (guint i = 0; i < G_N_ELEMENTS(polygraphy); i++)
    add_site(&cap, polygraphy[i]);
  add_grid(&cap, "Fp O", "z");
  add_grid(&cap, "F FT TP P", "9 10");

  add_grid(&cap, rows, whole_steps);
  add_grid(&cap, half_rows, half_steps);
  add_grid(&cap, half_rows, whole_steps);
  add_grid(&cap, rows, half_steps);
  g_assert(cap.n_filled == n_sites);
}
