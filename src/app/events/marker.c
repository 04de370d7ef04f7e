#include "app/events/marker.h"

#include <glib/gi18n.h>

#include "app/dialogs.h"

/* After this long without a key the entry closes, so that the one-key actions work again. */
enum {
  IDLE_S = 8,
  MAX_TEXT_LENGTH = 500
};

typedef enum {
  FOR_ALL_CHANNELS,
  FOR_CHOSEN_CHANNEL,
} Scope;

#define GALVO_TYPE_MARKER galvo_marker_get_type()
G_DECLARE_FINAL_TYPE(GalvoMarker, galvo_marker, GALVO, MARKER, GtkEntry)

struct _GalvoMarker {
  GtkEntry parent;
  GalvoWindow *window;
  GalvoConsole *console;
  gboolean open;
  /* Live, this is stored at once under a plain text, so that a crash while typing loses nothing. */
  GalvoAnnotation draft;
  guint idle_source;
};

G_DEFINE_FINAL_TYPE(GalvoMarker, galvo_marker, GTK_TYPE_ENTRY)

static void close_entry(GalvoMarker *self)
{
  self->open = FALSE;
  g_clear_handle_id(&self->idle_source, g_source_remove);
  galvo_annotation_clear(&self->draft);
  self->draft = (GalvoAnnotation){0};
  if (gtk_widget_get_state_flags(GTK_WIDGET(self)) & GTK_STATE_FLAG_FOCUS_WITHIN)
    galvo_window_focus_traces(self->window);
  gtk_widget_hide(GTK_WIDGET(self));
}

static gboolean store(GalvoMarker *self, GError **error)
{
  GalvoNotebook *notebook = galvo_console_get_notebook(self->console);
  GalvoAnnotation *draft = &self->draft;

  if (galvo_console_get_live(self->console) == NULL)
    return galvo_notebook_add(notebook, draft, error) != 0;

  gint64 draft_id = draft->id;
  draft->id =
      galvo_console_mark(self->console, draft->onset_s, draft->duration_s, draft->text, error);
  return draft->id != 0 &&
         (draft->channels == NULL || galvo_notebook_update(notebook, draft, error)) &&
         (galvo_notebook_find(notebook, draft_id) == NULL ||
          galvo_notebook_remove(notebook, draft_id, error));
}

static void finish(GalvoMarker *self)
{
  g_autofree char *typed = g_strstrip(g_strdup(gtk_editable_get_text(GTK_EDITABLE(self))));
  g_autoptr(GError) error = NULL;

  if (!self->open)
    return;
  self->open = FALSE;
  if (typed[0] != '\0') {
    g_free(self->draft.text);
    self->draft.text = g_steal_pointer(&typed);
  }
  if (!store(self, &error))
    galvo_window_show_error(self->window, error);
  close_entry(self);
}

/* Live, the moment was worth a key press and stays marked. */
static gboolean on_escape(GtkWidget *widget, GVariant *arguments, gpointer unused)
{
  GalvoMarker *self = GALVO_MARKER(widget);

  if (galvo_console_get_live(self->console) != NULL)
    finish(self);
  else
    close_entry(self);
  return GDK_EVENT_STOP;
}

static void on_idle(gpointer data)
{
  GALVO_MARKER(data)->idle_source = 0;
  finish(data);
}

static void on_typed(GalvoMarker *self)
{
  g_clear_handle_id(&self->idle_source, g_source_remove);
  if (self->open && galvo_console_get_live(self->console) != NULL &&
      gtk_entry_get_text_length(GTK_ENTRY(self)) == 0)
    self->idle_source = g_timeout_add_once(IDLE_S * 1000, on_idle, self);
}

static void begin(GalvoMarker *self, int scope)
{
  int channel = galvo_console_get_channel(self->console);
  g_autoptr(GError) error = NULL;
  GalvoSpan span = {0};

  finish(self);
  if (galvo_console_is_following(self->console) ||
      !galvo_console_get_selection(self->console, &span))
    span.onset_s = galvo_console_get_now_s(self->console);
  self->draft = (GalvoAnnotation){span.onset_s, span.duration_s, g_strdup(_("Marker"))};
  if (scope == FOR_CHOSEN_CHANNEL && channel >= 0)
    self->draft.channels = g_strdupv(
        (char *[]){galvo_console_get_derivation(self->console)->channels[channel].label, NULL});
  if (galvo_console_get_live(self->console) != NULL)
    self->draft.id =
        galvo_notebook_add(galvo_console_get_notebook(self->console), &self->draft, &error);
  if (error != NULL)
    galvo_window_show_error(self->window, error);

  self->open = TRUE;
  gtk_editable_set_text(GTK_EDITABLE(self), "");
  on_typed(self);
  gtk_widget_show(GTK_WIDGET(self));
  gtk_widget_grab_focus(GTK_WIDGET(self));
}

static const GalvoAction actions[] = {
    {"mark", N_("Add a Marker"), "m", GALVO_GROUP_READING, GALVO_NEEDS_TRACES, TRUE,
     G_CALLBACK(begin), FOR_ALL_CHANNELS},
    {"mark-channel", N_("Add a Marker to the Chosen Channel"), "M", GALVO_GROUP_READING,
     GALVO_NEEDS_TRACES, TRUE, G_CALLBACK(begin), FOR_CHOSEN_CHANNEL},
};

static void galvo_marker_class_init(GalvoMarkerClass *class)
{
  gtk_widget_class_add_binding(GTK_WIDGET_CLASS(class), GDK_KEY_Escape, 0, on_escape, NULL);
}

static void galvo_marker_init(GalvoMarker *self)
{
  g_object_set(self, "visible", FALSE, "placeholder-text", _("Type the marker’s text, then Enter"),
               "width-chars", 30, "max-length", MAX_TEXT_LENGTH, "margin-start", 12, NULL);
  galvo_set_accessible_name(GTK_WIDGET(self), _("Text of the marker"));
  g_signal_connect(self, "activate", G_CALLBACK(finish), NULL);
  g_signal_connect(self, "changed", G_CALLBACK(on_typed), NULL);
}

GtkWidget *galvo_marker_new(GalvoWindow *window)
{
  GalvoMarker *self = g_object_new(GALVO_TYPE_MARKER, NULL);

  self->window = window;
  self->console = galvo_window_get_console(window);
  g_signal_connect_object(self->console, "closing", G_CALLBACK(finish), self, G_CONNECT_SWAPPED);
  galvo_window_add_actions(window, actions, G_N_ELEMENTS(actions), self);
  return GTK_WIDGET(self);
}
