/* The light or dark style, and the ruler that makes millimetres true on any monitor. */
#include <glib/gi18n.h>
#include <math.h>

#include "app/dialogs.h"
#include "app/screen.h"
#include "base/program.h"

enum {
  RULER_MM = 100,
  RULER_HEIGHT = 40
};

static const char *const styles[] = {"system", "light", "dark"};

static GSettings *settings;

static guint chosen_style(void)
{
  g_autofree char *name = g_settings_get_string(settings, "style");
  guint style = G_N_ELEMENTS(styles) - 1;

  while (style > 0 && !g_str_equal(name, styles[style]))
    style--;
  return style;
}

static void apply_style(void)
{
  static const AdwColorScheme schemes[] = {ADW_COLOR_SCHEME_DEFAULT, ADW_COLOR_SCHEME_FORCE_LIGHT,
                                           ADW_COLOR_SCHEME_FORCE_DARK};

  adw_style_manager_set_color_scheme(adw_style_manager_get_default(), schemes[chosen_style()]);
}

static void toggle_dark(GalvoWindow *window)
{
  gboolean dark = adw_style_manager_get_dark(adw_style_manager_get_default());

  g_settings_set_string(settings, "style", dark ? "light" : "dark");
}

static void toggle_fullscreen(GalvoWindow *window)
{
  g_object_set(window, "fullscreened", !gtk_window_is_fullscreen(GTK_WINDOW(window)), NULL);
}

static void on_style_chosen(AdwComboRow *row)
{
  g_settings_set_string(settings, "style", styles[adw_combo_row_get_selected(row)]);
}

static void draw_ruler(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer data)
{
  double per_mm = gtk_spin_button_get_value(data) / RULER_MM;

  galvo_ink_set(cr, galvo_screen_get_palette()->text);
  for (int mm = 0; mm <= RULER_MM; mm++) {
    double x = round(8 + mm * per_mm);
    cairo_rectangle(cr, x, 0, 1, mm % 10 == 0 ? 18 : mm % 5 == 0 ? 12 : 7);
    cairo_fill(cr);
    if (mm % 10 == 0) {
      g_autofree char *text = g_strdup_printf("%d", mm / 10);
      galvo_ink_text(cr, x, 20, text, (GalvoTextStyle){.size = 12, .align_x = 0.5});
    }
  }
}

static void on_length_changed(GtkSpinButton *length, GtkWidget *ruler)
{
  g_settings_set_double(settings, "pixels-per-mm", gtk_spin_button_get_value(length) / RULER_MM);
  gtk_widget_queue_draw(ruler);
}

static void trust_monitor(GtkSpinButton *length)
{
  gtk_spin_button_set_value(length,
                            galvo_screen_get_monitor_pixels_per_mm(GTK_WIDGET(length)) * RULER_MM);
  g_settings_reset(settings, "pixels-per-mm");
}

static void add_ruler(AdwPreferencesGroup *group, GalvoWindow *window)
{
  double per_mm = g_settings_get_double(settings, "pixels-per-mm");
  GtkWidget *length = gtk_spin_button_new_with_range(100, 1500, 1);
  GtkWidget *reset = galvo_icon_button_new("edit-undo-symbolic", _("Trust the Monitor"));
  GtkWidget *ruler =
      g_object_new(GTK_TYPE_DRAWING_AREA, "content-height", RULER_HEIGHT, "margin-top", 12, NULL);
  AdwActionRow *row = g_object_new(
      ADW_TYPE_ACTION_ROW, "title", _("Pixels in 10 cm"), "subtitle",
      _("Hold a ruler to the screen, and change this until the scale below agrees with it"), NULL);

  if (per_mm == 0)
    per_mm = galvo_screen_get_monitor_pixels_per_mm(GTK_WIDGET(window));
  gtk_spin_button_set_value(GTK_SPIN_BUTTON(length), per_mm * RULER_MM);
  gtk_widget_set_valign(length, GTK_ALIGN_CENTER);
  galvo_set_accessible_name(length, _("Pixels in 10 cm"));
  gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(ruler), draw_ruler, length, NULL);
  g_signal_connect(length, "value-changed", G_CALLBACK(on_length_changed), ruler);
  g_signal_connect_swapped(reset, "clicked", G_CALLBACK(trust_monitor), length);
  adw_action_row_add_suffix(row, length);
  adw_action_row_add_suffix(row, reset);
  adw_preferences_group_add(group, GTK_WIDGET(row));
  adw_preferences_group_add(group, ruler);
}

static AdwPreferencesGroup *build_preferences(GalvoWindow *window)
{
  AdwPreferencesGroup *group = g_object_new(ADW_TYPE_PREFERENCES_GROUP, "title", _("Screen"), NULL);
  g_autoptr(GtkStringList) names =
      gtk_string_list_new((const char *[]){_("As the desktop"), _("Light"), _("Dark"), NULL});
  GtkWidget *style = g_object_new(ADW_TYPE_COMBO_ROW, "title", _("Style"), "model", names, NULL);

  adw_combo_row_set_selected(ADW_COMBO_ROW(style), chosen_style());
  g_signal_connect(style, "notify::selected", G_CALLBACK(on_style_chosen), NULL);
  adw_preferences_group_add(group, style);
  add_ruler(group, window);
  return group;
}

static const GalvoAction actions[] = {
    {"dark-style", N_("Dark or light style"), "<Control>d", GALVO_GROUP_GENERAL,
     .activate = G_CALLBACK(toggle_dark)},
    {"fullscreen", N_("Full screen"), "F11", GALVO_GROUP_GENERAL,
     .activate = G_CALLBACK(toggle_fullscreen)},
};

static void attach(GalvoWindow *window)
{
  settings = galvo_program_settings("window");
  g_signal_connect(settings, "changed::style", G_CALLBACK(apply_style), NULL);
  apply_style();
  galvo_window_add_preferences(window, build_preferences);
  galvo_window_add_actions(window, actions, G_N_ELEMENTS(actions), window);
}

const GalvoFeature galvo_feature_display = {.order = -60, .attach = attach};
