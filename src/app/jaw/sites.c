/* Assigning the sites beside a drawing of the face, the self test and the mains check. */
#include <glib/gi18n.h>

#include "app/checks/panel-parts.h"
#include "app/dialogs.h"
#include "app/jaw/page.h"
#include "app/screen.h"
#include "paper/jaw/face.h"
#include "studies/jaw/wording.h"

#define SAVED_WIRINGS "wirings"

static GalvoPlotBox get_face_box(GalvoJawPage *self, GalvoJawSide side)
{
  double half = gtk_widget_get_width(GTK_WIDGET(self->faces)) / 2.0;

  return (GalvoPlotBox){side * half, 0, half, gtk_widget_get_height(GTK_WIDGET(self->faces))};
}

static void draw_faces(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer page)
{
  GalvoJawPage *self = page;
  GalvoJawFace face = {galvo_screen_get_palette(), galvo_screen_get_font_size(GTK_WIDGET(area)),
                       galvo_jaw_page_get_sets(self), self->chosen_site};

  for (guint site = 0; site < GALVO_JAW_N_SITES; site++) {
    face.wired[site] = self->wiring.plus[site] >= 0;
    face.poor[site] = self->rows[site].poor;
  }
  for (GalvoJawSide side = GALVO_JAW_LEFT; side <= GALVO_JAW_RIGHT; side++)
    galvo_jaw_face_draw(&face, cr, get_face_box(self, side), side);
}

static void on_face_clicked(GalvoJawPage *self, int n_presses, double x, double y)
{
  for (GalvoJawSide side = GALVO_JAW_LEFT; side <= GALVO_JAW_RIGHT; side++) {
    int site = galvo_jaw_face_pick(get_face_box(self, side), side, x, y);

    if (site >= 0 && gtk_widget_get_visible(self->rows[site].card)) {
      gtk_widget_grab_focus(GTK_WIDGET(self->rows[site].plus));
      gtk_widget_activate(GTK_WIDGET(self->rows[site].plus));
    }
  }
}

static void choose_site(GalvoJawPage *self, int site)
{
  const char *general = _("Place each pair 20 mm apart along the muscle’s fibres, and the "
                          "reference on the forehead (■).");
  g_autofree char *text =
      site < 0 ? g_strdup(general)
               : g_strdup_printf("%s: %s", galvo_jaw_site_get_name((GalvoJawSite)site),
                                 galvo_jaw_muscle_get_placing((GalvoJawMuscle)(site / 2)));

  self->chosen_site = site;
  gtk_label_set_text(self->placing, text);
  gtk_widget_queue_draw(GTK_WIDGET(self->faces));
}

static void on_row_entered(GalvoJawPage *self, GtkEventController *focus)
{
  for (int site = 0; site < GALVO_JAW_N_SITES; site++)
    if (self->rows[site].card == gtk_event_controller_get_widget(focus))
      choose_site(self, site);
}

/* The name under which a connected amplifier's wiring is kept; NULL for a file. */
static const char *get_model(GalvoJawPage *self)
{
  GalvoLiveSession *live = galvo_console_get_live(self->console);

  if (live == NULL)
    return NULL;
  return galvo_source_get_info(
             galvo_acquisition_get_source(galvo_live_session_get_acquisition(live)))
      ->model;
}

static void on_input_chosen(GalvoJawPage *self)
{
  if (self->filling)
    return;
  for (guint site = 0; site < GALVO_JAW_N_SITES; site++) {
    self->wiring.plus[site] = (int)gtk_drop_down_get_selected(self->rows[site].plus) - 1;
    self->wiring.minus[site] = (int)gtk_drop_down_get_selected(self->rows[site].minus) - 1;
  }
  if (get_model(self) != NULL) {
    g_autoptr(GVariant) saved = g_settings_get_value(self->settings, SAVED_WIRINGS);
    g_autoptr(GVariantDict) wirings = g_variant_dict_new(saved);
    g_auto(GStrv) labels =
        galvo_jaw_wiring_to_labels(&self->wiring, galvo_console_get_recording(self->console));

    g_variant_dict_insert(wirings, get_model(self), "^as", labels);
    g_settings_set_value(self->settings, SAVED_WIRINGS, g_variant_dict_end(wirings));
  }
  galvo_jaw_live_restart(self);
  galvo_jaw_sites_show(self);
}

static GtkDropDown *add_chooser(GalvoJawPage *self, GtkBox *line, const char *name)
{
  GtkDropDown *chooser =
      g_object_new(GTK_TYPE_DROP_DOWN, "hexpand", TRUE, "tooltip-text", name, NULL);

  galvo_set_accessible_name(GTK_WIDGET(chooser), name);
  galvo_follow(chooser, "notify::selected", G_CALLBACK(on_input_chosen), self);
  gtk_box_append(line, GTK_WIDGET(chooser));
  return chooser;
}

