/* The head of paper/head.h as a widget. The arrow keys move a cursor over the electrodes, and
 * Enter, Space or a click activates one. The caption spells out the electrode under the
 * pointer or the cursor, and screen readers get every mark's description.
 * Its height follows its width, and it follows the dark style.
 *
 * Signals:
 *   activated (guint input)
 *   cursor-moved
 */
#pragma once

#include <gtk/gtk.h>

#include "paper/head.h"

#define GALVO_TYPE_HEAD_MAP galvo_head_map_get_type()
G_DECLARE_FINAL_TYPE(GalvoHeadMap, galvo_head_map, GALVO, HEAD_MAP, GtkWidget)

/* Starts a plain head, unless @inputs are those that it has. NULL empties the map. */
void galvo_head_map_set_inputs(GalvoHeadMap *self, GalvoInputs *inputs);

/* The head, on which to set marks, chains or a field; NULL without inputs. The map draws itself
 * again soon after each call. */
GalvoHead *galvo_head_map_edit(GalvoHeadMap *self);

/* The input under the cursor, or -1. */
int galvo_head_map_get_cursor(GalvoHeadMap *self);
void galvo_head_map_set_cursor(GalvoHeadMap *self, int input);
