#include "montage/derivation.h"

#include <glib/gi18n.h>
#include <math.h>

#define MAX_NEIGHBOUR_DEG 60.0

typedef struct {
  const GalvoInputs *inputs;
  const gboolean *is_bad;
  const GalvoDerivation *derivation;
  const char *average_reference;
  /* Of the channel that is being made. */
  GArray *terms;
  double average_weight;
} Binder;

/* What one grid's terms were measured against, or why it has none. */
typedef struct {
  const char *reference; /* NULL for ground */
  char *problem;
} Potential;

static void add_term(Binder *binder, guint input, double weight)
{
  for (guint i = 0; i < binder->terms->len; i++) {
    GalvoTerm *term = &g_array_index(binder->terms, GalvoTerm, i);
    if (term->input == input) {
      term->weight += weight;
      return;
    }
  }
  g_array_append_val(binder->terms, ((GalvoTerm){input, weight}));
}

static gboolean can_average(const Binder *binder, guint index)
{
  const GalvoInput *input = galvo_inputs_get(binder->inputs, index);

  return input->kind == GALVO_INPUT_SCALP && input->is_voltage && !binder->is_bad[index];
}

static const GalvoElectrode *site_of(const GalvoGrid *grid)
{
  return grid->kind == GALVO_GRID_ELECTRODE ? galvo_electrode_find(grid->electrode) : NULL;
}

/* The name under which @site is the reference of some input, or NULL. */
static const char *find_as_reference(const GalvoInputs *inputs, const GalvoElectrode *site)
{
  for (guint i = 0; site != NULL && i < galvo_inputs_count(inputs); i++) {
    const GalvoInput *input = galvo_inputs_get(inputs, i);
    if (input->reference == site->name && input->kind != GALVO_INPUT_BIPOLAR)
      return site->name;
  }
  return NULL;
}

static gboolean is_in_a_pair(const GalvoInputs *inputs, const GalvoElectrode *site)
{
  for (guint i = 0; site != NULL && i < galvo_inputs_count(inputs); i++) {
    const GalvoInput *input = galvo_inputs_get(inputs, i);
    if (input->site == site || input->reference == site->name)
      return TRUE;
  }
  return FALSE;
}

static Potential add_electrode(Binder *binder, const GalvoGrid *grid, double weight)
{
  int index = galvo_grid_find_input(grid, binder->inputs);

  if (index >= 0) {
    add_term(binder, (guint)index, weight);
    return (Potential){galvo_inputs_get(binder->inputs, (guint)index)->reference, NULL};
  }

  /* The electrode that the others were measured against is zero. */
  const char *reference = find_as_reference(binder->inputs, site_of(grid));
  if (reference != NULL)
    return (Potential){reference, NULL};
  if (is_in_a_pair(binder->inputs, site_of(grid)))
    return (Potential){
        NULL, g_strdup_printf(_("%s was recorded only in bipolar channels"), grid->electrode)};
  return (Potential){NULL, g_strdup_printf(_("%s is not in this recording"), grid->electrode)};
}

static Potential add_ears(Binder *binder, const GalvoInput *other, double weight)
{
  const char *linked = g_intern_static_string(GALVO_REFERENCE_LINKED_EARS);
  const GalvoGrid a1 = galvo_grid_from_name("A1"), a2 = galvo_grid_from_name("A2");

  if (other != NULL && other->reference == linked &&
      (galvo_grid_find_input(&a1, binder->inputs) < 0 ||
       galvo_grid_find_input(&a2, binder->inputs) < 0))
    return (Potential){linked, NULL};

  Potential left = add_electrode(binder, &a1, weight / 2);
  if (left.problem != NULL)
    return left;
  Potential right = add_electrode(binder, &a2, weight / 2);
  if (right.problem == NULL && right.reference != left.reference)
    right.problem = g_strdup(_("The ears were recorded against different references"));
  return right;
}

typedef struct {
  guint input;
  double angle_deg;
} Neighbour;

static int compare_neighbours(const void *a, const void *b)
{
  double difference = ((const Neighbour *)a)->angle_deg - ((const Neighbour *)b)->angle_deg;

  return (difference > 0) - (difference < 0);
}

