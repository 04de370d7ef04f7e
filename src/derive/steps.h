/* The steps of the master controls. */
#pragma once

#include "derive/view.h"

typedef enum {
  GALVO_CONTROL_SENSITIVITY,
  GALVO_CONTROL_LFF,
  GALVO_CONTROL_HFF,
  GALVO_CONTROL_NOTCH,
  GALVO_CONTROL_SPEED,
  GALVO_CONTROL_PAGE,
} GalvoControl;

/* In rising order; "off" is 0, and for the high-frequency filter it comes last. */
const double *galvo_control_list_steps(GalvoControl control, gsize *n_steps);

double galvo_controls_get(const GalvoControls *controls, GalvoControl control);

/* Choosing a paper speed ends "seconds a page". */
void galvo_controls_set(GalvoControls *controls, GalvoControl control, double value);

/* Moves to the next step above (@direction > 0) or below the present value, which need not be a
 * step itself. The notch goes round; the others stop at their ends. */
void galvo_controls_step(GalvoControls *controls, GalvoControl control, int direction);

/* "7 µV/mm", "LFF 1 Hz (0.16 s)", "Notch off". */
char *galvo_control_describe(GalvoControl control, double value);

/* How far an arrow key scrolls: a round tenth of the page. */
double galvo_controls_get_scroll_step_s(double page_s);
