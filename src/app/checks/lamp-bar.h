/* The impedance meter's ten lamps, each with the kΩ that light it. */
#pragma once

#include <gtk/gtk.h>

#define GALVO_TYPE_LAMP_BAR galvo_lamp_bar_get_type()
G_DECLARE_FINAL_TYPE(GalvoLampBar, galvo_lamp_bar, GALVO, LAMP_BAR, GtkBox)

/* NAN leaves all dark. Lamps from @limit_ohms up warn by their colour. */
void galvo_lamp_bar_show(GalvoLampBar *self, double ohms, double limit_ohms);
