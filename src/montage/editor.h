/* The montage keypad. Every change is an override, laid over the stored montage until it is cleared
 * or the result is saved, and every change can be undone. */
#pragma once

#include "montage/montage.h"

/* What the next electrode key does. */
typedef enum {
  GALVO_KEYPAD_LOCKED, /* nothing */
  GALVO_KEYPAD_GRID1,
  GALVO_KEYPAD_GRID2,
  GALVO_KEYPAD_AVERAGE, /* leaves the average group, or returns to it */
} GalvoKeypad;

typedef struct GalvoEditor GalvoEditor;

/* Starts at @shown, which is @stored with overrides, or at @stored if that is NULL. Copies both. */
GalvoEditor *galvo_editor_new(const GalvoMontage *stored, const GalvoMontage *shown,
                              GalvoInputs *inputs);
void galvo_editor_free(GalvoEditor *editor);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoEditor, galvo_editor_free)

GalvoInputs *galvo_editor_get_inputs(const GalvoEditor *editor);

/* The montage in force, with each channel's overrides marked. Valid until the next change. */
const GalvoMontage *galvo_editor_get_montage(const GalvoEditor *editor);

/* Whether it differs from the stored one in any way. */
gboolean galvo_editor_is_changed(const GalvoEditor *editor);

GalvoKeypad galvo_editor_get_keypad(const GalvoEditor *editor);

/* The chosen channel, or -1. Choosing one opens its Grid 1 to the keypad. */
int galvo_editor_get_channel(const GalvoEditor *editor);
void galvo_editor_choose(GalvoEditor *editor, int channel);

/* Passes over Grid 1 of the chosen channel, so that the next key is its Grid 2. */
void galvo_editor_skip_grid1(GalvoEditor *editor);

/* Keys each of @grids in turn, as one step to undo. The error says why nothing changed. */
gboolean galvo_editor_key(GalvoEditor *editor, const GalvoGrid *grids, guint n_grids,
                          GError **error);

/* Ends the entry of a channel or of the average group. */
void galvo_editor_lock(GalvoEditor *editor);
void galvo_editor_reenter_average(GalvoEditor *editor);

/* Inserts @channels as a chain of their own after the chosen channel, or at the end. The last is
 * then chosen, and locked. */
gboolean galvo_editor_add_chain(GalvoEditor *editor, const GalvoChannel *channels, guint count,
                                GError **error);

/* Inserts an empty channel at the same place, and chooses it. */
gboolean galvo_editor_insert(GalvoEditor *editor, GError **error);

/* These act on the chosen channel, and do nothing without one. */
void galvo_editor_delete(GalvoEditor *editor);
void galvo_editor_move(GalvoEditor *editor, int step); /* -1 is up, 1 down */
void galvo_editor_toggle_space(GalvoEditor *editor);
void galvo_editor_set_multiplier(GalvoEditor *editor, double multiplier);
void galvo_editor_set_time_constant(GalvoEditor *editor, double time_constant_s);
void galvo_editor_set_muscle_filter(GalvoEditor *editor, gboolean on);

/* Sets Grid 2 of every EEG channel to linked ears or the average; the same @kind again undoes it.
 * The getter gives GALVO_GRID_GROUND while neither key is down. */
void galvo_editor_toggle_all(GalvoEditor *editor, GalvoGridKind kind);
GalvoGridKind galvo_editor_get_all(const GalvoEditor *editor);

/* Back to the stored montage. */
void galvo_editor_clear(GalvoEditor *editor);

gboolean galvo_editor_can_undo(const GalvoEditor *editor);
gboolean galvo_editor_can_redo(const GalvoEditor *editor);
void galvo_editor_undo(GalvoEditor *editor);
void galvo_editor_redo(GalvoEditor *editor);
