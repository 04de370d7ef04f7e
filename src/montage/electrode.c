/* The sites are computed from the rules of the 10-05 system on a sphere, where 5% is 9°. */
#include "montage/electrode.h"

#include <math.h>

#define STEP_DEG 9.0
#define RING_DEG 72.0 /* Fpz, T7 and Oz lie this far from Cz */

enum {
  RING_COLUMN = 8, /* columns count half steps from the midline: 1h, 1, 3h, 3, ... */
  LAST_COLUMN = 10,
  FIRST_FULL_ROW = 3,
  LAST_FULL_ROW = 17,
  LAST_ROW = 20,
};

/* From the nasion to the inion. Some rows change their name over the temporal lobe. */
static const struct {
  const char *inner, *outer;
} rows[LAST_ROW + 1] = {
    {"N", NULL},  {"NFp", NULL},  {"Fp", NULL}, {"AFp", "AFp"}, {"AF", "AF"}, {"AFF", "AFF"},
    {"F", "F"},   {"FFC", "FFT"}, {"FC", "FT"}, {"FCC", "FTT"}, {"C", "T"},   {"CCP", "TTP"},
    {"CP", "TP"}, {"CPP", "TPP"}, {"P", "P"},   {"PPO", "PPO"}, {"PO", "PO"}, {"POO", "POO"},
    {"O", NULL},  {"OI", NULL},   {"I", NULL},
};

static const struct {
  const char *left, *right;
  double polar_deg, azimuth_deg;
  gboolean on_scalp;
} other_pairs[] = {
    {"A1", "A2", 108, 90, FALSE},
    {"M1", "M2", 106, 114, FALSE},
    {"T1", "T2", 96, 64, TRUE},
    {"Cb1", "Cb2", 98, 154, TRUE},
};

static const char *const old_names[][2] = {{"T3", "T7"}, {"T4", "T8"}, {"T5", "P7"}, {"T6", "P8"}};

GalvoPosition galvo_position_from_angles(double polar_deg, double azimuth_deg)
{
  double polar = polar_deg * G_PI / 180, azimuth = azimuth_deg * G_PI / 180;

  return (GalvoPosition){sin(polar) * sin(azimuth), sin(polar) * cos(azimuth), cos(polar)};
}

static double dot(GalvoPosition a, GalvoPosition b)
{
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

double galvo_position_angle_deg(GalvoPosition a, GalvoPosition b)
{
  double cosine = dot(a, b) / sqrt(dot(a, a) * dot(b, b));

  return acos(CLAMP(cosine, -1, 1)) * 180 / G_PI;
}

GalvoSide galvo_position_side(GalvoPosition position)
{
  if (fabs(position.x) < 0.01)
    return GALVO_SIDE_MIDLINE;
  return position.x < 0 ? GALVO_SIDE_LEFT : GALVO_SIDE_RIGHT;
}

/* The point @fraction of the way from @middle to @end, on the circle through them and the mirror
 * image of @end. */
static GalvoPosition along_row(GalvoPosition middle, GalvoPosition end, double fraction)
{
  double depth = hypot(end.y - middle.y, end.z - middle.z);
  double radius = (end.x * end.x + depth * depth) / (2 * depth);
  double angle = fraction * atan2(end.x, radius - depth);
  double drop = radius * (1 - cos(angle)) / depth;

  return (GalvoPosition){radius * sin(angle), middle.y + drop * (end.y - middle.y),
                         middle.z + drop * (end.z - middle.z)};
}

/* On the right half of the head. */
static GalvoPosition locate(int row, int column)
{
  double from_cz_deg = (LAST_ROW / 2.0 - row) * STEP_DEG;

  if (row < FIRST_FULL_ROW || row > LAST_FULL_ROW)
    return galvo_position_from_angles(
        fabs(from_cz_deg), row < FIRST_FULL_ROW ? column * STEP_DEG : 180 - column * STEP_DEG);
  if (column >= RING_COLUMN)
    return galvo_position_from_angles(column * STEP_DEG, row * STEP_DEG);
  return along_row(galvo_position_from_angles(from_cz_deg, 0),
                   galvo_position_from_angles(RING_DEG, row * STEP_DEG),
                   (double)column / RING_COLUMN);
}

static void add_site(GHashTable *sites, const char *name, GalvoPosition position, gboolean on_scalp)
{
  GalvoElectrode *site = g_new(GalvoElectrode, 1);

  *site = (GalvoElectrode){g_intern_string(name), position, on_scalp};
  g_hash_table_insert(sites, g_ascii_strdown(name, -1), site);
}

static void add_pair(GHashTable *sites, const char *left, const char *right, GalvoPosition position,
                     gboolean on_scalp)
{
  add_site(sites, right, position, on_scalp);
  position.x = -position.x;
  add_site(sites, left, position, on_scalp);
}

static void add_row(GHashTable *sites, int row)
{
  g_autofree char *midline = g_strconcat(rows[row].inner, "z", NULL);
  GalvoPosition middle = locate(row, 0);

  middle.x = 0;
  add_site(sites, midline, middle, TRUE);
  for (int column = 1; column <= (rows[row].outer != NULL ? LAST_COLUMN : 2); column++) {
    const char *letters = column >= RING_COLUMN - 1 ? rows[row].outer : rows[row].inner;
    const char *half = column % 2 == 1 ? "h" : "";
    int number = column + column % 2;
    g_autofree char *left = g_strdup_printf("%s%d%s", letters, number - 1, half);
    g_autofree char *right = g_strdup_printf("%s%d%s", letters, number, half);

    add_pair(sites, left, right, locate(row, column), TRUE);
  }
}

static GHashTable *get_sites(void)
{
  static GHashTable *all;

  if (g_once_init_enter(&all)) {
    GHashTable *sites = g_hash_table_new(g_str_hash, g_str_equal);

    for (int row = 0; row <= LAST_ROW; row++)
      add_row(sites, row);
    for (gsize i = 0; i < G_N_ELEMENTS(other_pairs); i++)
      add_pair(sites, other_pairs[i].left, other_pairs[i].right,
               galvo_position_from_angles(other_pairs[i].polar_deg, other_pairs[i].azimuth_deg),
               other_pairs[i].on_scalp);
    g_once_init_leave(&all, sites);
  }
  return all;
}

const GalvoElectrode *galvo_electrode_find(const char *name)
{
  for (gsize i = 0; i < G_N_ELEMENTS(old_names); i++)
    if (g_ascii_strcasecmp(name, old_names[i][0]) == 0)
      name = old_names[i][1];

  g_autofree char *key = g_ascii_strdown(name, -1);
  return g_hash_table_lookup(get_sites(), key);
}

const char *galvo_electrode_spell(const char *name)
{
  for (gsize i = 0; i < G_N_ELEMENTS(old_names); i++)
    if (g_ascii_strcasecmp(name, old_names[i][0]) == 0)
      return old_names[i][0];

  const GalvoElectrode *site = galvo_electrode_find(name);
  return site != NULL ? site->name : NULL;
}
