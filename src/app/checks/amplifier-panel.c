#include "app/checks/amplifier-panel.h"

#include <glib/gi18n.h>
#include <math.h>

#include "app/checks/panel-parts.h"

struct _GalvoAmplifierPanel {
  GtkBox parent;
  GalvoChecks *checks;
  GalvoCalibrator *calibrator;
  GalvoConsole *console;

  GtkToggleButton *step, *sine, *bio;
  GtkDropDown *height;
  GtkButton *calibrate, *self_test;
  GtkLabel *calibration_reason, *calibration_verdict, *self_test_reason, *self_test_verdict;
  GtkGrid *channels, *parts, *scales;
  GtkWidget *scales_expander, *signal_choices;
};

G_DEFINE_FINAL_TYPE(GalvoAmplifierPanel, galvo_amplifier_panel, GTK_TYPE_BOX)

static void clear_grid(GtkGrid *grid)
{
  for (GtkWidget *child; (child = gtk_widget_get_first_child(GTK_WIDGET(grid))) != NULL;)
    gtk_grid_remove(grid, child);
}

/* The first column holds names, and the others numbers. */
static GtkLabel *add_cell(GtkGrid *grid, int column, int row, const char *text, const char *style)
{
  GtkLabel *label = g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", column == 0 ? 0.0F : 1.0F,
                                 "hexpand", TRUE, NULL);

  if (style != NULL)
    gtk_widget_add_css_class(GTK_WIDGET(label), style);
  gtk_grid_attach(grid, GTK_WIDGET(label), column, row, 1, 1);
  return label;
}

static void add_figure(GtkGrid *grid, int column, int row, double value, const char *format,
                       gboolean strays)
{
  g_autofree char *figure = isnan(value)   ? g_strdup("–")
                            : isinf(value) ? g_strdup(_("DC"))
                                           : g_strdup_printf(format, value);
  g_autofree char *text = g_strconcat(strays ? "⚠ " : "", figure, NULL);

  add_cell(grid, column, row, text, strays ? "error" : NULL);
}

static void show_calibration(GalvoAmplifierPanel *self, const GalvoCalibration *calibration)
{
  const char *headings[] = {_("Channel"), _("Gain"), _("Time constant"), _("Set to")};
  g_autofree char *verdict = calibration != NULL ? galvo_calibration_describe(calibration) : NULL;

  clear_grid(self->channels);
  galvo_show_verdict(self->calibration_verdict, verdict,
                     calibration != NULL && galvo_calibration_count_strays(calibration) > 0);
  if (calibration == NULL)
    return;

  for (int column = 0; column < (int)G_N_ELEMENTS(headings); column++)
    add_cell(self->channels, column, 0, headings[column], "dim-label");
  for (guint i = 0; i < calibration->channels->len; i++) {
    const GalvoCalibratedChannel *channel =
        &g_array_index(calibration->channels, GalvoCalibratedChannel, i);
    g_autofree char *title = channel->number > 0
                                 ? g_strdup_printf("%u  %s", channel->number, channel->name)
                                 : g_strdup(channel->name);
    int row = (int)i + 1;

    gtk_label_set_ellipsize(add_cell(self->channels, 0, row, title, NULL), PANGO_ELLIPSIZE_END);
    add_figure(self->channels, 1, row, channel->gain, "%.3f", channel->gain_strays);
    add_figure(self->channels, 2, row, channel->time_constant_s, "%.3f s",
               channel->time_constant_strays);
    add_figure(self->channels, 3, row, channel->set_time_constant_s, "%.3f s", FALSE);
  }
}

static void show_scales(GalvoAmplifierPanel *self, const GalvoSelfTest *test)
{
  const char *headings[] = {_("Input"), _("Scale factor"), _("Noise, RMS")};

  for (int column = 0; column < (int)G_N_ELEMENTS(headings); column++)
    add_cell(self->scales, column, 0, headings[column], "dim-label");
  for (guint i = 0; i < test->channels->len; i++) {
    const GalvoTestedChannel *channel = &g_array_index(test->channels, GalvoTestedChannel, i);
    int row = (int)i + 1;

    gtk_label_set_ellipsize(add_cell(self->scales, 0, row, channel->name, NULL),
                            PANGO_ELLIPSIZE_END);
    add_figure(self->scales, 1, row, channel->scale, "%.3f", channel->failed[GALVO_PART_GAIN]);
    add_figure(self->scales, 2, row, channel->noise_uv, "%.2f µV",
               channel->failed[GALVO_PART_ZERO]);
  }
}

