/* A montage on paper: its head map, and a table of its channels and their controls. */
#pragma once

#include "derive/view.h"
#include "paper/print/printout.h"

void galvo_printout_add_montage(GalvoPrintout *printout, const GalvoView *view,
                                GalvoRecording *recording);
