#include <glib/gi18n.h>
#include <math.h>

#include "base/number.h"
#include "paper/scenery.h"

/* In font sizes. */
static const double LAMP_ROOM = 1.2;
static const double RIGHT_MARGIN = 0.7;
static const double LONGEST_LABEL = 11;

/* What sets a channel apart from the master controls: "×4 0.3 s 30 Hz". */
static char *describe_controls(const GalvoChannel *channel, gboolean bad)
{
  GString *text = g_string_new(bad ? _("bad") : "");

  if (channel->multiplier != 1) {
    g_autofree char *factor = galvo_number_show(channel->multiplier, 2);
    g_string_append_printf(text, " ×%s", factor);
  }
  if (channel->time_constant_s > 0) {
    g_autofree char *seconds = galvo_number_show(channel->time_constant_s, 2);
    g_string_append_printf(text, " %s s", seconds);
  }
  if (channel->muscle_filter)
    g_string_append(text, " 30 Hz");
  return g_strchug(g_string_free(text, FALSE));
}

double galvo_scenery_measure_labels(cairo_t *cr, const GalvoDerivation *derivation,
                                    double font_size)
{
  GalvoTextStyle style = {.size = font_size, .max_width = LONGEST_LABEL * font_size};
  double widest = font_size * 4.6;
  gsize longest = 0;

  for (guint i = 0; i < derivation->n_channels; i++)
    longest = MAX(longest, strlen(derivation->channels[i].label));
  for (guint i = 0; i < derivation->n_channels; i++) {
    /* Of many labels, the short ones cannot be the widest and need no layout. */
    if (strlen(derivation->channels[i].label) + 3 >= longest)
      widest = MAX(widest, galvo_ink_text_width(cr, derivation->channels[i].label, style));
  }
  return ceil(widest + (LAMP_ROOM + RIGHT_MARGIN) * font_size);
}

static void draw_dot(cairo_t *cr, double x, double y, double radius)
{
  cairo_arc(cr, x, y, radius, 0, 2 * G_PI);
  cairo_fill(cr);
}

static void draw_label(cairo_t *cr, const GalvoScene *scene, const GalvoLane *lane, double width,
                       double size)
{
  const GalvoChannel *channel = &lane->derived->channel;
  g_autofree char *controls = describe_controls(channel, lane->bad);
  gboolean two_lines = controls[0] != '\0' && lane->bottom - lane->top >= size * 1.9;
  double right = -RIGHT_MARGIN * scene->font_size;
  double y = lane->baseline - (two_lines ? size * 0.4 : 0);
  GalvoTextStyle style = {size, FALSE, 1, 0.5, width + right - LAMP_ROOM * scene->font_size + 1};

  galvo_ink_set(cr, galvo_lane_get_colour(lane, scene->palette));
  double text_width = galvo_ink_text(cr, right, y, lane->derived->label, style);
  if (lane->derived->problem != NULL || lane->bad) {
    cairo_rectangle(cr, right - text_width, y, text_width, scene->line_width);
    cairo_fill(cr);
  }

  galvo_ink_set(cr, scene->palette->warning);
  if (channel->overrides != GALVO_OVERRIDE_NONE)
    draw_dot(cr, -width + scene->font_size * 0.6, lane->baseline, size * 0.3);
  if (channel->overrides & GALVO_OVERRIDE_GRID1)
    draw_dot(cr, right - text_width + size * 0.5, y - size * 0.7, size * 0.15);
  if (channel->overrides & GALVO_OVERRIDE_GRID2)
    draw_dot(cr, right - size * 0.5, y - size * 0.7, size * 0.15);

  galvo_ink_set(cr, scene->palette->dim_text);
  style.size = size * 0.75;
  if (two_lines)
    galvo_ink_text(cr, right, y + size * 0.95, controls, style);
  else if (controls[0] != '\0')
    galvo_ink_text(cr, right + scene->font_size * 0.1, y, "*",
                   (GalvoTextStyle){.size = size, .align_y = 0.5});
}

void galvo_scenery_draw_labels(cairo_t *cr, const GalvoScene *scene, double width)
{
  double free_from = -INFINITY;

  for (guint i = 0; i < scene->lanes->n_lanes; i++) {
    const GalvoLane *lane = &scene->lanes->lanes[i];
    double size =
        CLAMP((lane->bottom - lane->top) * 0.9, scene->font_size * 0.75, scene->font_size);

    if (lane->baseline < free_from)
      continue;
    draw_label(cr, scene, lane, width, size);
    free_from = lane->baseline + size * 1.1;
  }
}
