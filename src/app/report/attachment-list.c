#include "app/report/attachment-list.h"

#include <glib/gi18n.h>

#include "app/dialogs.h"
#include "session/report.h"

struct _GalvoAttachmentList {
  GtkBox parent_instance;
  GalvoWindow *window;
  GalvoReport *report;
};

G_DEFINE_FINAL_TYPE(GalvoAttachmentList, galvo_attachment_list, GTK_TYPE_BOX)

static guint changed_signal;

/* Of the attachment whose row holds @control. */
static guint find_index(GalvoAttachmentList *self, GtkWidget *control)
{
  GtkWidget *row = gtk_widget_get_first_child(GTK_WIDGET(self));
  guint index = 0;

  for (; !gtk_widget_is_ancestor(control, row); row = gtk_widget_get_next_sibling(row))
    index++;
  return index;
}

static GalvoAttachment *find_attachment(GalvoAttachmentList *self, GtkWidget *control)
{
  return &g_array_index(self->report->attachments, GalvoAttachment, find_index(self, control));
}

static void go_to(GalvoAttachmentList *self, GtkWidget *button)
{
  const GalvoAttachment *attachment = find_attachment(self, button);
  GalvoConsole *console = galvo_window_get_console(self->window);
  g_autoptr(GError) error = NULL;
  g_autoptr(GalvoView) view = galvo_view_from_json(attachment->view_json, &error);

  if (view == NULL) {
    galvo_window_show_error(self->window, error);
    return;
  }
  galvo_console_set_view(console, view);
  galvo_console_move_to(console, attachment->span.onset_s);
}

static void remove_attachment(GalvoAttachmentList *self, GtkWidget *button)
{
  g_array_remove_index(self->report->attachments, find_index(self, button));
  galvo_attachment_list_show(self, self->window, self->report);
  g_signal_emit(self, changed_signal, 0);
}

static void set_caption(GalvoAttachmentList *self, GtkWidget *entry)
{
  GalvoAttachment *attachment = find_attachment(self, entry);

  g_free(attachment->caption);
  attachment->caption = g_strdup(gtk_editable_get_text(GTK_EDITABLE(entry)));
  g_signal_emit(self, changed_signal, 0);
}

static GtkWidget *new_row(GalvoAttachmentList *self, const GalvoAttachment *attachment, guint index)
{
  gboolean draft = !galvo_report_is_signed(self->report);
  g_autofree char *description = galvo_attachment_describe(attachment);
  g_autofree char *title = g_strdup_printf(_("Figure %u. %s"), index + 1, description);
  GtkWidget *row = gtk_grid_new();
  GtkWidget *show =
      g_object_new(GTK_TYPE_BUTTON, "label", title, "has-frame", FALSE, "halign", GTK_ALIGN_START,
                   "hexpand", TRUE, "tooltip-text", _("Show it as it was attached"), NULL);
  GtkWidget *remove = g_object_new(GTK_TYPE_BUTTON, "icon-name", "edit-delete-symbolic",
                                   "has-frame", FALSE, "visible", draft, NULL);
  GtkWidget *caption = g_object_new(GTK_TYPE_ENTRY, "text", attachment->caption, "placeholder-text",
                                    _("Caption"), "max-length", 300, "editable", draft, "visible",
                                    draft || *attachment->caption != '\0', NULL);

  gtk_widget_set_sensitive(show, attachment->kind == GALVO_ATTACHMENT_TRACES);
  gtk_widget_add_css_class(show, "report-tool");
  gtk_widget_add_css_class(remove, "report-tool");
  galvo_set_accessible_name(remove, _("Remove the figure"));
  galvo_set_accessible_name(caption, _("Caption"));
  g_signal_connect_swapped(show, "clicked", G_CALLBACK(go_to), self);
  g_signal_connect_swapped(remove, "clicked", G_CALLBACK(remove_attachment), self);
  g_signal_connect_swapped(caption, "changed", G_CALLBACK(set_caption), self);
  gtk_grid_attach(GTK_GRID(row), show, 0, 0, 1, 1);
  gtk_grid_attach(GTK_GRID(row), remove, 1, 0, 1, 1);
  gtk_grid_attach(GTK_GRID(row), caption, 0, 1, 2, 1);
  return row;
}

void galvo_attachment_list_show(GalvoAttachmentList *self, GalvoWindow *window, GalvoReport *report)
{
  GtkWidget *row = NULL;

  while ((row = gtk_widget_get_first_child(GTK_WIDGET(self))) != NULL)
    gtk_box_remove(GTK_BOX(self), row);
  self->window = window;
  self->report = report;
  for (guint i = 0; report != NULL && i < report->attachments->len; i++)
    gtk_box_append(GTK_BOX(self),
                   new_row(self, &g_array_index(report->attachments, GalvoAttachment, i), i));
}

static void galvo_attachment_list_class_init(GalvoAttachmentListClass *class)
{
  changed_signal = g_signal_new("changed", GALVO_TYPE_ATTACHMENT_LIST, G_SIGNAL_RUN_LAST, 0, NULL,
                                NULL, NULL, G_TYPE_NONE, 0);
}

static void galvo_attachment_list_init(GalvoAttachmentList *self)
{
  gtk_orientable_set_orientation(GTK_ORIENTABLE(self), GTK_ORIENTATION_VERTICAL);
  gtk_box_set_spacing(GTK_BOX(self), 6);
}
