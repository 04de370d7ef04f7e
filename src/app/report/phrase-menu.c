#include "app/report/phrase-menu.h"

#include <glib/gi18n.h>

#include "app/dialogs.h"
#include "session/report.h"

struct _GalvoPhraseMenu {
  AdwBin parent_instance;
  GalvoWindow *window;
  GalvoSection section;
  GtkTextView *text;

  GtkMenuButton *button;
  GtkListBox *list;
  GtkButton *keep;
};

G_DEFINE_FINAL_TYPE(GalvoPhraseMenu, galvo_phrase_menu, ADW_TYPE_BIN)

static GalvoStore *get_store(GalvoPhraseMenu *self)
{
  return galvo_console_get_store(galvo_window_get_console(self->window));
}

static gboolean select_blank(GtkTextBuffer *buffer, const GtkTextIter *from)
{
  GtkTextIter start;
  GtkTextIter end;

  if (!gtk_text_iter_forward_search(from, GALVO_PHRASE_BLANK, 0, &start, &end, NULL))
    return FALSE;
  gtk_text_buffer_select_range(buffer, &start, &end);
  return TRUE;
}

static void return_to_text(GalvoPhraseMenu *self)
{
  gtk_menu_button_popdown(self->button);
  gtk_widget_grab_focus(GTK_WIDGET(self->text));
}

static void insert_phrase(GalvoPhraseMenu *self, GtkListBoxRow *row)
{
  GtkTextBuffer *buffer = gtk_text_view_get_buffer(self->text);
  GtkTextIter at;

  gtk_text_buffer_get_selection_bounds(buffer, NULL, &at);
  GtkTextIter before = at;
  gboolean needs_space =
      gtk_text_iter_backward_char(&before) && !g_unichar_isspace(gtk_text_iter_get_char(&before));
  int offset = gtk_text_iter_get_offset(&at);
  g_autofree char *phrase =
      g_strconcat(needs_space ? " " : "", g_object_get_data(G_OBJECT(row), "phrase"), NULL);

  gtk_text_buffer_insert_interactive(buffer, &at, phrase, -1, TRUE);
  gtk_text_buffer_place_cursor(buffer, &at);
  gtk_text_buffer_get_iter_at_offset(buffer, &at, offset);
  if (strstr(phrase, GALVO_PHRASE_BLANK) != NULL)
    select_blank(buffer, &at);
  return_to_text(self);
}

static void remove_phrase(GalvoPhraseMenu *self, GtkWidget *button)
{
  GtkWidget *row = gtk_widget_get_ancestor(button, GTK_TYPE_LIST_BOX_ROW);
  g_autoptr(GError) error = NULL;

  if (!galvo_store_remove_phrase(get_store(self), self->section,
                                 g_object_get_data(G_OBJECT(row), "phrase"), &error))
    galvo_window_show_error(self->window, error);
  else
    galvo_window_say(self->window, _("Phrase removed"));
  return_to_text(self);
}

/* What is selected or, if nothing is, the whole section. */
static char *get_text_to_keep(GalvoPhraseMenu *self)
{
  GtkTextBuffer *buffer = gtk_text_view_get_buffer(self->text);
  GtkTextIter start;
  GtkTextIter end;

  if (!gtk_text_buffer_get_selection_bounds(buffer, &start, &end))
    gtk_text_buffer_get_bounds(buffer, &start, &end);
  return g_strstrip(gtk_text_buffer_get_text(buffer, &start, &end, FALSE));
}

static void keep_phrase(GalvoPhraseMenu *self)
{
  g_autofree char *phrase = get_text_to_keep(self);
  g_autoptr(GError) error = NULL;

  if (!galvo_store_add_phrase(get_store(self), self->section, phrase, &error))
    galvo_window_show_error(self->window, error);
  else
    galvo_window_say(self->window, _("Kept as a phrase for all reports"));
  return_to_text(self);
}

