/* All that the Measure panel shows: asked for on the main thread, and worked out on another. */
#pragma once

#include "app/console.h"
#include "paper/field-map.h"

typedef enum {
  GALVO_SCOPE_PAGE, /* nothing is selected */
  GALVO_SCOPE_CURSOR,
  GALVO_SCOPE_SPAN,
} GalvoScope;

/* A map of a band's power has that GalvoBand for its kind. */
enum {
  GALVO_MAP_VOLTAGE = -1
};

typedef struct {
  GalvoRecording *recording;
  GalvoView *view;
  GalvoDerivation *derivation;
  guint channel;
  GalvoScope scope;
  GalvoSpan span;  /* what is selected or, but for a span, the page */
  double cursor_s; /* with GALVO_SCOPE_CURSOR */
  int map_kind;

  GalvoMeasurement *over_span;
  double cursor_value;
  double map_time_s;  /* of a voltage map */
  GArray *points;     /* of GalvoFieldPoint */
  GalvoFieldMap *map; /* NULL if the points make none */
} GalvoReading;

/* What @console asks for now; NULL if it has no channel. */
GalvoReading *galvo_reading_new(GalvoConsole *console, int map_kind);
void galvo_reading_free(GalvoReading *reading);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoReading, galvo_reading_free)

gboolean galvo_reading_work_out(GalvoReading *reading, GCancellable *cancellable, GError **error);

const GalvoDerivedChannel *galvo_reading_get_channel(const GalvoReading *reading);

/* "µV", or the unit of a signal that is no voltage. */
const char *galvo_reading_get_unit(const GalvoReading *reading);

/* @time_s as the clock showed it, or else from the start, to the millisecond. */
char *galvo_reading_show_time(const GalvoReading *reading, double time_s);

/* A number with about three digits and its unit; a dash for none. */
char *galvo_reading_show_quantity(double value, const char *unit);
