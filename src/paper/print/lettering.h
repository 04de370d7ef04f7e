/* Wrapped plain text on a printed sheet, in millimetres. Lines break at the same places on every
 * surface, so a preview shows what the printer will. */
#pragma once

#include <pango/pangocairo.h>

typedef struct {
  double x_mm, y_mm, width_mm, height_mm;
} GalvoArea;

typedef enum {
  GALVO_FACE_TITLE,
  GALVO_FACE_HEADING,
  GALVO_FACE_BODY,
  GALVO_FACE_STRONG,
  GALVO_FACE_LABEL, /* the size of the body, in grey */
  GALVO_FACE_TABLE,
  GALVO_FACE_TABLE_HEAD,
  GALVO_FACE_SMALL,
  GALVO_FACE_STAMP,
} GalvoFace;

/* From one baseline to the next. */
double galvo_face_get_pitch_mm(GalvoFace face);

typedef struct {
  const char *text;
  GalvoFace face;
  double width_mm;
  PangoAlignment alignment; /* the same side whichever way the script runs */
  guint max_lines;          /* 0 is any number; otherwise more text ends in an ellipsis */
  gboolean prose;           /* a right-to-left script starts from the right */
} GalvoLettering;

guint galvo_lettering_count_lines(const GalvoLettering *lettering);
double galvo_lettering_measure_height_mm(const GalvoLettering *lettering);

/* Of the longest line. */
double galvo_lettering_measure_width_mm(const GalvoLettering *lettering);

/* Each draws from the top left corner of the text's column, and returns the height that it took. */
double galvo_lettering_draw(const GalvoLettering *lettering, cairo_t *cr, double x_mm, double y_mm);
double galvo_lettering_draw_lines(const GalvoLettering *lettering, cairo_t *cr, double x_mm,
                                  double y_mm, guint first_line, guint n_lines);

typedef enum {
  GALVO_RULE_FAINT,
  GALVO_RULE_FIRM,
} GalvoRule;

void galvo_rule_draw(GalvoRule rule, cairo_t *cr, double x_mm, double y_mm, double width_mm);
