/* Electrodes that are typed at the keypad: by name in any letter case, by the start of a name, or
 * by input number. Spaces or dashes go between them. */
#pragma once

#include "montage/editor.h"

/* Acts on one typed line. Nothing changes if any part of it is wrong.
 *
 *   (empty)              Lock
 *   #12                  chooses channel 12
 *   Fp1   or   Fp1 F7    keys them
 *   -A1                  keys Grid 2 alone
 *   Fp1 F7 T7            adds a chain, as two electrodes also do while the keypad is locked
 *   F7-A1, F8-A2, ECG    adds these channels
 *
 * While the average group is open, all are keyed. */
gboolean galvo_editor_type(GalvoEditor *editor, const char *line, GError **error);

/* The names that begin with the last word of @line, which starts at @word. Shortest first. */
GStrv galvo_typing_complete(const GalvoInputs *inputs, const char *line, const char **word);