/* Hjorth's source derivation: the four nearest electrodes, weighted by inverse distance. Ties count
 * too, which keeps left and right alike; at the edge of the cap a distant fourth does not. */
static Potential add_neighbours(Binder *binder, const GalvoInput *centre, double weight)
{
  g_autoptr(GArray) near = g_array_new(FALSE, FALSE, sizeof(Neighbour));

  if (centre == NULL || !centre->placed)
    return (Potential){NULL, g_strdup(_("A Laplacian needs an electrode whose position is known"))};
  for (guint i = 0; i < galvo_inputs_count(binder->inputs); i++) {
    const GalvoInput *input = galvo_inputs_get(binder->inputs, i);
    if (!can_average(binder, i) || !input->placed || input->reference != centre->reference)
      continue;
    Neighbour neighbour = {i, galvo_position_angle_deg(centre->position, input->position)};
    if (neighbour.angle_deg > 0.1 && neighbour.angle_deg <= MAX_NEIGHBOUR_DEG)
      g_array_append_val(near, neighbour);
  }
  if (near->len < 2)
    return (Potential){NULL, g_strdup_printf(_("%s has too few neighbours"), centre->name)};

  g_array_sort(near, compare_neighbours);
  const Neighbour *sorted = &g_array_index(near, Neighbour, 0);
  double reach_deg = MIN(1.01 * sorted[MIN(3, near->len - 1)].angle_deg,
                         1.25 * sorted[MIN(2, near->len - 1)].angle_deg);
  double total = 0;
  guint count = 0;

  for (; count < near->len && sorted[count].angle_deg <= reach_deg; count++)
    total += 1 / sorted[count].angle_deg;
  for (guint i = 0; i < count; i++)
    add_term(binder, sorted[i].input, weight / sorted[i].angle_deg / total);
  return (Potential){centre->reference, NULL};
}

static const GalvoInput *input_of(const GalvoGrid *grid, const GalvoInputs *inputs)
{
  int index = galvo_grid_find_input(grid, inputs);

  return index >= 0 ? galvo_inputs_get(inputs, (guint)index) : NULL;
}

static Potential add_grid(Binder *binder, const GalvoGrid *grid, const GalvoGrid *other,
                          double weight)
{
  switch (grid->kind) {
  case GALVO_GRID_ELECTRODE:
    return add_electrode(binder, grid, weight);
  case GALVO_GRID_LINKED_EARS:
    return add_ears(binder, input_of(other, binder->inputs), weight);
  case GALVO_GRID_NEIGHBOURS:
    return add_neighbours(binder, input_of(other, binder->inputs), weight);
  case GALVO_GRID_AVERAGE:
    if (binder->derivation->n_average_inputs == 0)
      return (Potential){NULL, g_strdup(_("The average group has no electrodes"))};
    binder->average_weight += weight;
    return (Potential){binder->average_reference, NULL};
  case GALVO_GRID_GROUND:
  default:
    return (Potential){0};
  }
}

/* A site that a search along the recorded signals has reached, and by which signal. */
typedef struct {
  const char *node;
  guint previous;
  GalvoTerm term;
} Step;

/* Each signal is the difference between its site and its reference, so the signals along a path
 * from one site to another add up to their difference. This serves files that are bipolar, or have
 * several references. The shortest path wins, and then signals that run the same way. */
static gboolean add_path(Binder *binder, const GalvoElectrode *from, const GalvoElectrode *to)
{
  g_autoptr(GArray) steps = g_array_new(FALSE, FALSE, sizeof(Step));
  g_autoptr(GHashTable) reached = g_hash_table_new(NULL, NULL);
  guint n_inputs = galvo_inputs_count(binder->inputs);

  if (!is_in_a_pair(binder->inputs, from) || !is_in_a_pair(binder->inputs, to) || from == to)
    return FALSE;
  g_array_append_val(steps, ((Step){.node = from->name}));
  g_hash_table_add(reached, (char *)from->name);

  for (guint at = 0; at < steps->len; at++) {
    const char *node = g_array_index(steps, Step, at).node;

    if (node == to->name) {
      g_array_set_size(binder->terms, 0);
      for (; at != 0; at = g_array_index(steps, Step, at).previous)
        g_array_prepend_val(binder->terms, g_array_index(steps, Step, at).term);
      return TRUE;
    }
    for (guint edge = 0; edge < 2 * n_inputs; edge++) {
      const GalvoInput *input = galvo_inputs_get(binder->inputs, edge % n_inputs);
      gboolean forward = edge < n_inputs;

      if (input->site == NULL || !input->is_voltage ||
          (forward ? input->site->name : input->reference) != node)
        continue;
      Step step = {
          forward ? input->reference : input->site->name, at, {edge % n_inputs, forward ? 1 : -1}};
      if (g_hash_table_add(reached, (char *)step.node))
        g_array_append_val(steps, step);
    }
  }
  return FALSE;
}

