#include "app/checks/electrodes-panel.h"

#include <glib/gi18n.h>
#include <math.h>

#include "app/checks/head-marks.h"
#include "app/checks/lamp-bar.h"
#include "app/checks/panel-parts.h"
#include "app/head/head-map.h"

enum {
  MAX_LISTED = 8
};

struct _GalvoElectrodesPanel {
  GtkBox parent;
  GalvoChecks *checks;
  GalvoWatcher *watcher;
  GalvoConsole *console;
  GalvoCheck last_running;
  char *followed; /* the electrode that is measured over and over */

  GtkToggleButton *contact_tab, *impedance_tab;
  GalvoHeadMap *map;
  GtkLabel *verdict, *legend, *details;
  GtkLabel *electrode, *figure, *ground;
  GalvoLampBar *lamps;
  GtkDropDown *limit, *stored;
  GtkButton *measure, *imbalance, *open_lead;
  GtkLabel *impedance_reason, *lead_reason, *lead_verdict;
};

G_DEFINE_FINAL_TYPE(GalvoElectrodesPanel, galvo_electrodes_panel, GTK_TYPE_BOX)

static GalvoInputs *get_inputs(GalvoElectrodesPanel *self)
{
  GalvoRecording *recording = galvo_console_get_recording(self->console);

  return recording != NULL ? galvo_recording_get_inputs(recording) : NULL;
}

static double get_limit_ohms(GalvoElectrodesPanel *self)
{
  return g_settings_get_double(galvo_checks_get_settings(self->checks), "impedance-limit");
}

static char *list_reseats(const GalvoContacts *contacts, const GArray *poor)
{
  GString *text = g_string_new(NULL);

  for (guint i = 0; i < MIN(poor->len, MAX_LISTED); i++) {
    guint input = g_array_index(poor, guint, i);
    g_autofree char *finding = galvo_contacts_describe_input(contacts, input);

    g_string_append_printf(text, "%s%s: %s. %s", i > 0 ? "\n" : "",
                           galvo_inputs_get(contacts->inputs, input)->name, finding,
                           galvo_contact_get_advice(contacts->contacts[input].state));
  }
  if (poor->len > MAX_LISTED)
    g_string_append(text, "\n…");
  return g_string_free(text, FALSE);
}

static void show_contacts(GalvoElectrodesPanel *self, GalvoHead *head)
{
  const GalvoContacts *contacts = galvo_watcher_get_contacts(self->watcher);
  g_autoptr(GArray) poor = galvo_watcher_list_poor(self->watcher);
  guint n_watched = contacts != NULL ? galvo_contacts_count_watched(contacts) : 0;
  g_autofree char *verdict = NULL, *details = NULL;

  if (galvo_watcher_is_paused(self->watcher))
    details = g_strdup(_("The watch pauses while a test signal is on."));
  else if (contacts == NULL)
    details = g_strdup(_("Watching the signals…"));
  else if (n_watched == 0)
    details = g_strdup(_("There are no electrode signals to judge here."));
  else if (poor->len > 0)
    details = list_reseats(contacts, poor);
  else if (contacts->common_mains_uv >= 1)
    details = g_strdup_printf(_("Hum common to all: %.0f µV at %.0f Hz"), contacts->common_mains_uv,
                              contacts->mains_hz);

  if (poor->len > 0)
    verdict = g_strdup_printf(ngettext("%u of %u electrodes has a poor contact",
                                       "%u of %u electrodes have a poor contact", poor->len),
                              poor->len, n_watched);
  else if (n_watched > 0)
    verdict = g_strdup_printf(
        ngettext("No poor contact in %u electrode", "No poor contact in %u electrodes", n_watched),
        n_watched);

  galvo_head_mark_contacts(head, contacts);
  galvo_show_verdict(self->verdict, verdict, poor->len > 0);
  galvo_show_text(self->details, details);
  galvo_show_text(self->legend, _("● good   ◆ fair   ■ poor   ▲ bridged"));
}