static void add_row(GalvoJawPage *self, GalvoJawSite site)
{
  GalvoJawSiteRow *row = &self->rows[site];
  const char *name = galvo_jaw_site_get_name(site);
  g_autofree char *title =
      g_strdup_printf("%s · %s", name, galvo_jaw_muscle_get_title((GalvoJawMuscle)(site / 2)));
  g_autofree char *first = g_strdup_printf(_("Input of %s"), name);
  g_autofree char *second =
      g_strdup_printf(_("Second electrode of %s, unless it is bipolar"), name);
  GtkBox *card = GTK_BOX(gtk_box_new(GTK_ORIENTATION_VERTICAL, 4));
  GtkBox *line = GTK_BOX(gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6));
  GtkWidget *heading = g_object_new(GTK_TYPE_LABEL, "label", title, "xalign", 0.0, NULL);
  GtkEventController *focus = gtk_event_controller_focus_new();

  row->card = GTK_WIDGET(card);
  row->plus = add_chooser(self, line, first);
  gtk_box_append(line, gtk_label_new("−"));
  row->minus = add_chooser(self, line, second);
  row->state =
      g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "wrap", TRUE, "max-width-chars", 1, NULL);
  gtk_widget_add_css_class(heading, "heading");
  gtk_widget_set_css_classes(row->card, (const char *[]){"card", "site", NULL});
  gtk_box_append(card, heading);
  gtk_box_append(card, GTK_WIDGET(line));
  gtk_box_append(card, GTK_WIDGET(row->state));
  galvo_follow(focus, "enter", G_CALLBACK(on_row_entered), self);
  gtk_widget_add_controller(row->card, focus);
  gtk_box_append(site % 2 == 0 ? self->left_sites : self->right_sites, row->card);
}

void galvo_jaw_sites_init(GalvoJawPage *self)
{
  GtkGesture *click = gtk_gesture_click_new();

  for (GalvoJawSite site = 0; site < GALVO_JAW_N_SITES; site++)
    add_row(self, site);
  gtk_drawing_area_set_draw_func(self->faces, draw_faces, self, NULL);
  galvo_screen_follow_style(GTK_WIDGET(self->faces));
  galvo_follow(click, "released", G_CALLBACK(on_face_clicked), self);
  gtk_widget_add_controller(GTK_WIDGET(self->faces), GTK_EVENT_CONTROLLER(click));
}

/* As in the session's last test, or as last used with this amplifier, or as the labels say. */
static void recall_wiring(GalvoJawPage *self, GalvoRecording *recording)
{
  g_autoptr(GVariant) saved = g_settings_get_value(self->settings, SAVED_WIRINGS);
  g_autofree const char **labels = NULL;

  self->wiring = galvo_jaw_wiring_guess(recording);
  if (self->tests->len > 0) {
    const GalvoJawResult *last = self->tests->pdata[self->tests->len - 1];
    GalvoJawWiring used = self->wiring;

    galvo_jaw_wiring_from_labels(&used, recording, (const char *const *)last->labels);
    for (guint site = 0; site < GALVO_JAW_N_SITES; site++)
      if (used.plus[site] >= 0) {
        self->wiring.plus[site] = used.plus[site];
        self->wiring.minus[site] = used.minus[site];
      }
  } else if (get_model(self) != NULL && g_variant_lookup(saved, get_model(self), "^a&s", &labels)) {
    galvo_jaw_wiring_from_labels(&self->wiring, recording, labels);
  }
}

void galvo_jaw_sites_load(GalvoJawPage *self)
{
  GalvoRecording *recording = galvo_console_get_recording(self->console);
  g_autoptr(GtkStringList) names = gtk_string_list_new((const char *[]){_("None"), NULL});

  g_clear_pointer(&self->contacts, galvo_contacts_free);
  self->contacts_s = 0;
  choose_site(self, -1);
  if (recording == NULL)
    return;

  recall_wiring(self, recording);
  for (guint i = 0; i < galvo_recording_count_signals(recording); i++)
    gtk_string_list_append(names, galvo_inputs_get(galvo_recording_get_inputs(recording), i)->name);
  self->filling = TRUE;
  for (guint site = 0; site < GALVO_JAW_N_SITES; site++) {
    g_object_set(self->rows[site].plus, "model", names, "selected", self->wiring.plus[site] + 1,
                 NULL);
    g_object_set(self->rows[site].minus, "model", names, "selected", self->wiring.minus[site] + 1,
                 NULL);
  }
  self->filling = FALSE;
}

/* Of the electrodes in use. NULL if they are all well. */
static char *describe_contacts(GalvoJawPage *self)
{
  GalvoRecording *recording = galvo_console_get_recording(self->console);
  GalvoJawWiring wiring = galvo_jaw_page_get_wiring(self);
  g_autoptr(GPtrArray) unused = g_ptr_array_new_null_terminated(1, NULL, TRUE);
  g_autoptr(GError) error = NULL;

  if (galvo_jaw_wiring_count_sites(&wiring) == 0)
    return g_strdup(_("Choose the input of each site in use."));
  if (!galvo_jaw_wiring_check(&wiring, recording, &error))
    return g_strdup(error->message);
  if (self->contacts == NULL)
    return NULL;
  for (guint input = 0; input < galvo_inputs_count(self->contacts->inputs); input++)
    if (!galvo_jaw_wiring_uses(&wiring, (int)input))
      g_ptr_array_add(unused, galvo_inputs_get(self->contacts->inputs, input)->name);
  return galvo_contacts_describe(self->contacts, (const char *const *)unused->pdata);
}