static void show_self_test(GalvoAmplifierPanel *self, const GalvoSelfTest *test)
{
  g_autofree char *verdict = test != NULL ? galvo_self_test_describe(test) : NULL;

  clear_grid(self->parts);
  clear_grid(self->scales);
  galvo_show_verdict(self->self_test_verdict, verdict,
                     test != NULL && !galvo_self_test_passed(test));
  gtk_widget_set_visible(self->scales_expander, test != NULL);
  if (test == NULL)
    return;

  for (GalvoPart part = 0; part < GALVO_N_PARTS; part++) {
    const char *style = test->outcomes[part] == GALVO_OUTCOME_FAILED ? "error" : NULL;
    GtkLabel *outcome =
        add_cell(self->parts, 1, (int)part, galvo_outcome_get_title(test->outcomes[part]), style);

    add_cell(self->parts, 0, (int)part, galvo_part_get_title(part), style);
    gtk_widget_set_tooltip_text(GTK_WIDGET(outcome), test->details[part]);
  }
  show_scales(self, test);
}

static void on_bio_toggled(GalvoAmplifierPanel *self)
{
  if (gtk_toggle_button_get_active(self->bio) != galvo_calibrator_shows_bio(self->calibrator))
    galvo_calibrator_toggle_bio(self->calibrator);
}

/* In review the panel is the record of what was checked. */
static void show_what_is_missing(GalvoAmplifierPanel *self)
{
  const GalvoFindings *findings = galvo_checks_get_findings(self->checks);

  galvo_show_text(self->self_test_reason,
                  findings->self_test ? NULL : _("No self test is stored with this recording."));
  galvo_show_text(self->calibration_reason,
                  findings->calibration ? NULL
                                        : _("No calibration is stored with this recording."));
}

static void show_controls(GalvoAmplifierPanel *self)
{
  GalvoLiveSession *live = galvo_console_get_live(self->console);
  const char *no_calibration = galvo_checks_why_not(self->checks, GALVO_CHECK_CALIBRATION);
  const char *no_bio = galvo_calibrator_why_no_bio(self->calibrator);
  const char *no_sine = no_calibration;
  gboolean calibrating = live != NULL && galvo_live_session_get_mode(live) == GALVO_MODE_CALIBRATE;

  if (no_calibration == NULL)
    no_sine = galvo_source_why_not(
        galvo_acquisition_get_source(galvo_live_session_get_acquisition(live)), GALVO_TEST_SINE);

  galvo_show_check_button(self->calibrate, calibrating ? _("Measure Again") : _("Calibrate"),
                          self->checks, GALVO_CHECK_CALIBRATION);
  gtk_widget_set_sensitive(GTK_WIDGET(self->step), no_calibration == NULL);
  gtk_widget_set_sensitive(GTK_WIDGET(self->height), no_calibration == NULL);
  gtk_widget_set_sensitive(GTK_WIDGET(self->sine), no_sine == NULL);
  gtk_widget_set_sensitive(GTK_WIDGET(self->bio), no_bio == NULL);
  gtk_widget_set_tooltip_text(GTK_WIDGET(self->bio),
                              no_bio != NULL ? no_bio : _("Fp1-O2 in every channel (Shift+B)"));
  gtk_toggle_button_set_active(self->bio, galvo_calibrator_shows_bio(self->calibrator));
  galvo_show_text(self->calibration_reason, no_sine);
  galvo_show_text(self->self_test_reason,
                  galvo_show_check_button(self->self_test, _("Self Test"), self->checks,
                                          GALVO_CHECK_SELF_TEST));

  gtk_widget_set_visible(GTK_WIDGET(self->self_test), live != NULL);
  gtk_widget_set_visible(GTK_WIDGET(self->calibrate), live != NULL);
  gtk_widget_set_visible(self->signal_choices, live != NULL);
  if (live == NULL)
    show_what_is_missing(self);
}

