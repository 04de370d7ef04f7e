#include "derive/steps.h"

#include <glib/gi18n.h>
#include <math.h>

#include "base/number.h"

static const double sensitivities[] = {1, 1.5, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 150, 200};
static const double lffs[] = {0, 0.03, 0.1, 0.16, 0.3, 0.53, 1, 1.6, 3, 5, 10};
static const double hffs[] = {15, 35, 70, 100, 0};
static const double notches[] = {0, 50, 60};
static const double speeds[] = {1.5, 3, 6, 10, 15, 30, 60, 120};
static const double pages[] = {1, 2, 5, 10, 15, 20, 30, 60, 120, 300};

static const struct {
  const double *steps;
  gsize n_steps;
  gsize offset;
} table[] = {
    [GALVO_CONTROL_SENSITIVITY] = {sensitivities, G_N_ELEMENTS(sensitivities),
                                   offsetof(GalvoControls, sensitivity_uv_per_mm)},
    [GALVO_CONTROL_LFF] = {lffs, G_N_ELEMENTS(lffs), offsetof(GalvoControls, lff_hz)},
    [GALVO_CONTROL_HFF] = {hffs, G_N_ELEMENTS(hffs), offsetof(GalvoControls, hff_hz)},
    [GALVO_CONTROL_NOTCH] = {notches, G_N_ELEMENTS(notches), offsetof(GalvoControls, notch_hz)},
    [GALVO_CONTROL_SPEED] = {speeds, G_N_ELEMENTS(speeds), offsetof(GalvoControls, speed_mm_per_s)},
    [GALVO_CONTROL_PAGE] = {pages, G_N_ELEMENTS(pages), offsetof(GalvoControls, page_s)},
};

const double *galvo_control_list_steps(GalvoControl control, gsize *n_steps)
{
  *n_steps = table[control].n_steps;
  return table[control].steps;
}

double galvo_controls_get(const GalvoControls *controls, GalvoControl control)
{
  return G_STRUCT_MEMBER(const double, controls, table[control].offset);
}

void galvo_controls_set(GalvoControls *controls, GalvoControl control, double value)
{
  G_STRUCT_MEMBER(double, controls, table[control].offset) = value;
  if (control == GALVO_CONTROL_SPEED)
    controls->page_s = 0;
}

static double rank(GalvoControl control, double value)
{
  return control == GALVO_CONTROL_HFF && value == 0 ? INFINITY : value;
}

void galvo_controls_step(GalvoControls *controls, GalvoControl control, int direction)
{
  double present = rank(control, galvo_controls_get(controls, control));
  gsize count = table[control].n_steps;

  for (gsize i = 0; i < count; i++) {
    double step = table[control].steps[direction > 0 ? i : count - 1 - i];
    if (direction > 0 ? rank(control, step) > present : rank(control, step) < present) {
      galvo_controls_set(controls, control, step);
      return;
    }
  }
  if (control == GALVO_CONTROL_NOTCH)
    controls->notch_hz = notches[direction > 0 ? 0 : count - 1];
}

static char *describe_lff(double corner_hz, const char *number)
{
  double time_constant_s = 1 / (2 * G_PI * corner_hz);
  int decimals = time_constant_s > 0.95 ? 1 : time_constant_s > 0.025 ? 2 : 3;
  g_autofree char *seconds = galvo_number_show(time_constant_s, decimals);

  /* Translators: the low-frequency filter, as a frequency and as a time constant. */
  return g_strdup_printf(_("LFF %s Hz (%s s)"), number, seconds);
}

char *galvo_control_describe(GalvoControl control, double value)
{
  g_autofree char *number = galvo_number_show(value, 3);

  switch (control) {
  case GALVO_CONTROL_SENSITIVITY:
    return g_strdup_printf(_("%s µV/mm"), number);
  case GALVO_CONTROL_LFF:
    return value > 0 ? describe_lff(value, number) : g_strdup(_("LFF off"));
  case GALVO_CONTROL_HFF:
    /* Translators: the high-frequency filter. */
    return value > 0 ? g_strdup_printf(_("HFF %s Hz"), number) : g_strdup(_("HFF off"));
  case GALVO_CONTROL_NOTCH:
    return value > 0 ? g_strdup_printf(_("Notch %s Hz"), number) : g_strdup(_("Notch off"));
  case GALVO_CONTROL_SPEED:
    return g_strdup_printf(_("%s mm/s"), number);
  case GALVO_CONTROL_PAGE:
    return g_strdup_printf(_("%s s a page"), number);
  }
  g_return_val_if_reached(NULL);
}

double galvo_controls_get_scroll_step_s(double page_s)
{
  return pow(10, floor(log10(page_s / 4)));
}
