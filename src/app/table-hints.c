#include "app/table-hints.h"

#include <glib/gi18n.h>

#include "app/dialogs.h"
#include "base/error.h"
#include "base/number.h"

typedef struct {
  GalvoWindow *window;
  char *path;
  gboolean needs_rate; /* else it is the unit that is missing */
  AdwMessageDialog *dialog;
  GtkEditable *rate, *unit;
} Question;

static void free_question(Question *question)
{
  g_free(question->path);
  g_free(question);
}

static gboolean read_answer(const Question *question, GalvoOpenHints *hints)
{
  const char *rate = gtk_editable_get_text(question->rate);
  const char *unit = gtk_editable_get_text(question->unit);

  *hints = (GalvoOpenHints){.unit = unit[0] != '\0' ? unit : NULL};
  if (rate[0] != '\0' && (!galvo_number_parse(rate, &hints->rate_hz) || hints->rate_hz <= 0))
    return FALSE;
  return question->needs_rate ? hints->rate_hz > 0 : hints->unit != NULL;
}

static void on_typed(const Question *question)
{
  GalvoOpenHints hints;

  adw_message_dialog_set_response_enabled(question->dialog, "accept",
                                          read_answer(question, &hints));
}

static void on_accepted(const Question *question)
{
  GalvoOpenHints hints;

  if (read_answer(question, &hints))
    galvo_window_open_file(question->window, question->path, &hints);
}

static GtkEditable *add_field(Question *question, GtkGrid *grid, int row, const char *title,
                              const char *text)
{
  GtkWidget *entry = g_object_new(GTK_TYPE_ENTRY, "text", text != NULL ? text : "",
                                  "activates-default", TRUE, "width-chars", 8, NULL);

  gtk_grid_attach(grid,
                  g_object_new(GTK_TYPE_LABEL, "label", title, "xalign", 0.0F, "hexpand", TRUE,
                               "mnemonic-widget", entry, NULL),
                  0, row, 1, 1);
  gtk_grid_attach(grid, entry, 1, row, 1, 1);
  galvo_set_accessible_name(entry, title);
  g_signal_connect_swapped(entry, "changed", G_CALLBACK(on_typed), question);
  return GTK_EDITABLE(entry);
}

void galvo_ask_table_hints(GalvoWindow *window, const char *path, const GalvoOpenHints *hints,
                           const GError *reason)
{
  gboolean needs_rate = g_error_matches(reason, GALVO_ERROR, GALVO_ERROR_NEEDS_RATE);
  g_autofree char *name = g_filename_display_basename(path);
  g_autofree char *body =
      g_strdup_printf(needs_rate ? _("“%s” does not say how many samples it has in a second.")
                                 : _("“%s” does not say in which unit its values are."),
                      name);
  g_autofree char *rate = hints->rate_hz > 0 ? galvo_number_show(hints->rate_hz, 6) : NULL;
  GtkWidget *dialog = galvo_question_new(_("Describe This Table"), body, _("_Cancel"), _("_Open"));
  GtkGrid *grid = g_object_new(GTK_TYPE_GRID, "row-spacing", 6, "column-spacing", 12, NULL);
  Question *question = g_new(Question, 1);

  *question = (Question){window, g_strdup(path), needs_rate, ADW_MESSAGE_DIALOG(dialog)};
  question->rate = add_field(question, grid, 0, _("Sampling rate in Hz"), rate);
  question->unit = add_field(question, grid, 1, _("Unit, such as uV or mV"), hints->unit);
  adw_message_dialog_set_extra_child(question->dialog, GTK_WIDGET(grid));
  adw_message_dialog_set_response_appearance(question->dialog, "accept", ADW_RESPONSE_SUGGESTED);
  adw_message_dialog_set_default_response(question->dialog, "accept");
  g_signal_connect_data(dialog, "response::accept", G_CALLBACK(on_accepted), question,
                        (GClosureNotify)G_CALLBACK(free_question), G_CONNECT_SWAPPED);
  on_typed(question);
  galvo_present_dialog(GTK_WIDGET(window), GTK_WINDOW(dialog));
  gtk_widget_grab_focus(GTK_WIDGET(needs_rate ? question->rate : question->unit));
}