static const GalvoInput *find_no_voltage(const Binder *binder)
{
  for (guint i = 0; i < binder->terms->len; i++) {
    const GalvoInput *input =
        galvo_inputs_get(binder->inputs, g_array_index(binder->terms, GalvoTerm, i).input);
    if (!input->is_voltage)
      return input;
  }
  return NULL;
}

/* Fills the binder's terms, or returns why it cannot. */
static char *bind_channel(Binder *binder, const GalvoChannel *channel)
{
  const GalvoGrid *grid1 = &channel->grid1, *grid2 = &channel->grid2;
  Potential one = add_grid(binder, grid1, grid2, 1), two = add_grid(binder, grid2, grid1, -1);
  g_autofree char *problem1 = one.problem;
  g_autofree char *problem2 = two.problem;
  gboolean subtracts = grid1->kind != GALVO_GRID_GROUND && grid2->kind != GALVO_GRID_GROUND;
  gboolean mixed = subtracts && one.reference != two.reference;
  const GalvoInput *no_voltage = find_no_voltage(binder);

  if (subtracts && no_voltage != NULL)
    return g_strdup_printf(_("%s is not recorded as a voltage"), no_voltage->name);
  if (problem1 == NULL && problem2 == NULL && !mixed)
    return NULL;
  if (add_path(binder, site_of(grid1), site_of(grid2)))
    return NULL;
  if (problem1 != NULL || problem2 != NULL)
    return g_strdup(problem1 != NULL ? problem1 : problem2);
  return g_strdup_printf(_("%s and %s were recorded against different references"),
                         galvo_grid_get_name(grid1), galvo_grid_get_name(grid2));
}

/* A mastoid that stands in for an ear is called by its own name. */
static const char *show_grid(const GalvoGrid *grid, const GalvoInputs *inputs)
{
  const GalvoInput *input = input_of(grid, inputs);

  if (input != NULL && input->kind == GALVO_INPUT_EAR)
    return input->name;
  if (grid->kind == GALVO_GRID_LINKED_EARS) {
    const GalvoGrid left = galvo_grid_from_name("A1"), right = galvo_grid_from_name("A2");
    if (*show_grid(&left, inputs) == 'M' && *show_grid(&right, inputs) == 'M')
      return "M1+M2";
  }
  return galvo_grid_get_name(grid);
}

static GalvoSide side_of_site(const GalvoElectrode *site)
{
  return site != NULL ? galvo_position_side(site->position) : GALVO_SIDE_NONE;
}

/* An ear as Grid 2 is a reference, and does not move a channel to its side. */
static GalvoSide find_side(const GalvoChannel *channel, const GalvoInput *input)
{
  const GalvoElectrode *first = channel->grid1.is_site ? site_of(&channel->grid1) : NULL;
  const GalvoElectrode *second = channel->grid2.is_site ? site_of(&channel->grid2) : NULL;

  if (input != NULL && input->kind == GALVO_INPUT_BIPOLAR) {
    first = input->site;
    second = galvo_electrode_find(input->reference);
  }

  GalvoSide one =
      input != NULL && input->placed ? galvo_position_side(input->position) : side_of_site(first);
  GalvoSide two = second != NULL && second->on_scalp ? side_of_site(second) : GALVO_SIDE_NONE;
  if (one == GALVO_SIDE_NONE || two == GALVO_SIDE_NONE || two == GALVO_SIDE_MIDLINE || one == two)
    return one;
  return one == GALVO_SIDE_MIDLINE ? two : GALVO_SIDE_MIDLINE;
}

