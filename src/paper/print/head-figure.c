#include "paper/print/head-figure.h"

/* The head is drawn in units about the size of a screen's pixels. */
#define UNITS_PER_MM 4.5

typedef struct {
  GalvoFigure figure;
  GalvoHead *head;
  double width_mm;
} HeadFigure;

/* A head keeps its layout as it is drawn, and a preview may draw while a PDF is being written. */
static GMutex drawing;

static void draw_head(const GalvoFigure *figure, cairo_t *cr, double width_mm, double height_mm)
{
  const HeadFigure *self = (const HeadFigure *)figure;

  cairo_translate(cr, (width_mm - self->width_mm) / 2, 0);
  cairo_scale(cr, 1 / UNITS_PER_MM, 1 / UNITS_PER_MM);
  g_mutex_lock(&drawing);
  galvo_head_draw(self->head, cr, self->width_mm * UNITS_PER_MM, height_mm * UNITS_PER_MM, FALSE);
  g_mutex_unlock(&drawing);
}

static void free_head(GalvoFigure *figure)
{
  galvo_head_free(((HeadFigure *)figure)->head);
  g_free(figure);
}

void galvo_flow_add_head(GalvoFlow *flow, GalvoHead *head, double width_mm, const char *caption)
{
  HeadFigure *figure = g_new(HeadFigure, 1);

  *figure = (HeadFigure){{draw_head, free_head}, head, width_mm};
  galvo_flow_add_figure(flow, &figure->figure,
                        galvo_head_get_height(head, width_mm * UNITS_PER_MM) / UNITS_PER_MM,
                        caption);
}
