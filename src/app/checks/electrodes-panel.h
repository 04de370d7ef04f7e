/* The head map with each electrode's contact or impedance, and the tests of the leads. */
#pragma once

#include "app/checks/watcher.h"

#define GALVO_TYPE_ELECTRODES_PANEL galvo_electrodes_panel_get_type()
G_DECLARE_FINAL_TYPE(GalvoElectrodesPanel, galvo_electrodes_panel, GALVO, ELECTRODES_PANEL, GtkBox)

GtkWidget *galvo_electrodes_panel_new(GalvoChecks *checks, GalvoWatcher *watcher);