/* The meter shows what is being measured, else the electrode under the cursor, else the worst. */
static const GalvoImpedance *choose_reading(GalvoElectrodesPanel *self)
{
  const GalvoFindings *findings = galvo_checks_get_findings(self->checks);
  GalvoCheck running = galvo_checks_get_running(self->checks);
  int cursor = galvo_head_map_get_cursor(self->map);
  const GalvoImpedance *worst = NULL;

  if (findings->impedances == NULL)
    return NULL;
  if (running == GALVO_CHECK_IMPEDANCE || running == GALVO_CHECK_ONE_IMPEDANCE)
    return galvo_impedances_find(findings->impedances, findings->latest_electrode);
  if (cursor >= 0)
    return galvo_impedances_find(findings->impedances,
                                 galvo_inputs_get(get_inputs(self), (guint)cursor)->name);

  for (guint i = 0; i < findings->impedances->electrodes->len; i++) {
    const GalvoImpedance *reading =
        &g_array_index(findings->impedances->electrodes, GalvoImpedance, i);

    if (worst == NULL || reading->ohms > worst->ohms)
      worst = reading;
  }
  return worst;
}

static void show_meter(GalvoElectrodesPanel *self)
{
  const GalvoImpedances *impedances = galvo_checks_get_findings(self->checks)->impedances;
  const GalvoImpedance *reading = choose_reading(self);
  double ohms = reading != NULL ? reading->ohms : NAN;
  g_autofree char *figure = isnan(ohms) ? g_strdup("– kΩ") : galvo_impedance_show(ohms);
  g_autofree char *ground = NULL;

  if (impedances != NULL && !isnan(impedances->ground.ohms)) {
    g_autofree char *ground_figure = galvo_impedance_show(impedances->ground.ohms);

    ground = g_strdup_printf(_("Ground %s"), ground_figure);
  }
  galvo_show_text(self->electrode, reading != NULL ? reading->name : NULL);
  galvo_show_text(self->figure, figure);
  galvo_show_text(self->ground, ground);
  galvo_lamp_bar_show(self->lamps, ohms, get_limit_ohms(self));
}

static char *describe_measurement(GalvoElectrodesPanel *self)
{
  const GalvoFindings *findings = galvo_checks_get_findings(self->checks);
  GalvoCheck running = galvo_checks_get_running(self->checks);

  if (running == GALVO_CHECK_ONE_IMPEDANCE)
    return g_strdup_printf(_("Following %s. Press Enter again to stop."), self->followed);
  if (running == GALVO_CHECK_IMPEDANCE)
    return NULL;
  if (galvo_checks_why_not(self->checks, GALVO_CHECK_IMPEDANCE) == NULL)
    return g_strdup(_("Click an electrode, or press Enter on it, to follow it while you work."));
  if (findings->impedances_made == NULL)
    return findings->impedances == NULL ? g_strdup(_("No impedance has been measured.")) : NULL;

  g_autofree char *time = g_date_time_format(findings->impedances_made, "%F %R");
  return g_strdup_printf(
      findings->impedances->simulated ? _("Measured %s on the simulator") : _("Measured %s"), time);
}

static void show_impedances(GalvoElectrodesPanel *self, GalvoHead *head)
{
  const GalvoImpedances *impedances = galvo_checks_get_findings(self->checks)->impedances;
  double limit_ohms = get_limit_ohms(self);
  gboolean has_verdict =
      impedances != NULL && galvo_checks_get_running(self->checks) != GALVO_CHECK_IMPEDANCE;
  g_autofree char *verdict = has_verdict ? galvo_impedances_describe(impedances, limit_ohms) : NULL;
  g_autofree char *details = describe_measurement(self);
  g_autofree char *legend = g_strdup_printf(_("kΩ   ● to %.0f   ◆ to %.0f   ■ more   ▲ under 0.1"),
                                            limit_ohms / 1000, limit_ohms / 500);

  galvo_head_mark_impedances(head, impedances, limit_ohms);
  galvo_show_verdict(self->verdict, verdict,
                     has_verdict && !galvo_impedances_are_good(impedances, limit_ohms));
  galvo_show_text(self->details, details);
  galvo_show_text(self->legend, legend);
  show_meter(self);
}

