#include <glib/gi18n.h>

#include "app/report/report-panel.h"
#include "store/reports.h"

static void toggle(GalvoWindow *window)
{
  galvo_window_toggle_panel(window, "report");
}

static void attach(GalvoWindow *window)
{
  static const GalvoAction window_actions[] = {
      {"report", N_("Write the Report"), "<Control>r", GALVO_GROUP_READING, GALVO_NEEDS_SESSION,
       TRUE, G_CALLBACK(toggle)},
  };
  static const GalvoAction panel_actions[] = {
      {"attach-traces", N_("Attach the Page or Selection to the Report"), "<Control><Shift>r",
       GALVO_GROUP_READING, GALVO_NEEDS_SESSION | GALVO_NEEDS_REVIEW, FALSE,
       G_CALLBACK(galvo_report_panel_attach), GALVO_ATTACHMENT_TRACES},
      {"attach-trends", N_("Attach Trends to the Report"), NULL, GALVO_GROUP_READING,
       GALVO_NEEDS_SESSION | GALVO_NEEDS_REVIEW, FALSE, G_CALLBACK(galvo_report_panel_attach),
       GALVO_ATTACHMENT_TRENDS},
      {"print-report", N_("Print the Report"), NULL, GALVO_GROUP_FILE,
       GALVO_NEEDS_SESSION | GALVO_NEEDS_REVIEW, FALSE, G_CALLBACK(galvo_report_panel_preview)},
  };
  GalvoReportPanel *panel = galvo_report_panel_new(window);

  galvo_window_add_panel(window, "report", _("Report"), GTK_WIDGET(panel));
  galvo_window_add_actions(window, window_actions, G_N_ELEMENTS(window_actions), window);
  galvo_window_add_actions(window, panel_actions, G_N_ELEMENTS(panel_actions), panel);
  galvo_window_describe_keys(window, GALVO_GROUP_READING, N_("In the report: phrases"),
                             "<Control>space");
  galvo_window_describe_keys(window, GALVO_GROUP_READING, N_("In the report: sign"),
                             "<Control>Return");
}

const GalvoFeature galvo_feature_report = {70, attach};