static GalvoDerivedChannel derive(Binder *binder, const GalvoChannel *channel)
{
  g_autoptr(GArray) terms = g_array_new(FALSE, FALSE, sizeof(GalvoTerm));
  const GalvoInput *input = input_of(&channel->grid1, binder->inputs);
  const char *name1 = show_grid(&channel->grid1, binder->inputs);
  const char *name2 = show_grid(&channel->grid2, binder->inputs);
  GalvoDerivedChannel derived = {
      .channel = *channel,
      .label = channel->grid2.kind == GALVO_GRID_GROUND ? g_strdup(name1)
                                                        : g_strconcat(name1, "-", name2, NULL),
      .side = find_side(channel, input),
      .kind = input != NULL ? input->kind : GALVO_INPUT_SCALP,
  };

  binder->terms = terms;
  binder->average_weight = 0;
  derived.problem = bind_channel(binder, channel);
  derived.is_voltage = find_no_voltage(binder) == NULL;
  if (derived.problem == NULL) {
    derived.n_terms = terms->len;
    derived.terms = g_array_steal(terms, NULL);
    derived.average_weight = binder->average_weight;
  }
  return derived;
}

static void mark(gboolean *marks, const GalvoInputs *inputs, const char *const *names)
{
  for (; names != NULL && *names != NULL; names++) {
    int index = galvo_inputs_find(inputs, *names);
    if (index >= 0)
      marks[index] = TRUE;
  }
}

/* The reference that most scalp electrodes have. */
static const char *choose_average_reference(const Binder *binder)
{
  g_autoptr(GHashTable) counts = g_hash_table_new(NULL, NULL);
  const char *best = NULL;
  guint most = 0;

  for (guint i = 0; i < galvo_inputs_count(binder->inputs); i++) {
    const char *reference = galvo_inputs_get(binder->inputs, i)->reference;
    guint count = GPOINTER_TO_UINT(g_hash_table_lookup(counts, reference)) + can_average(binder, i);

    g_hash_table_insert(counts, (char *)reference, GUINT_TO_POINTER(count));
    if (count > most) {
      most = count;
      best = reference;
    }
  }
  return best;
}

GalvoDerivation *galvo_derivation_new(const GalvoMontage *montage, const GalvoInputs *inputs,
                                      const char *const *bad_inputs)
{
  GalvoDerivation *self = g_atomic_rc_box_new0(GalvoDerivation);
  guint n_inputs = galvo_inputs_count(inputs);
  g_autofree gboolean *is_bad = g_new0(gboolean, n_inputs);
  g_autofree gboolean *is_left_out = g_new0(gboolean, n_inputs);
  Binder binder = {.inputs = inputs, .is_bad = is_bad, .derivation = self};

  mark(is_bad, inputs, bad_inputs);
  mark(is_left_out, inputs, (const char *const *)montage->average_left_out);
  binder.average_reference = choose_average_reference(&binder);
  self->average_inputs = g_new(guint, n_inputs);
  for (guint i = 0; i < n_inputs; i++)
    if (can_average(&binder, i) && !is_left_out[i] &&
        galvo_inputs_get(inputs, i)->reference == binder.average_reference)
      self->average_inputs[self->n_average_inputs++] = i;

  self->n_channels = montage->channels->len;
  self->channels = g_new(GalvoDerivedChannel, self->n_channels);
  for (guint i = 0; i < self->n_channels; i++)
    self->channels[i] = derive(&binder, galvo_montage_channel(montage, i));
  return self;
}

GalvoDerivation *galvo_derivation_ref(GalvoDerivation *derivation)
{
  return g_atomic_rc_box_acquire(derivation);
}

static void clear_derivation(GalvoDerivation *self)
{
  for (guint i = 0; i < self->n_channels; i++) {
    g_free(self->channels[i].label);
    g_free(self->channels[i].problem);
    g_free(self->channels[i].terms);
  }
  g_free(self->channels);
  g_free(self->average_inputs);
}

void galvo_derivation_unref(GalvoDerivation *derivation)
{
  g_atomic_rc_box_release_full(derivation, (GDestroyNotify)clear_derivation);
}
