#include "app/montage/control.h"

#include <glib/gi18n.h>

struct _GalvoMontageControl {
  GObject parent_instance;

  GalvoWindow *window;
  GalvoConsole *console;
  GalvoMontageDesk *desk;
  GStrv slots;
  gboolean publishing;
};

G_DEFINE_FINAL_TYPE(GalvoMontageControl, galvo_montage_control, G_TYPE_OBJECT)

static guint changed_signal, library_changed_signal;

GalvoWindow *galvo_montage_control_get_window(GalvoMontageControl *self)
{
  return self->window;
}

GalvoStore *galvo_montage_control_get_store(GalvoMontageControl *self)
{
  return galvo_console_get_store(self->console);
}

GalvoMontageDesk *galvo_montage_control_get_desk(GalvoMontageControl *self)
{
  return self->desk;
}

GalvoEditor *galvo_montage_control_get_editor(GalvoMontageControl *self)
{
  return self->desk != NULL ? galvo_montage_desk_get_editor(self->desk) : NULL;
}

void galvo_montage_control_publish(GalvoMontageControl *self)
{
  const GalvoEditor *editor = galvo_montage_control_get_editor(self);

  if (editor != NULL) {
    self->publishing = TRUE;
    galvo_console_set_montage(self->console, galvo_editor_get_montage(editor));
    galvo_console_choose_channel(self->console, galvo_editor_get_channel(editor));
    self->publishing = FALSE;
  }
  g_signal_emit(self, changed_signal, 0);
}

static void read_slots(GalvoMontageControl *self)
{
  g_autoptr(GError) error = NULL;

  g_strfreev(self->slots);
  self->slots = galvo_store_list_slots(galvo_montage_control_get_store(self), &error);
  if (self->slots == NULL) {
    galvo_window_show_error(self->window, error);
    self->slots = galvo_store_list_slots(NULL, NULL);
  }
}

void galvo_montage_control_publish_library(GalvoMontageControl *self)
{
  read_slots(self);
  g_signal_emit(self, library_changed_signal, 0);
  galvo_montage_control_publish(self);
}

const char *galvo_montage_control_get_slot(GalvoMontageControl *self, guint slot)
{
  g_return_val_if_fail(slot < GALVO_SLOT_COUNT, NULL);
  return self->slots[slot];
}

int galvo_montage_control_find_slot(GalvoMontageControl *self, const char *name)
{
  for (int slot = 0; slot < GALVO_SLOT_COUNT; slot++)
    if (g_str_equal(self->slots[slot], name))
      return slot;
  return -1;
}

const char *galvo_slot_get_key(guint slot)
{
  static const char *const keys[GALVO_SLOT_COUNT] = {"1", "2", "3", "4", "5", "6",
                                                     "7", "8", "9", "0", "−"};

  g_return_val_if_fail(slot < GALVO_SLOT_COUNT, NULL);
  return keys[slot];
}

void galvo_montage_control_select(GalvoMontageControl *self, const char *name)
{
  g_autoptr(GError) error = NULL;

  if (self->desk == NULL)
    return;
  if (galvo_montage_desk_select(self->desk, name, &error))
    galvo_montage_control_publish(self);
  else
    galvo_window_show_error(self->window, error);
}

void galvo_montage_control_fill_slot(GalvoMontageControl *self, guint slot, const char *name)
{
  g_autoptr(GError) error = NULL;

  if (!galvo_store_fill_slot(galvo_montage_control_get_store(self), slot, name, &error)) {
    galvo_window_show_error(self->window, error);
    return;
  }
  galvo_window_say(self->window, _("Key %s now shows “%s” in place of “%s”"),
                   galvo_slot_get_key(slot), name, self->slots[slot]);
  galvo_montage_control_publish_library(self);
}

static void on_opened(GalvoMontageControl *self)
{
  GalvoRecording *recording = galvo_console_get_recording(self->console);

  g_clear_pointer(&self->desk, galvo_montage_desk_free);
  if (recording != NULL)
    self->desk = galvo_montage_desk_new(galvo_montage_control_get_store(self),
                                        galvo_recording_get_inputs(recording),
                                        galvo_console_get_view(self->console)->montage);
  galvo_montage_control_publish(self);
}

/* While a recording opens, others may change the view before the new desk is there. */
static GalvoEditor *get_editor_to_update(GalvoMontageControl *self)
{
  GalvoRecording *recording = galvo_console_get_recording(self->console);
  GalvoEditor *editor = galvo_montage_control_get_editor(self);

  if (self->publishing || editor == NULL || recording == NULL ||
      galvo_editor_get_inputs(editor) != galvo_recording_get_inputs(recording))
    return NULL;
  return editor;
}

static void on_selection_changed(GalvoMontageControl *self)
{
  GalvoEditor *editor = get_editor_to_update(self);
  int channel = galvo_console_get_channel(self->console);

  if (editor == NULL || channel == galvo_editor_get_channel(editor))
    return;
  galvo_editor_choose(editor, channel);
  g_signal_emit(self, changed_signal, 0);
}

static void on_view_changed(GalvoMontageControl *self)
{
  if (get_editor_to_update(self) == NULL)
    return;
  galvo_montage_desk_adopt(self->desk, galvo_console_get_view(self->console)->montage);
  on_selection_changed(self);
  g_signal_emit(self, changed_signal, 0);
}

static void finalize(GObject *object)
{
  GalvoMontageControl *self = GALVO_MONTAGE_CONTROL(object);

  galvo_montage_desk_free(self->desk);
  g_strfreev(self->slots);
  g_object_unref(self->console);
  G_OBJECT_CLASS(galvo_montage_control_parent_class)->finalize(object);
}

static void galvo_montage_control_class_init(GalvoMontageControlClass *class)
{
  G_OBJECT_CLASS(class)->finalize = finalize;
  changed_signal = g_signal_new("changed", GALVO_TYPE_MONTAGE_CONTROL, G_SIGNAL_RUN_LAST, 0, NULL,
                                NULL, NULL, G_TYPE_NONE, 0);
  library_changed_signal = g_signal_new("library-changed", GALVO_TYPE_MONTAGE_CONTROL,
                                        G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void galvo_montage_control_init(GalvoMontageControl *self G_GNUC_UNUSED) {}

GalvoMontageControl *galvo_montage_control_attach(GalvoWindow *window)
{
  GalvoMontageControl *self = g_object_new(GALVO_TYPE_MONTAGE_CONTROL, NULL);

  self->window = window;
  self->console = g_object_ref(galvo_window_get_console(window));
  g_object_set_data_full(G_OBJECT(window), "montage-control", self, g_object_unref);
  read_slots(self);
  g_signal_connect_object(self->console, "opened", G_CALLBACK(on_opened), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(self->console, "view-changed", G_CALLBACK(on_view_changed), self,
                          G_CONNECT_SWAPPED);
  g_signal_connect_object(self->console, "selection-changed", G_CALLBACK(on_selection_changed),
                          self, G_CONNECT_SWAPPED);
  return self;
}