static void show_buttons(GalvoElectrodesPanel *self)
{
  const GalvoFindings *findings = galvo_checks_get_findings(self->checks);
  const char *no_impedance =
      galvo_show_check_button(self->measure, _("Measure All"), self->checks, GALVO_CHECK_IMPEDANCE);
  const char *no_imbalance = galvo_show_check_button(self->imbalance, _("Imbalance Test"),
                                                     self->checks, GALVO_CHECK_IMBALANCE);
  const char *no_open_lead = galvo_show_check_button(self->open_lead, _("Open-Lead Test"),
                                                     self->checks, GALVO_CHECK_OPEN_LEAD);

  galvo_show_text(self->impedance_reason, no_impedance);
  galvo_show_text(self->lead_reason, no_imbalance != NULL ? no_imbalance : no_open_lead);
  galvo_show_verdict(self->lead_verdict, findings->lead_verdict, findings->lead_fault);
}

static void refresh(GalvoElectrodesPanel *self)
{
  if (!gtk_widget_get_mapped(GTK_WIDGET(self)))
    return;
  galvo_head_map_set_inputs(self->map, get_inputs(self));

  GalvoHead *head = galvo_head_map_edit(self->map);
  if (head == NULL)
    return;
  if (gtk_toggle_button_get_active(self->impedance_tab))
    show_impedances(self, head);
  else
    show_contacts(self, head);
  show_buttons(self);
}

static void on_checks_changed(GalvoElectrodesPanel *self)
{
  GalvoCheck running = galvo_checks_get_running(self->checks);

  if (running == GALVO_CHECK_IMPEDANCE && self->last_running != running) {
    gtk_toggle_button_set_active(self->impedance_tab, TRUE);
    galvo_head_map_set_cursor(self->map, -1);
  }
  self->last_running = running;
  refresh(self);
}

static void stop_following(GalvoElectrodesPanel *self)
{
  if (galvo_checks_get_running(self->checks) == GALVO_CHECK_ONE_IMPEDANCE)
    galvo_checks_stop(self->checks);
}

static void on_tab_changed(GalvoElectrodesPanel *self)
{
  stop_following(self);
  refresh(self);
}

static void on_activated(GalvoElectrodesPanel *self, guint input)
{
  const char *name = galvo_inputs_get(get_inputs(self), input)->name;

  if (!gtk_toggle_button_get_active(self->impedance_tab) ||
      galvo_console_get_live(self->console) == NULL)
    return;
  if (galvo_checks_get_running(self->checks) == GALVO_CHECK_ONE_IMPEDANCE &&
      g_strcmp0(name, self->followed) == 0) {
    galvo_checks_stop(self->checks);
    return;
  }
  g_free(self->followed);
  self->followed = g_strdup(name);
  galvo_checks_start(self->checks, GALVO_CHECK_ONE_IMPEDANCE, name);
}

static void on_stored_chosen(GalvoElectrodesPanel *self)
{
  guint index = gtk_drop_down_get_selected(self->stored);

  if (index < galvo_checks_list_impedances(self->checks)->len)
    galvo_checks_recall_impedances(self->checks, index);
}

static void on_opened(GalvoElectrodesPanel *self)
{
  const GPtrArray *stored = galvo_checks_list_impedances(self->checks);
  g_autoptr(GtkStringList) times = gtk_string_list_new(NULL);

  for (guint i = 0; i < stored->len; i++) {
    GDateTime *made = ((const GalvoResult *)stored->pdata[i])->made;

    gtk_string_list_take(times, made != NULL ? g_date_time_format(made, "%T") : g_strdup("?"));
  }
  gtk_drop_down_set_model(self->stored, G_LIST_MODEL(times));
  gtk_drop_down_set_selected(self->stored, stored->len - 1);
  gtk_widget_set_visible(GTK_WIDGET(self->stored), stored->len > 1);
  gtk_widget_set_visible(GTK_WIDGET(self->measure), stored->len <= 1);
  gtk_toggle_button_set_active(stored->len > 0 ? self->impedance_tab : self->contact_tab, TRUE);
  refresh(self);
}

static void on_clicked(GalvoElectrodesPanel *self, GtkButton *button)
{
  galvo_checks_toggle(self->checks, button == self->measure     ? GALVO_CHECK_IMPEDANCE
                                    : button == self->imbalance ? GALVO_CHECK_IMBALANCE
                                                                : GALVO_CHECK_OPEN_LEAD);
}

