/* Keeps the montage desk and the console in step. The chooser, the editor and the library page all
 * act through it.
 *
 * Signals:
 *   changed          the montage in force, the chosen channel or the keypad
 *   library-changed  the library or the slots
 */
#pragma once

#include "app/window.h"
#include "session/montage-desk.h"

#define GALVO_TYPE_MONTAGE_CONTROL galvo_montage_control_get_type()
G_DECLARE_FINAL_TYPE(GalvoMontageControl, galvo_montage_control, GALVO, MONTAGE_CONTROL, GObject)

/* It belongs to @window. */
GalvoMontageControl *galvo_montage_control_attach(GalvoWindow *window);

GalvoWindow *galvo_montage_control_get_window(GalvoMontageControl *self);
GalvoStore *galvo_montage_control_get_store(GalvoMontageControl *self);

/* Both are NULL while nothing is open. Publish after changing either. */
GalvoMontageDesk *galvo_montage_control_get_desk(GalvoMontageControl *self);
GalvoEditor *galvo_montage_control_get_editor(GalvoMontageControl *self);
void galvo_montage_control_publish(GalvoMontageControl *self);

/* Publishes, after a change to the library or the slots. */
void galvo_montage_control_publish_library(GalvoMontageControl *self);

/* The name of the montage in a slot, the first slot of a montage (or -1), and a slot's key. */
const char *galvo_montage_control_get_slot(GalvoMontageControl *self, guint slot);
int galvo_montage_control_find_slot(GalvoMontageControl *self, const char *name);
const char *galvo_slot_get_key(guint slot);

/* Each shows its own errors. */
void galvo_montage_control_select(GalvoMontageControl *self, const char *name);
void galvo_montage_control_fill_slot(GalvoMontageControl *self, guint slot, const char *name);
