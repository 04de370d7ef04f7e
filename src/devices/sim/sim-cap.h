/* The electrodes that the simulated EEG patient wears. */
#pragma once

#include "montage/electrode.h"

typedef enum {
  GALVO_SIM_SITE_HEAD,
  GALVO_SIM_SITE_EYE,
  GALVO_SIM_SITE_CHIN,
  GALVO_SIM_SITE_CHEST,
} GalvoSimSiteKind;

typedef struct {
  const char *name;
  GalvoSimSiteKind kind;
  GalvoPosition position;
} GalvoSimSite;

/* Fills @sites with the clinical set and then with ever denser 10-10 and 10-05 sites. */
void galvo_sim_cap_fill(GalvoSimSite *sites, guint n_sites);
