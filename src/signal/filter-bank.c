/* Channels are filtered in groups, one to each lane of a vector. A lane filters its input less its
 * first sample, from rest: that is the same as that sample having always been there, and it keeps
 * a large electrode offset out of the arithmetic. */
#include <math.h>

#include "signal/filter.h"

enum {
  RUN_SAMPLES = 512 /* a group's rows stay in the first-level cache between scan and filter */
};

typedef struct {
  GalvoLaneFilter filter; /* an origin of NAN waits for the next number */
  guint channels[GALVO_MAX_LANES];
  GalvoLanes dc_gain;
} Group;

struct GalvoFilterBank {
  const GalvoVectorUnit *unit;
  Group *groups;
  guint n_groups;
};

static void set_lane(Group *group, guint lane, const GalvoFilterDesign *design)
{
  for (guint i = 0; i < 2 * group->filter.n_stages; i++) {
    GalvoLaneStage *stage = &group->filter.stages[i / 2];
    GalvoBiquad section = i < design->n_sections ? design->sections[i] : (GalvoBiquad){.b0 = 1};

    stage->b0[i % 2][lane] = section.b0;
    stage->b1[i % 2][lane] = section.b1;
    stage->b2[i % 2][lane] = section.b2;
    stage->a1[i % 2][lane] = section.a1;
    stage->a2[i % 2][lane] = section.a2;
  }
  group->dc_gain[lane] = galvo_filter_gain_at(design, 0);
}

/* Lanes that are left over repeat the last channel. */
static void fill_group(Group *group, guint n_lanes, const GalvoFilterDesign *designs,
                       const guint *channels, guint n_channels)
{
  for (guint lane = 0; lane < n_lanes; lane++) {
    guint channel = channels[MIN(lane, n_channels - 1)];

    group->channels[lane] = channel;
    group->filter.n_stages = MAX(group->filter.n_stages, (designs[channel].n_sections + 1) / 2);
  }
  group->filter.stages = g_new0(GalvoLaneStage, group->filter.n_stages);
  for (guint lane = 0; lane < n_lanes; lane++)
    set_lane(group, lane, &designs[group->channels[lane]]);
}

GalvoFilterBank *galvo_filter_bank_new_with(const GalvoVectorUnit *unit,
                                            const GalvoFilterDesign *designs, guint n_channels)
{
  GalvoFilterBank *bank = g_new(GalvoFilterBank, 1);
  g_autofree guint *filtered = g_new(guint, n_channels);
  guint n_filtered = 0;

  for (guint channel = 0; channel < n_channels; channel++)
    if (designs[channel].n_sections > 0)
      filtered[n_filtered++] = channel;

  bank->unit = unit;
  bank->n_groups = (n_filtered + unit->n_lanes - 1) / unit->n_lanes;
  bank->groups = g_new0(Group, bank->n_groups);
  for (guint i = 0, done = 0; i < bank->n_groups; i++, done += unit->n_lanes)
    fill_group(&bank->groups[i], unit->n_lanes, designs, filtered + done, n_filtered - done);
  galvo_filter_bank_reset(bank);
  return bank;
}

GalvoFilterBank *galvo_filter_bank_new(const GalvoFilterDesign *designs, guint n_channels)
{
  return galvo_filter_bank_new_with(galvo_vector_get_best_unit(), designs, n_channels);
}

void galvo_filter_bank_free(GalvoFilterBank *bank)
{
  for (guint i = 0; i < bank->n_groups; i++)
    g_free(bank->groups[i].filter.stages);
  g_free(bank->groups);
  g_free(bank);
}

void galvo_filter_bank_reset(GalvoFilterBank *bank)
{
  for (guint i = 0; i < bank->n_groups; i++)
    for (guint lane = 0; lane < GALVO_MAX_LANES; lane++)
      bank->groups[i].filter.origin[lane] = NAN;
}

static void restart_lane(Group *group, guint lane, double origin)
{
  group->filter.origin[lane] = origin;
  group->filter.level[lane] = origin * group->dc_gain[lane];
  for (guint i = 0; i < group->filter.n_stages; i++) {
    GalvoLaneStage *stage = &group->filter.stages[i];

    stage->x1[lane] = stage->x2[lane] = stage->m1[lane] = stage->m2[lane] = 0;
    stage->y1[lane] = stage->y2[lane] = 0;
  }
}

/* Starts or stops the lane as its sample @first asks, and returns where before @end that is next
 * needed. */
static gsize follow_gaps(Group *group, guint lane, const double *row, gsize first, gsize end)
{
  gboolean running = isfinite(row[first]) != 0;

  if (!running)
    group->filter.origin[lane] = NAN;
  else if (isnan(group->filter.origin[lane]))
    restart_lane(group, lane, row[first]);
  while (first < end && (isfinite(row[first]) != 0) == running)
    first++;
  return first;
}

static void run_group(const GalvoVectorUnit *unit, Group *group, double *const *rows, gsize first,
                      gsize end)
{
  gsize next_change[GALVO_MAX_LANES];

  for (guint lane = 0; lane < unit->n_lanes; lane++) {
    gboolean whole = isfinite(unit->sum(rows[lane] + first, end - first));

    if (whole && isnan(group->filter.origin[lane]))
      restart_lane(group, lane, rows[lane][first]);
    next_change[lane] = whole ? end : first;
  }
  while (first < end) {
    gsize stop = end;

    for (guint lane = 0; lane < unit->n_lanes; lane++) {
      if (next_change[lane] == first)
        next_change[lane] = follow_gaps(group, lane, rows[lane], first, end);
      stop = MIN(stop, next_change[lane]);
    }
    unit->filter(&group->filter, rows, first, stop);
    first = stop;
  }
}

void galvo_filter_bank_run(GalvoFilterBank *bank, double *const *rows, gsize count)
{
  for (guint i = 0; i < bank->n_groups; i++) {
    Group *group = &bank->groups[i];
    double *lanes[GALVO_MAX_LANES];

    for (guint lane = 0; lane < bank->unit->n_lanes; lane++)
      lanes[lane] = rows[group->channels[lane]];
    for (gsize first = 0; first < count; first += RUN_SAMPLES)
      run_group(bank->unit, group, lanes, first, MIN(count, first + RUN_SAMPLES));
  }
}
