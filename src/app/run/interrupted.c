#include "app/run/interrupted.h"

#include <glib/gi18n.h>

#include "base/number.h"

typedef struct {
  GalvoWindow *window;
  GtkWidget *bar;
  gint64 session_id;
} Offer;

static void withdraw(Offer *offer)
{
  gtk_box_remove(GTK_BOX(gtk_widget_get_parent(offer->bar)), offer->bar);
}

static void accept(Offer *offer)
{
  GalvoWindow *window = offer->window;
  gint64 session_id = offer->session_id;

  withdraw(offer);
  galvo_window_open_session(window, session_id);
}

static void add_button(Offer *offer, const char *label, GCallback clicked)
{
  GtkWidget *button = gtk_button_new_with_mnemonic(label);

  gtk_widget_set_valign(button, GTK_ALIGN_CENTER);
  g_signal_connect_swapped(button, "clicked", clicked, offer);
  gtk_box_append(GTK_BOX(offer->bar), button);
}

static void offer_session(GalvoWindow *window, const GalvoSession *session)
{
  g_autofree char *start =
      session->start != NULL ? g_date_time_format(session->start, "%F %H:%M") : g_strdup("");
  g_autofree char *length = galvo_number_show_duration(session->duration_s);
  g_autofree char *text = g_strdup_printf(
      _("The session of %s was interrupted. Its recording (%s) has been recovered."), start,
      length);
  Offer *offer = g_new(Offer, 1);

  *offer = (Offer){window,
                   g_object_new(GTK_TYPE_BOX, "spacing", 10, "css-classes",
                                (const char *[]){"notice", "caution", NULL}, NULL),
                   session->id};
  g_object_set_data_full(G_OBJECT(offer->bar), "offer", offer, g_free);
  gtk_box_append(GTK_BOX(offer->bar), g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0F,
                                                   "hexpand", TRUE, "wrap", TRUE, NULL));
  add_button(offer, _("_Open It"), G_CALLBACK(accept));
  add_button(offer, _("_Later"), G_CALLBACK(withdraw));
  galvo_window_place(window, GALVO_PLACE_NOTICES, offer->bar);
}

void galvo_offer_interrupted_sessions(GalvoWindow *window)
{
  GalvoStore *store = galvo_console_get_store(galvo_window_get_console(window));
  g_autoptr(GPtrArray) sessions =
      store != NULL ? galvo_session_list_recoverable(store, NULL) : NULL;

  for (guint i = 0; sessions != NULL && i < sessions->len; i++) {
    gint64 id = ((const GalvoSession *)sessions->pdata[i])->id;
    g_autoptr(GError) error = NULL;

    if (!galvo_session_recover(store, id, &error)) {
      galvo_window_set_notice(window, "recovery", GALVO_SEVERITY_WARNING, error->message);
      continue;
    }

    g_autoptr(GalvoSession) recovered = galvo_store_get_session(store, id, NULL);
    if (recovered != NULL)
      offer_session(window, recovered);
  }
}
