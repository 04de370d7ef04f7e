/* Sends a printout through GTK's print dialog. */
#pragma once

#include "app/window.h"
#include "paper/print/printout.h"

/* The dialog belongs to @parent, and @window shows what goes wrong. */
void galvo_printer_print(GalvoWindow *window, GtkWindow *parent, GalvoPrintout *printout);
