/* Electrode impedance: a small alternating current through one electrode against all others, and
 * the voltage that it makes at that frequency. */
#pragma once

#include "acquire/acquisition.h"
#include "base/progress.h"
#include "montage/montage.h"

#define GALVO_IMPEDANCE_KIND "impedance" /* of a stored result */
#define GALVO_IMPEDANCE_DEFAULT_LIMIT_OHMS 5000.0

/* The limit that the clinic has set in the Electrodes panel. */
double galvo_impedance_get_limit_ohms(void);

enum {
  GALVO_IMPEDANCE_N_LAMPS = 10
};

typedef struct {
  char name[GALVO_NAME_SIZE];
  double ohms; /* NAN if it was not measured; INFINITY if the input was at its limit */
} GalvoImpedance;

typedef struct {
  gboolean simulated;
  double frequency_hz;
  GArray *electrodes; /* of GalvoImpedance */
  GalvoImpedance ground;
} GalvoImpedances;

GalvoImpedances *galvo_impedances_new(void);
void galvo_impedances_free(GalvoImpedances *impedances);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoImpedances, galvo_impedances_free)

/* The electrode or the ground of this name; else NULL. */
const GalvoImpedance *galvo_impedances_find(const GalvoImpedances *impedances, const char *name);

/* Enters @reading, in place of an earlier one of the same name. */
void galvo_impedances_put(GalvoImpedances *impedances, const GalvoImpedance *reading);

char *galvo_impedances_to_json(const GalvoImpedances *impedances);
GalvoImpedances *galvo_impedances_from_json(const char *json, GError **error);

/* Whether no electrode that was measured is high or shorted. */
gboolean galvo_impedances_are_good(const GalvoImpedances *impedances, double limit_ohms);

/* A sentence: "All 37 electrodes are within 5 kΩ", or which are not. */
char *galvo_impedances_describe(const GalvoImpedances *impedances, double limit_ohms);

typedef enum {
  GALVO_IMPEDANCE_UNKNOWN,
  GALVO_IMPEDANCE_GOOD,
  GALVO_IMPEDANCE_HIGH,      /* above the limit */
  GALVO_IMPEDANCE_VERY_HIGH, /* above twice the limit */
  GALVO_IMPEDANCE_SHORTED,   /* under 100 Ω, which suggests a bridge of gel */
} GalvoImpedanceGrade;

GalvoImpedanceGrade galvo_impedance_grade(double ohms, double limit_ohms);

/* The least value that lights @lamp; 0 for the first, which says that the meter is on. */
double galvo_impedance_lamp_ohms(guint lamp);
guint galvo_impedance_count_lamps(double ohms);

/* "4.7 kΩ" */
char *galvo_impedance_show(double ohms);

/* Hears of each reading as it is made, on the measuring thread. Make it the first member of a
 * struct of your own. */
typedef struct GalvoImpedanceListener GalvoImpedanceListener;

struct GalvoImpedanceListener {
  void (*measured)(GalvoImpedanceListener *self, const GalvoImpedance *reading);
};

/* Measures the electrodes in @names ("GND" is the ground) or, where that is NULL, all of them.
 * It blocks. @listener may be NULL. */
GalvoImpedances *galvo_check_impedance(GalvoAcquisition *acquisition, const char *const *names,
                                       GalvoImpedanceListener *listener, GalvoProgress *progress,
                                       GError **error);
