/* The button in the control bar that names the montage and lists the slots. */
#pragma once

#include "app/montage/control.h"

GtkWidget *galvo_montage_chooser_new(GalvoMontageControl *control);
