/* The scale along one side of a plot, and its round ticks. */
#pragma once

#include <glib.h>

typedef enum {
  GALVO_AXIS_LINEAR,
  GALVO_AXIS_LOG,
  GALVO_AXIS_DURATION, /* seconds, ticked and written as 12:30 or 3:00:00 */
  GALVO_AXIS_CLOCK,    /* seconds from a midnight, written as the time of day */
} GalvoAxisScale;

typedef struct {
  double from, to; /* at the left or bottom, and at the other end; @from > @to draws negative up */
  GalvoAxisScale scale;
  const char *title; /* with its unit: "Time (ms)"; may be NULL */
  gboolean bare;     /* no numbers, for all but the last of a stack of plots */
} GalvoAxis;

/* Widens the axis to hold every number of @values. {0} holds zero; start from NAN for neither. */
void galvo_axis_include(GalvoAxis *axis, const double *values, gsize count);

/* Moves both ends outward to round numbers, and apart if they are equal or NAN. */
void galvo_axis_round(GalvoAxis *axis);

/* How far along the axis @value lies: 0 at @from and 1 at @to. */
double galvo_axis_locate(const GalvoAxis *axis, double value);

typedef struct {
  double value;
  char text[24];
} GalvoTick;

/* An array of GalvoTick at round values: about @wanted of them at most. */
GArray *galvo_axis_list_ticks(const GalvoAxis *axis, double wanted);
