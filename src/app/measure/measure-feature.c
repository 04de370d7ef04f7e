/* Keeps the Measure panel in step with the console. One reading is worked out at a time, on a
 * worker, and none while the panel is hidden. */
#include <glib/gi18n.h>

#include "app/measure/measure-panel.h"
#include "app/window.h"

enum {
  TICKS_PER_READING = 4
};

#define GALVO_TYPE_MEASURER galvo_measurer_get_type()
G_DECLARE_FINAL_TYPE(GalvoMeasurer, galvo_measurer, GALVO, MEASURER, GObject)

struct _GalvoMeasurer {
  GObject parent;

  GalvoWindow *window;
  GalvoMeasurePanel *panel; /* which owns this; NULL once it is gone */
  GSimpleAction *map_kind;
  GCancellable *at_work; /* NULL while idle */
  gboolean stale;
  guint n_ticks;
};

G_DEFINE_FINAL_TYPE(GalvoMeasurer, galvo_measurer, G_TYPE_OBJECT)

static void refresh(GalvoMeasurer *self);

static int get_map_kind(GalvoMeasurer *self)
{
  g_autoptr(GVariant) state = g_action_get_state(G_ACTION(self->map_kind));

  return g_variant_get_int32(state);
}

static void work_out(GTask *task, gpointer source, gpointer data, GCancellable *cancellable)
{
  g_autoptr(GalvoReading) reading = data;
  GError *error = NULL;

  if (galvo_reading_work_out(reading, cancellable, &error))
    g_task_return_pointer(task, g_steal_pointer(&reading), (GDestroyNotify)galvo_reading_free);
  else
    g_task_return_error(task, error);
}

static void on_worked_out(GObject *source, GAsyncResult *result, gpointer data)
{
  GalvoMeasurer *self = GALVO_MEASURER(source);
  g_autoptr(GError) error = NULL;
  g_autoptr(GalvoReading) reading = g_task_propagate_pointer(G_TASK(result), &error);

  g_clear_object(&self->at_work);
  if (self->panel != NULL && !g_error_matches(error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    galvo_measure_panel_show(self->panel, g_steal_pointer(&reading),
                             error != NULL ? error->message : NULL);
  if (self->stale)
    refresh(self);
}

/* During a drag, each reading is shown though the next is already due, so the figures move. */
static void refresh(GalvoMeasurer *self)
{
  self->stale = TRUE;
  if (self->panel == NULL || !gtk_widget_get_mapped(GTK_WIDGET(self->panel)) ||
      self->at_work != NULL)
    return;

  GalvoReading *reading =
      galvo_reading_new(galvo_window_get_console(self->window), get_map_kind(self));

  self->stale = FALSE;
  if (reading == NULL) {
    galvo_measure_panel_show(self->panel, NULL, _("There is no channel to measure."));
    return;
  }
  self->at_work = g_cancellable_new();

  g_autoptr(GTask) task = g_task_new(self, self->at_work, on_worked_out, NULL);

  g_task_set_task_data(task, reading, NULL);
  g_task_run_in_thread(task, work_out);
}

/* Another patient's figures must not linger, even for a moment. */
static void start_over(GalvoMeasurer *self)
{
  g_cancellable_cancel(self->at_work);
  if (self->panel != NULL)
    galvo_measure_panel_show(self->panel, NULL, "");
  refresh(self);
}

static void on_tick(GalvoMeasurer *self, GalvoConsole *console)
{
  if (galvo_console_is_following(console) && ++self->n_ticks % TICKS_PER_READING == 0)
    refresh(self);
}

static void on_panel_destroyed(GalvoMeasurer *self)
{
  self->panel = NULL;
  g_cancellable_cancel(self->at_work);
}

static void toggle_panel(GalvoMeasurer *self)
{
  galvo_window_toggle_panel(self->window, "measure");
}

static void show_next_map(GalvoMeasurer *self)
{
  int next = get_map_kind(self) + 1;

  if (!gtk_widget_get_mapped(GTK_WIDGET(self->panel)))
    galvo_window_show_panel(self->window, "measure");
  else
    g_simple_action_set_state(self->map_kind,
                              g_variant_new_int32(next < GALVO_N_BANDS ? next : GALVO_MAP_VOLTAGE));
}

static void finalize(GObject *object)
{
  g_object_unref(GALVO_MEASURER(object)->map_kind);
  G_OBJECT_CLASS(galvo_measurer_parent_class)->finalize(object);
}

static void galvo_measurer_class_init(GalvoMeasurerClass *class)
{
  G_OBJECT_CLASS(class)->finalize = finalize;
}

static void galvo_measurer_init(GalvoMeasurer *self)
{
  self->map_kind = g_simple_action_new_stateful("map", G_VARIANT_TYPE_INT32,
                                                g_variant_new_int32(GALVO_MAP_VOLTAGE));
}

static void follow(GalvoMeasurer *self, gpointer sender, const char *signal, GCallback handler)
{
  g_signal_connect_object(sender, signal, handler, self, G_CONNECT_SWAPPED | G_CONNECT_AFTER);
}

static void attach(GalvoWindow *window)
{
  static const GalvoAction actions[] = {
      {"measure", N_("Measure"), "d", GALVO_GROUP_READING, GALVO_NEEDS_TRACES, TRUE,
       G_CALLBACK(toggle_panel)},
      {"next-map", N_("Next map: voltage, delta, theta, alpha, beta"), "w", GALVO_GROUP_READING,
       GALVO_NEEDS_TRACES, FALSE, G_CALLBACK(show_next_map)},
  };
  GalvoMeasurer *self = g_object_new(GALVO_TYPE_MEASURER, NULL);
  GalvoConsole *console = galvo_window_get_console(window);
  g_autoptr(GSimpleActionGroup) group = g_simple_action_group_new();

  self->window = window;
  self->panel = g_object_new(GALVO_TYPE_MEASURE_PANEL, NULL);
  g_object_set_data_full(G_OBJECT(self->panel), "measurer", self, g_object_unref);
  g_action_map_add_action(G_ACTION_MAP(group), G_ACTION(self->map_kind));
  gtk_widget_insert_action_group(GTK_WIDGET(self->panel), "measure", G_ACTION_GROUP(group));

  follow(self, console, "opened", G_CALLBACK(start_over));
  follow(self, console, "view-changed", G_CALLBACK(refresh));
  follow(self, console, "selection-changed", G_CALLBACK(refresh));
  follow(self, console, "moved", G_CALLBACK(refresh));
  follow(self, console, "tick", G_CALLBACK(on_tick));
  follow(self, self->map_kind, "notify::state", G_CALLBACK(refresh));
  follow(self, self->panel, "map", G_CALLBACK(refresh));
  follow(self, self->panel, "destroy", G_CALLBACK(on_panel_destroyed));
  galvo_window_add_panel(window, "measure", _("Measure"), GTK_WIDGET(self->panel));
  galvo_window_add_actions(window, actions, G_N_ELEMENTS(actions), self);
}

const GalvoFeature galvo_feature_measure = {45, attach};
