#include "app/report/report-text.h"

#include "app/dialogs.h"

GtkTextView *galvo_report_text_new(const char *name)
{
  GtkWidget *view = g_object_new(GTK_TYPE_TEXT_VIEW, "wrap-mode", GTK_WRAP_WORD_CHAR, "accepts-tab",
                                 FALSE, "top-margin", 6, "bottom-margin", 6, "left-margin", 8,
                                 "right-margin", 8, "height-request", 54, NULL);

  gtk_widget_add_css_class(view, "report-text");
  galvo_set_accessible_name(view, name);
  return GTK_TEXT_VIEW(view);
}

char *galvo_report_text_get(GtkTextView *view)
{
  char *text = NULL;

  g_object_get(gtk_text_view_get_buffer(view), "text", &text, NULL);
  return text;
}

void galvo_report_text_set(GtkTextView *view, const char *text)
{
  GtkTextBuffer *buffer = gtk_text_view_get_buffer(view);

  gtk_text_buffer_begin_irreversible_action(buffer);
  gtk_text_buffer_set_text(buffer, text, -1);
  gtk_text_buffer_end_irreversible_action(buffer);
}