static void refresh(GalvoAmplifierPanel *self)
{
  const GalvoFindings *findings = galvo_checks_get_findings(self->checks);
  GalvoCheck running = galvo_checks_get_running(self->checks);

  if (!gtk_widget_get_mapped(GTK_WIDGET(self)))
    return;
  show_controls(self);

  /* These report ten times a second, and change nothing here. */
  if (running == GALVO_CHECK_IMPEDANCE || running == GALVO_CHECK_ONE_IMPEDANCE)
    return;
  show_calibration(self, running != GALVO_CHECK_CALIBRATION ? findings->calibration : NULL);
  show_self_test(self, running != GALVO_CHECK_SELF_TEST ? findings->self_test : NULL);
}

static void on_calibrate(GalvoAmplifierPanel *self)
{
  if (galvo_checks_get_running(self->checks) == GALVO_CHECK_CALIBRATION)
    galvo_checks_stop(self->checks);
  else
    galvo_calibrator_measure(self->calibrator);
}

static void on_self_test(GalvoAmplifierPanel *self)
{
  galvo_checks_toggle(self->checks, GALVO_CHECK_SELF_TEST);
}

static void map(GtkWidget *widget)
{
  GTK_WIDGET_CLASS(galvo_amplifier_panel_parent_class)->map(widget);
  refresh(GALVO_AMPLIFIER_PANEL(widget));
}

static void finalize(GObject *object)
{
  GalvoAmplifierPanel *self = GALVO_AMPLIFIER_PANEL(object);

  g_object_unref(self->calibrator);
  g_object_unref(self->checks);
  G_OBJECT_CLASS(galvo_amplifier_panel_parent_class)->finalize(object);
}

static void galvo_amplifier_panel_class_init(GalvoAmplifierPanelClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->finalize = finalize;
  widget_class->map = map;
  gtk_widget_class_set_template_from_resource(widget_class,
                                              "/org/galvo/Galvo/ui/amplifier-panel.ui");
#define BIND(child) gtk_widget_class_bind_template_child(widget_class, GalvoAmplifierPanel, child)
  BIND(step);
  BIND(sine);
  BIND(bio);
  BIND(height);
  BIND(calibrate);
  BIND(self_test);
  BIND(calibration_reason);
  BIND(calibration_verdict);
  BIND(self_test_reason);
  BIND(self_test_verdict);
  BIND(channels);
  BIND(parts);
  BIND(scales);
  BIND(scales_expander);
  BIND(signal_choices);
#undef BIND
}

static void galvo_amplifier_panel_init(GalvoAmplifierPanel *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *galvo_amplifier_panel_new(GalvoChecks *checks, GalvoCalibrator *calibrator)
{
  static const double heights_uv[] = {2, 5, 10, 20, 50, 100, 200, 500, 1000, 0};
  GalvoAmplifierPanel *self = g_object_new(GALVO_TYPE_AMPLIFIER_PANEL, NULL);
  GSettings *settings = galvo_checks_get_settings(checks);

  self->checks = g_object_ref(checks);
  self->calibrator = g_object_ref(calibrator);
  self->console = galvo_window_get_console(galvo_checks_get_window(checks));
  galvo_bind_choices(self->height, heights_uv, "µV", 1, settings, "calibration-height");
  g_settings_bind(settings, "calibration-sine", self->sine, "active",
                  G_SETTINGS_BIND_NO_SENSITIVITY);

  galvo_follow(checks, "changed", G_CALLBACK(refresh), self);
  galvo_follow(calibrator, "changed", G_CALLBACK(show_controls), self);
  galvo_follow(self->bio, "toggled", G_CALLBACK(on_bio_toggled), self);
  galvo_follow(self->calibrate, "clicked", G_CALLBACK(on_calibrate), self);
  galvo_follow(self->self_test, "clicked", G_CALLBACK(on_self_test), self);
  return GTK_WIDGET(self);
}