static void map(GtkWidget *widget)
{
  GalvoElectrodesPanel *self = GALVO_ELECTRODES_PANEL(widget);

  GTK_WIDGET_CLASS(galvo_electrodes_panel_parent_class)->map(widget);
  galvo_watcher_set_on_show(self->watcher, TRUE);
  refresh(self);
}

static void unmap(GtkWidget *widget)
{
  GalvoElectrodesPanel *self = GALVO_ELECTRODES_PANEL(widget);

  GTK_WIDGET_CLASS(galvo_electrodes_panel_parent_class)->unmap(widget);
  galvo_watcher_set_on_show(self->watcher, FALSE);
  stop_following(self);
}

static gboolean grab_focus(GtkWidget *widget)
{
  GalvoElectrodesPanel *self = GALVO_ELECTRODES_PANEL(widget);
  gboolean taken = gtk_widget_grab_focus(GTK_WIDGET(self->map));

  /* On a dense cap the cursor's lens would hide the electrodes to reseat. */
  galvo_head_map_set_cursor(self->map, -1);
  return taken;
}

static void finalize(GObject *object)
{
  GalvoElectrodesPanel *self = GALVO_ELECTRODES_PANEL(object);

  g_free(self->followed);
  g_object_unref(self->watcher);
  g_object_unref(self->checks);
  G_OBJECT_CLASS(galvo_electrodes_panel_parent_class)->finalize(object);
}

static void galvo_electrodes_panel_class_init(GalvoElectrodesPanelClass *class)
{
  GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);

  G_OBJECT_CLASS(class)->finalize = finalize;
  widget_class->map = map;
  widget_class->unmap = unmap;
  widget_class->grab_focus = grab_focus;
  g_type_ensure(GALVO_TYPE_HEAD_MAP);
  g_type_ensure(GALVO_TYPE_LAMP_BAR);
  gtk_widget_class_set_template_from_resource(widget_class,
                                              "/org/galvo/Galvo/ui/electrodes-panel.ui");
#define BIND(child) gtk_widget_class_bind_template_child(widget_class, GalvoElectrodesPanel, child)
  BIND(contact_tab);
  BIND(impedance_tab);
  BIND(map);
  BIND(verdict);
  BIND(legend);
  BIND(details);
  BIND(electrode);
  BIND(figure);
  BIND(ground);
  BIND(lamps);
  BIND(limit);
  BIND(stored);
  BIND(measure);
  BIND(imbalance);
  BIND(open_lead);
  BIND(impedance_reason);
  BIND(lead_reason);
  BIND(lead_verdict);
#undef BIND
}

static void galvo_electrodes_panel_init(GalvoElectrodesPanel *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *galvo_electrodes_panel_new(GalvoChecks *checks, GalvoWatcher *watcher)
{
  static const double limits_kilohms[] = {3, 5, 10, 20, 50, 100, 0};
  GalvoElectrodesPanel *self = g_object_new(GALVO_TYPE_ELECTRODES_PANEL, NULL);
  GSettings *settings = galvo_checks_get_settings(checks);

  self->checks = g_object_ref(checks);
  self->watcher = g_object_ref(watcher);
  self->console = galvo_window_get_console(galvo_checks_get_window(checks));
  galvo_bind_choices(self->limit, limits_kilohms, "kΩ", 1000, settings, "impedance-limit");

  galvo_follow(self->console, "opened", G_CALLBACK(on_opened), self);
  galvo_follow(checks, "changed", G_CALLBACK(on_checks_changed), self);
  galvo_follow(watcher, "changed", G_CALLBACK(refresh), self);
  galvo_follow(settings, "changed::impedance-limit", G_CALLBACK(refresh), self);
  galvo_follow(self->impedance_tab, "toggled", G_CALLBACK(on_tab_changed), self);
  galvo_follow(self->map, "activated", G_CALLBACK(on_activated), self);
  galvo_follow(self->map, "cursor-moved", G_CALLBACK(refresh), self);
  galvo_follow(self->stored, "notify::selected", G_CALLBACK(on_stored_chosen), self);
  galvo_follow(self->measure, "clicked", G_CALLBACK(on_clicked), self);
  galvo_follow(self->imbalance, "clicked", G_CALLBACK(on_clicked), self);
  galvo_follow(self->open_lead, "clicked", G_CALLBACK(on_clicked), self);
  return GTK_WIDGET(self);
}
