#include "app/screen.h"

#include <math.h>

const GalvoPalette *galvo_screen_get_palette(void)
{
  AdwStyleManager *manager = adw_style_manager_get_default();
  gboolean dark = adw_style_manager_get_dark(manager);

  if (adw_style_manager_get_high_contrast(manager))
    return galvo_palette_get(dark ? GALVO_STYLE_DARK_CONTRAST : GALVO_STYLE_LIGHT_CONTRAST);
  return galvo_palette_get(dark ? GALVO_STYLE_DARK : GALVO_STYLE_LIGHT);
}

void galvo_screen_follow_style(GtkWidget *widget)
{
  g_signal_connect_object(adw_style_manager_get_default(), "notify",
                          G_CALLBACK(gtk_widget_queue_draw), widget, G_CONNECT_SWAPPED);
}

double galvo_screen_get_font_size(GtkWidget *widget)
{
  const PangoFontDescription *font =
      pango_context_get_font_description(gtk_widget_get_pango_context(widget));
  double size = pango_units_to_double(pango_font_description_get_size(font));

  return pango_font_description_get_size_is_absolute(font) ? size : size * 96 / 72;
}

double galvo_screen_get_monitor_pixels_per_mm(GtkWidget *widget)
{
  const double usual = 96 / 25.4;
  GtkNative *native = gtk_widget_get_native(widget);
  GdkSurface *surface = native != NULL ? gtk_native_get_surface(native) : NULL;
  GdkMonitor *monitor =
      surface != NULL ? gdk_display_get_monitor_at_surface(gtk_widget_get_display(widget), surface)
                      : NULL;
  GdkRectangle area;

  if (monitor == NULL)
    return usual;
  gdk_monitor_get_geometry(monitor, &area);

  /* Diagonals hold on a rotated monitor too. Projectors and virtual screens report nonsense. */
  double reported = hypot(area.width, area.height) /
                    hypot(gdk_monitor_get_width_mm(monitor), gdk_monitor_get_height_mm(monitor));
  return reported > 1 && reported < 15 ? reported : usual;
}

GdkRGBA galvo_screen_rgba(GalvoColour colour, double alpha)
{
  return (GdkRGBA){(float)colour.red, (float)colour.green, (float)colour.blue, (float)alpha};
}
