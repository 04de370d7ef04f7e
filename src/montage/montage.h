/* A montage: an ordered list of channels, each Grid 1 minus Grid 2. It names electrodes and so
 * fits any recording; derivation.h binds it to one. */
#pragma once

#include "montage/inputs.h"

enum {
  GALVO_NAME_SIZE = 96
};

typedef enum {
  GALVO_GRID_GROUND, /* zero, so that the other grid shows as it was recorded */
  GALVO_GRID_ELECTRODE,
  GALVO_GRID_LINKED_EARS,
  GALVO_GRID_AVERAGE,
  GALVO_GRID_NEIGHBOURS, /* the Laplacian: the electrodes around the other grid */
} GalvoGridKind;

typedef struct {
  GalvoGridKind kind;
  char electrode[GALVO_NAME_SIZE];
} GalvoGrid;

/* Which parts of a channel differ from the stored montage. */
typedef enum {
  GALVO_OVERRIDE_NONE = 0,
  GALVO_OVERRIDE_GRID1 = 1 << 0,
  GALVO_OVERRIDE_GRID2 = 1 << 1,
  GALVO_OVERRIDE_TIME_CONSTANT = 1 << 2,
  GALVO_OVERRIDE_MULTIPLIER = 1 << 3,
  GALVO_OVERRIDE_MUSCLE_FILTER = 1 << 4,
} GalvoOverrides;

typedef struct {
  GalvoGrid grid1, grid2;
  double multiplier;      /* of the master's µV/mm: 2 draws the trace half as tall */
  double time_constant_s; /* 0 follows the master */
  gboolean muscle_filter;
  gboolean space_after; /* the last channel of a chain */
  GalvoOverrides overrides;
} GalvoChannel;

typedef struct {
  char *name;
  GArray *channels;       /* of GalvoChannel */
  GStrv average_left_out; /* electrodes keyed out of the average group; never NULL */
} GalvoMontage;

GalvoMontage *galvo_montage_new(const char *name);
GalvoMontage *galvo_montage_copy(const GalvoMontage *montage);
gboolean galvo_montage_equal(const GalvoMontage *a, const GalvoMontage *b);
void galvo_montage_free(GalvoMontage *montage);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GalvoMontage, galvo_montage_free)

/* The text of a montage file, which the database holds too. Errors name @origin and the line. */
GalvoMontage *galvo_montage_parse(const char *text, const char *origin, GError **error);
char *galvo_montage_to_text(const GalvoMontage *montage);

/* The montages that come with Galvo, the first eleven in the order of their slots. */
GPtrArray *galvo_montage_list_built_in(void);

/* Every input as it was recorded. */
GalvoMontage *galvo_montage_as_recorded(const GalvoInputs *inputs);

/* What a reader wants first: the double banana and the ECG where the electrodes allow it, else
 * the recording's own signals. */
GalvoMontage *galvo_montage_default(const GalvoInputs *inputs);

/* The argument of --montage: a built-in name, a montage file, or "Fp1-F7,O1-AVG,ECG". */
GalvoMontage *galvo_montage_from_argument(const char *argument, const GalvoInputs *inputs,
                                          GError **error);
