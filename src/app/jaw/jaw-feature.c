/* The way to the Jaw EMG page, which is built when it is first wanted. */
#include <glib/gi18n.h>

#include "app/connect/connect.h"
#include "app/jaw/page.h"

#define PAGE "jaw"

static void show_page(GalvoWindow *window)
{
  if (g_object_get_data(G_OBJECT(window), PAGE) == NULL) {
    GtkWidget *page = galvo_jaw_page_new(window);

    g_object_set_data(G_OBJECT(window), PAGE, page);
    galvo_window_add_page(window, PAGE, page);
  }
  galvo_window_show_page(window, PAGE);
}

static void toggle_page(GalvoWindow *window)
{
  GalvoConsole *console = galvo_window_get_console(window);
  GtkWidget *page = g_object_get_data(G_OBJECT(window), PAGE);

  if (page != NULL && gtk_widget_get_visible(page))
    galvo_window_show_page(window, "traces");
  else if (galvo_console_get_recording(console) != NULL)
    show_page(window);
  else if (galvo_console_get_store(console) != NULL)
    galvo_connect_present(window, 0, GALVO_STUDY_JAW);
}

/* It waits until the window has finished opening, which ends on the traces. */
static gboolean show_for_jaw_study(GalvoWindow *window)
{
  const GalvoSession *session = galvo_console_get_session(galvo_window_get_console(window));

  if (session != NULL && session->study == GALVO_STUDY_JAW)
    show_page(window);
  return G_SOURCE_REMOVE;
}

static void on_opened(GalvoWindow *window)
{
  g_idle_add_full(G_PRIORITY_HIGH, G_SOURCE_FUNC(show_for_jaw_study), g_object_ref(window),
                  g_object_unref);
}

static void attach(GalvoWindow *window)
{
  static const GalvoAction action = {
      "jaw", N_("Jaw EMG"),          "<Control>j", GALVO_GROUP_STUDIES, GALVO_NEEDS_NOTHING,
      TRUE,  G_CALLBACK(toggle_page)};

  galvo_window_add_actions(window, &action, 1, window);
  galvo_window_describe_keys(window, GALVO_GROUP_STUDIES,
                             N_("Jaw EMG: electrodes, live view, results, large view"), "e|l|r|v");
  galvo_window_describe_keys(window, GALVO_GROUP_STUDIES,
                             N_("Jaw EMG: rest, clench, swallow, chew, rolls"), "1|2|3|4|5");
  galvo_window_describe_keys(window, GALVO_GROUP_STUDIES, N_("Jaw EMG: repeat or discard a test"),
                             "a|Delete");
  galvo_follow(galvo_window_get_console(window), "opened", G_CALLBACK(on_opened), window);
}

const GalvoFeature galvo_feature_jaw = {70, attach};