static void add_row(GalvoPhraseMenu *self, const char *phrase, gboolean removable)
{
  GtkWidget *row = gtk_list_box_row_new();
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);

  gtk_box_append(GTK_BOX(box), g_object_new(GTK_TYPE_LABEL, "label", phrase, "wrap", TRUE,
                                            "wrap-mode", PANGO_WRAP_WORD_CHAR, "xalign", 0.0F,
                                            "hexpand", TRUE, "width-chars", 40, "max-width-chars",
                                            40, "margin-top", 4, "margin-bottom", 4, NULL));
  if (removable) {
    GtkWidget *remove = g_object_new(GTK_TYPE_BUTTON, "icon-name", "edit-delete-symbolic",
                                     "has-frame", FALSE, "valign", GTK_ALIGN_CENTER, NULL);
    galvo_set_accessible_name(remove, _("Remove the phrase"));
    g_signal_connect_swapped(remove, "clicked", G_CALLBACK(remove_phrase), self);
    gtk_box_append(GTK_BOX(box), remove);
  }
  gtk_list_box_row_set_child(GTK_LIST_BOX_ROW(row), box);
  galvo_set_accessible_name(row, phrase);
  g_object_set_data_full(G_OBJECT(row), "phrase", g_strdup(phrase), g_free);
  gtk_list_box_append(self->list, row);
}

static void fill(GalvoPhraseMenu *self)
{
  g_autoptr(GError) error = NULL;
  g_auto(GStrv) own = galvo_store_list_phrases(get_store(self), self->section, &error);
  g_auto(GStrv) stock = galvo_section_list_stock_phrases(self->section);
  g_autofree char *to_keep = get_text_to_keep(self);
  gboolean selected = gtk_text_buffer_get_has_selection(gtk_text_view_get_buffer(self->text));
  GtkListBoxRow *row = NULL;

  if (own == NULL)
    galvo_window_show_error(self->window, error);
  while ((row = gtk_list_box_get_row_at_index(self->list, 0)) != NULL)
    gtk_list_box_remove(self->list, GTK_WIDGET(row));
  for (guint i = 0; own != NULL && own[i] != NULL; i++)
    add_row(self, own[i], TRUE);
  for (guint i = 0; stock[i] != NULL; i++)
    add_row(self, stock[i], FALSE);
  gtk_widget_set_sensitive(GTK_WIDGET(self->keep), *to_keep != '\0');
  gtk_button_set_label(self->keep, selected ? _("_Keep the Selection as a Phrase")
                                            : _("_Keep This Text as a Phrase"));
  gtk_widget_grab_focus(GTK_WIDGET(gtk_list_box_get_row_at_index(self->list, 0)));
}

static gboolean handle_key(GalvoPhraseMenu *self, guint key, guint code, GdkModifierType state)
{
  GtkTextBuffer *buffer = gtk_text_view_get_buffer(self->text);
  GtkTextIter from;

  if (!gtk_text_view_get_editable(self->text))
    return FALSE;
  if (key == GDK_KEY_space && (state & GDK_CONTROL_MASK) != 0) {
    gtk_menu_button_popup(self->button);
    return TRUE;
  }
  gtk_text_buffer_get_selection_bounds(buffer, NULL, &from);
  return key == GDK_KEY_Tab && select_blank(buffer, &from);
}

GtkWidget *galvo_phrase_menu_new(GalvoWindow *window, GalvoSection section, GtkTextView *text)
{
  GalvoPhraseMenu *self = g_object_new(GALVO_TYPE_PHRASE_MENU, NULL);
  GtkEventController *keys = gtk_event_controller_key_new();
  g_autofree char *name = g_strdup_printf(_("Phrases for %s"), galvo_section_get_title(section));

  self->window = window;
  self->section = section;
  self->text = text;
  galvo_set_accessible_name(GTK_WIDGET(self->button), name);
  /* Tab goes from one section straight to the next. */
  gtk_widget_set_focusable(gtk_widget_get_first_child(GTK_WIDGET(self->button)), FALSE);
  gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
  g_signal_connect_object(keys, "key-pressed", G_CALLBACK(handle_key), self, G_CONNECT_SWAPPED);
  gtk_widget_add_controller(GTK_WIDGET(text), keys);
  return GTK_WIDGET(self);
}

static void galvo_phrase_menu_class_init(GalvoPhraseMenuClass *class)
{
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);

  gtk_widget_class_set_template_from_resource(widget, "/org/galvo/Galvo/ui/phrase-menu.ui");
  gtk_widget_class_bind_template_child(widget, GalvoPhraseMenu, button);
  gtk_widget_class_bind_template_child(widget, GalvoPhraseMenu, list);
  gtk_widget_class_bind_template_child(widget, GalvoPhraseMenu, keep);
  gtk_widget_class_bind_template_callback(widget, fill);
  gtk_widget_class_bind_template_callback(widget, insert_phrase);
  gtk_widget_class_bind_template_callback(widget, keep_phrase);
  gtk_widget_class_bind_template_callback(widget, return_to_text);
}

static void galvo_phrase_menu_init(GalvoPhraseMenu *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}