char *galvo_jaw_sites_list_faults(GalvoJawPage *self)
{
  const GalvoSelfTest *test = galvo_checks_get_findings(self->checks)->self_test;
  char *contacts = describe_contacts(self);

  if (contacts == NULL && test != NULL && !galvo_self_test_passed(test))
    return galvo_self_test_describe(test);
  return contacts;
}

static void show_plain(GtkLabel *label, const char *text)
{
  gtk_label_set_text(label, text);
  gtk_widget_set_css_classes(GTK_WIDGET(label), (const char *[]){"dim-label", NULL});
}

static void show_site(GalvoJawPage *self, GalvoJawSite site)
{
  GalvoJawSiteRow *row = &self->rows[site];
  int inputs[] = {self->wiring.plus[site], self->wiring.minus[site]};
  g_autoptr(GString) text = g_string_new(NULL);

  row->poor = self->traces != NULL && self->traces->sites[site].state == GALVO_JAW_TOO_SLOW;
  if (row->poor)
    g_string_append(text, galvo_jaw_state_get_title(GALVO_JAW_TOO_SLOW));
  for (guint i = 0; i < 2 && inputs[i] >= 0 && self->contacts != NULL; i++) {
    GalvoContactState state = self->contacts->contacts[inputs[i]].state;
    g_autofree char *found = galvo_contacts_describe_input(self->contacts, (guint)inputs[i]);

    if (state != GALVO_CONTACT_UNKNOWN)
      g_string_append_printf(text, "%s%s", text->len > 0 ? " · " : "", found);
    row->poor = row->poor || galvo_contact_is_poor(state);
  }
  if (text->len > 0)
    galvo_show_verdict(row->state, text->str, row->poor);
  else
    show_plain(row->state, inputs[0] < 0 ? _("Not in use") : _("Not checked yet"));
  gtk_widget_set_visible(row->card, galvo_jaw_sets_hold(galvo_jaw_page_get_sets(self), site));
}

static void show_self_test(GalvoJawPage *self)
{
  const GalvoSelfTest *test = galvo_checks_get_findings(self->checks)->self_test;
  const char *reason = galvo_show_check_button(self->self_test_button, _("Self Test"), self->checks,
                                               GALVO_CHECK_SELF_TEST);
  g_autofree char *verdict = test != NULL ? galvo_self_test_describe(test) : NULL;

  if (galvo_checks_get_running(self->checks) == GALVO_CHECK_SELF_TEST)
    show_plain(self->self_test, _("The self test is running…"));
  else if (test != NULL)
    galvo_show_verdict(self->self_test, verdict, !galvo_self_test_passed(test));
  else
    show_plain(self->self_test, reason != NULL ? reason : _("Not checked yet"));
}

void galvo_jaw_sites_show(GalvoJawPage *self)
{
  if (galvo_console_get_recording(self->console) == NULL ||
      !gtk_widget_get_mapped(GTK_WIDGET(self)))
    return;

  g_autofree char *fault = describe_contacts(self);
  for (GalvoJawSite site = 0; site < GALVO_JAW_N_SITES; site++)
    show_site(self, site);
  show_self_test(self);
  if (fault != NULL || self->contacts != NULL)
    galvo_show_verdict(self->mains_check,
                       fault != NULL ? fault : _("Mains check: no poor electrode"), fault != NULL);
  else
    show_plain(self->mains_check, _("Mains check: waiting for the electrodes’ signals…"));
  gtk_widget_queue_draw(GTK_WIDGET(self->faces));
}

void galvo_jaw_sites_check(GalvoJawPage *self, double now_s)
{
  GalvoLiveSession *live = galvo_console_get_live(self->console);

  /* A test signal says nothing of the electrodes. */
  if (live != NULL && (galvo_checks_get_running(self->checks) != GALVO_CHECK_NONE ||
                       galvo_live_session_get_mode(live) == GALVO_MODE_CALIBRATE))
    self->contacts_s = now_s + 0.5;
  if (live != NULL && now_s < self->contacts_s + GALVO_WATCH_WINDOW_S)
    return;

  /* What cannot be read shows in the live view, and leaves the sites unchecked. */
  GalvoContacts *contacts = galvo_contacts_measure(galvo_console_get_recording(self->console),
                                                   fmax(now_s - GALVO_WATCH_WINDOW_S, 0), 0,
                                                   live != NULL ? self->contacts : NULL, NULL);
  /* With no window before it to agree with, this one is believed at once. */
  for (guint i = 0; contacts != NULL && i < galvo_inputs_count(contacts->inputs); i++)
    if (live == NULL || self->contacts == NULL)
      contacts->contacts[i].state = contacts->contacts[i].found;
  g_clear_pointer(&self->contacts, galvo_contacts_free);
  self->contacts = contacts;
  self->contacts_s = now_s;
  galvo_jaw_sites_show(self);
}
