/* The electrode and amplifier checks: their panels, keys and header button. */
#include <glib/gi18n.h>

#include "app/checks/amplifier-panel.h"
#include "app/checks/electrodes-panel.h"

static const char *const panel_names[] = {"electrodes", "amplifier"};

enum {
  ELECTRODES,
  AMPLIFIER
};

static void toggle_panel(GalvoChecks *checks, int panel)
{
  galvo_window_toggle_panel(galvo_checks_get_window(checks), panel_names[panel]);
}

static void toggle_check(GalvoChecks *checks, int check)
{
  /* The tests of the leads are read from the traces, which keep their room. */
  if (check == GALVO_CHECK_IMPEDANCE || check == GALVO_CHECK_SELF_TEST)
    galvo_window_show_panel(galvo_checks_get_window(checks),
                            panel_names[check == GALVO_CHECK_IMPEDANCE ? ELECTRODES : AMPLIFIER]);
  galvo_checks_toggle(checks, check);
}

static const GalvoAction check_actions[] = {
    {"electrodes", N_("Electrodes"), "i", GALVO_GROUP_CHECKS, GALVO_NEEDS_RECORDING, TRUE,
     G_CALLBACK(toggle_panel), ELECTRODES},
    {"impedance", N_("Measure Impedance"), "<Shift>i", GALVO_GROUP_CHECKS, GALVO_NEEDS_LIVE, TRUE,
     G_CALLBACK(toggle_check), GALVO_CHECK_IMPEDANCE},
    {"open-lead", N_("Open-Lead Test"), "u", GALVO_GROUP_CHECKS, GALVO_NEEDS_LIVE, TRUE,
     G_CALLBACK(toggle_check), GALVO_CHECK_OPEN_LEAD},
    {"imbalance", N_("Imbalance Test"), "<Shift>u", GALVO_GROUP_CHECKS, GALVO_NEEDS_LIVE, TRUE,
     G_CALLBACK(toggle_check), GALVO_CHECK_IMBALANCE},
    {"amplifier", N_("Calibration and Self Test"), "b", GALVO_GROUP_CHECKS, GALVO_NEEDS_RECORDING,
     TRUE, G_CALLBACK(toggle_panel), AMPLIFIER},
    {"self-test", N_("Self Test"), "<Control>u", GALVO_GROUP_CHECKS, GALVO_NEEDS_LIVE, TRUE,
     G_CALLBACK(toggle_check), GALVO_CHECK_SELF_TEST},
};

static const GalvoAction bio_action = {
    "bio-calibration",
    N_("Bio-Calibration"),
    "<Shift>b",
    GALVO_GROUP_CHECKS,
    GALVO_NEEDS_TRACES,
    TRUE,
    G_CALLBACK(galvo_calibrator_toggle_bio),
};

static void count_poor(GtkButton *button, GalvoWatcher *watcher)
{
  g_autoptr(GArray) poor = galvo_watcher_list_poor(watcher);
  GalvoConsole *console =
      galvo_window_get_console(GALVO_WINDOW(gtk_widget_get_root(GTK_WIDGET(button))));
  guint n_poor = galvo_console_get_live(console) != NULL ? poor->len : 0;
  g_autofree char *label =
      n_poor > 0 ? g_strdup_printf(_("Electrodes ⚠ %u"), n_poor) : g_strdup(_("Electrodes"));

  gtk_button_set_label(button, label);
  gtk_widget_set_visible(GTK_WIDGET(button), galvo_console_get_recording(console) != NULL);
}

static void attach(GalvoWindow *window)
{
  g_autoptr(GalvoChecks) checks = galvo_checks_new(window);
  g_autoptr(GalvoWatcher) watcher = galvo_watcher_new(checks);
  g_autoptr(GalvoCalibrator) calibrator = galvo_calibrator_new(checks);
  GtkWidget *button =
      g_object_new(GTK_TYPE_BUTTON, "label", _("Electrodes"), "action-name", "win.electrodes",
                   "tooltip-text", _("Contact and impedance (I)"), "has-frame", FALSE,
                   "focus-on-click", FALSE, "visible", FALSE, NULL);

  /* The panels keep the three objects for as long as the window lives. */
  galvo_window_add_panel(window, panel_names[ELECTRODES], _("Electrodes"),
                         galvo_electrodes_panel_new(checks, watcher));
  galvo_window_add_panel(window, panel_names[AMPLIFIER], _("Amplifier"),
                         galvo_amplifier_panel_new(checks, calibrator));
  galvo_window_add_actions(window, check_actions, G_N_ELEMENTS(check_actions), checks);
  galvo_window_add_actions(window, &bio_action, 1, calibrator);
  galvo_window_place(window, GALVO_PLACE_HEADER, button);
  galvo_follow(watcher, "changed", G_CALLBACK(count_poor), button);
}

const GalvoFeature galvo_feature_checks = {.order = 20, .attach = attach};
