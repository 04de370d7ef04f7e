#include "montage/editor.h"

#include <glib/gi18n.h>

#include "base/error.h"

enum {
  MAX_UNDO_STEPS = 200
};

typedef struct {
  GalvoChannel channel;
  int origin;     /* its index in the stored montage, or -1 */
  gboolean swept; /* by an all-channel key, which is then to put back: */
  GalvoGrid grid2_before;
} Row;

/* All that undoing puts back. */
typedef struct {
  GArray *rows;
  GStrv left_out;
  GalvoGridKind all;
  int chosen;
  GalvoKeypad keypad;
} State;

struct GalvoEditor {
  GalvoInputs *inputs;
  GalvoMontage *stored;
  GalvoMontage *shown;
  State *state;
  GPtrArray *past, *future; /* of State */
};

static State *copy_state(const State *state)
{
  State *copy = g_memdup2(state, sizeof *state);

  copy->rows = g_array_copy(state->rows);
  copy->left_out = g_strdupv(state->left_out);
  return copy;
}

static void free_state(State *state)
{
  g_array_unref(state->rows);
  g_strfreev(state->left_out);
  g_free(state);
}

static Row *get_row(const State *state, int index)
{
  return &g_array_index(state->rows, Row, index);
}

/* The channel of @stored that @channel, which is at @index, was made from. */
static int find_origin(const GalvoMontage *stored, const GalvoChannel *channel, guint index)
{
  guint count = stored->channels->len;

  for (guint i = 0; i < count; i++) {
    guint candidate = (index + i) % count;
    if (galvo_channel_compare(channel, galvo_montage_channel(stored, candidate)) ==
        channel->overrides)
      return (int)candidate;
  }
  return -1;
}

static State *new_state(const GalvoMontage *stored, const GalvoMontage *shown)
{
  State *state = g_new0(State, 1);

  state->rows = g_array_new(FALSE, FALSE, sizeof(Row));
  state->left_out = g_strdupv(shown->average_left_out);
  state->chosen = -1;
  for (guint i = 0; i < shown->channels->len; i++) {
    const GalvoChannel *channel = galvo_montage_channel(shown, i);
    Row row = {.channel = *channel, .origin = find_origin(stored, channel, i)};
    g_array_append_val(state->rows, row);
  }
  return state;
}

/* Says whether the montage in force has changed. */
static gboolean show(GalvoEditor *editor)
{
  g_autoptr(GalvoMontage) before = editor->shown;
  GalvoMontage *shown = editor->shown = galvo_montage_new(editor->stored->name);

  g_strfreev(shown->average_left_out);
  shown->average_left_out = g_strdupv(editor->state->left_out);
  for (int i = 0; i < (int)editor->state->rows->len; i++) {
    const Row *row = get_row(editor->state, i);
    GalvoChannel channel = row->channel;
    GalvoChannel empty = galvo_channel_make((GalvoGrid){0}, (GalvoGrid){0});

    channel.overrides =
        row->origin >= 0 ? galvo_channel_compare(
                               &channel, galvo_montage_channel(editor->stored, (guint)row->origin))
                         : galvo_channel_compare(&channel, &empty) | GALVO_OVERRIDE_GRID1;
    g_array_append_val(shown->channels, channel);
  }
  return before == NULL || !galvo_montage_equal(before, shown);
}

/* Ends a change that began at the state @before, which is taken. */
static void commit(GalvoEditor *editor, State *before)
{
  if (!show(editor)) {
    free_state(before);
    return;
  }
  if (editor->past->len == MAX_UNDO_STEPS)
    g_ptr_array_remove_index(editor->past, 0);
  g_ptr_array_add(editor->past, before);
  g_ptr_array_set_size(editor->future, 0);
}

GalvoEditor *galvo_editor_new(const GalvoMontage *stored, const GalvoMontage *shown,
                              GalvoInputs *inputs)
{
  GalvoEditor *editor = g_new0(GalvoEditor, 1);

  editor->inputs = galvo_inputs_ref(inputs);
  editor->stored = galvo_montage_copy(stored);
  for (guint i = 0; i < stored->channels->len; i++)
    galvo_montage_channel(editor->stored, i)->overrides = GALVO_OVERRIDE_NONE;
  editor->state = new_state(editor->stored, shown != NULL ? shown : editor->stored);
  editor->past = g_ptr_array_new_with_free_func((GDestroyNotify)free_state);
  editor->future = g_ptr_array_new_with_free_func((GDestroyNotify)free_state);
  show(editor);
  return editor;
}

void galvo_editor_free(GalvoEditor *editor)
{
  if (editor == NULL)
    return;
  galvo_inputs_unref(editor->inputs);
  galvo_montage_free(editor->stored);
  galvo_montage_free(editor->shown);
  free_state(editor->state);
  g_ptr_array_unref(editor->past);
  g_ptr_array_unref(editor->future);
  g_free(editor);
}

GalvoInputs *galvo_editor_get_inputs(const GalvoEditor *editor)
{
  return editor->inputs;
}

const GalvoMontage *galvo_editor_get_montage(const GalvoEditor *editor)
{
  return editor->shown;
}

gboolean galvo_editor_is_changed(const GalvoEditor *editor)
{
  return !galvo_montage_equal(editor->shown, editor->stored);
}

GalvoKeypad galvo_editor_get_keypad(const GalvoEditor *editor)
{
  return editor->state->keypad;
}

int galvo_editor_get_channel(const GalvoEditor *editor)
{
  return editor->state->chosen;
}

void galvo_editor_choose(GalvoEditor *editor, int channel)
{
  State *state = editor->state;

  state->chosen = channel >= 0 && channel < (int)state->rows->len ? channel : -1;
  state->keypad = state->chosen >= 0 ? GALVO_KEYPAD_GRID1 : GALVO_KEYPAD_LOCKED;
}

void galvo_editor_skip_grid1(GalvoEditor *editor)
{
  if (editor->state->chosen >= 0)
    editor->state->keypad = GALVO_KEYPAD_GRID2;
}

void galvo_editor_lock(GalvoEditor *editor)
{
  editor->state->keypad = GALVO_KEYPAD_LOCKED;
}

void galvo_editor_reenter_average(GalvoEditor *editor)
{
  editor->state->keypad = GALVO_KEYPAD_AVERAGE;
}

static gboolean key_average(GalvoEditor *editor, const GalvoGrid *grid, GError **error)
{
  int input = galvo_grid_find_input(grid, editor->inputs);

  if (input < 0 || galvo_inputs_get(editor->inputs, (guint)input)->kind != GALVO_INPUT_SCALP)
    return galvo_fail(error, GALVO_ERROR_UNSUPPORTED,
                      _("%s is no scalp electrode of this recording, so it is never averaged"),
                      galvo_grid_get_name(grid));

  g_autoptr(GStrvBuilder) names = g_strv_builder_new();
  gboolean was_out = FALSE;
  for (GStrv name = editor->state->left_out; *name != NULL; name++) {
    if (galvo_inputs_find(editor->inputs, *name) == input)
      was_out = TRUE;
    else
      g_strv_builder_add(names, *name);
  }
  if (!was_out)
    g_strv_builder_add(names, galvo_inputs_get(editor->inputs, (guint)input)->name);
  g_strfreev(editor->state->left_out);
  editor->state->left_out = g_strv_builder_end(names);
  return TRUE;
}

static double suggest_multiplier(const GalvoEditor *editor, const GalvoGrid *grid)
{
  int input = galvo_grid_find_input(grid, editor->inputs);

  return input >= 0 ? galvo_channel_from_input(editor->inputs, (guint)input).multiplier : 1;
}

static gboolean key_one(GalvoEditor *editor, const GalvoGrid *grid, GError **error)
{
  State *state = editor->state;

  if (state->keypad == GALVO_KEYPAD_AVERAGE)
    return key_average(editor, grid, error);
  if (state->keypad == GALVO_KEYPAD_LOCKED)
    return galvo_fail(error, GALVO_ERROR_PERMISSION, _("Locked. Choose a channel to change it."));

  Row *row = get_row(state, state->chosen);
  if (state->keypad == GALVO_KEYPAD_GRID2) {
    row->channel.grid2 = *grid;
    row->swept = FALSE;
    state->keypad = GALVO_KEYPAD_GRID1;
    return TRUE;
  }
  /* An ECG would cross the whole page at an EEG's size, and an EEG lie flat at an ECG's. */
  if (row->channel.multiplier == suggest_multiplier(editor, &row->channel.grid1))
    row->channel.multiplier = suggest_multiplier(editor, grid);
  row->channel.grid1 = *grid;
  state->keypad = GALVO_KEYPAD_GRID2;
  return TRUE;
}

gboolean galvo_editor_key(GalvoEditor *editor, const GalvoGrid *grids, guint n_grids,
                          GError **error)
{
  State *before = copy_state(editor->state);

  for (guint i = 0; i < n_grids; i++) {
    if (!key_one(editor, &grids[i], error)) {
      free_state(editor->state);
      editor->state = before;
      return FALSE;
    }
  }
  commit(editor, before);
  return TRUE;
}

static gboolean check_room(const State *state, guint count, GError **error)
{
  return state->rows->len + count <= GALVO_MONTAGE_MAX_CHANNELS ||
         galvo_fail(error, GALVO_ERROR_LIMIT, _("A montage has at most %d channels"),
                    GALVO_MONTAGE_MAX_CHANNELS);
}

static int find_insertion(const State *state)
{
  return state->chosen >= 0 ? state->chosen + 1 : (int)state->rows->len;
}

gboolean galvo_editor_add_chain(GalvoEditor *editor, const GalvoChannel *channels, guint count,
                                GError **error)
{
  State *state = editor->state;
  int first = find_insertion(state);

  g_return_val_if_fail(count > 0, FALSE);
  if (!check_room(state, count, error))
    return FALSE;

  State *before = copy_state(state);
  if (first > 0)
    get_row(state, first - 1)->channel.space_after = TRUE;
  for (guint i = 0; i < count; i++) {
    Row row = {.channel = channels[i], .origin = -1};
    row.channel.multiplier = suggest_multiplier(editor, &row.channel.grid1);
    g_array_insert_val(state->rows, (guint)first + i, row);
  }
  state->chosen = first + (int)count - 1;
  state->keypad = GALVO_KEYPAD_LOCKED;
  get_row(state, state->chosen)->channel.space_after = state->chosen + 1 < (int)state->rows->len;
  commit(editor, before);
  return TRUE;
}

gboolean galvo_editor_insert(GalvoEditor *editor, GError **error)
{
  State *state = editor->state;
  int index = find_insertion(state);
  Row row = {.channel = galvo_channel_make((GalvoGrid){0}, (GalvoGrid){0}), .origin = -1};

  if (!check_room(state, 1, error))
    return FALSE;

  State *before = copy_state(state);
  if (index > 0) {
    row.channel.space_after = get_row(state, index - 1)->channel.space_after;
    get_row(state, index - 1)->channel.space_after = FALSE;
  }
  g_array_insert_val(state->rows, (guint)index, row);
  galvo_editor_choose(editor, index);
  commit(editor, before);
  return TRUE;
}

void galvo_editor_delete(GalvoEditor *editor)
{
  State *state = editor->state;
  int index = state->chosen;

  if (index < 0)
    return;

  State *before = copy_state(state);
  if (index > 0) {
    GalvoChannel *above = &get_row(state, index - 1)->channel;
    above->space_after = index + 1 < (int)state->rows->len &&
                         (above->space_after || get_row(state, index)->channel.space_after);
  }
  g_array_remove_index(state->rows, (guint)index);
  galvo_editor_choose(editor, MIN(index, (int)state->rows->len - 1));
  commit(editor, before);
}

/* The spaces stay where they are, so that the page keeps its shape. */
void galvo_editor_move(GalvoEditor *editor, int step)
{
  State *state = editor->state;
  int target = state->chosen + step;

  if (state->chosen < 0 || target < 0 || target >= (int)state->rows->len)
    return;

  State *before = copy_state(state);
  for (int side = 0; side < 2; side++) {
    int to = side == 0 ? target : state->chosen, from = side == 0 ? state->chosen : target;
    *get_row(state, to) = *get_row(before, from);
    get_row(state, to)->channel.space_after = get_row(before, to)->channel.space_after;
  }
  state->chosen = target;
  commit(editor, before);
}

/* The chosen channel, to change before commit(); NULL if there is none. */
static GalvoChannel *begin_channel_change(GalvoEditor *editor, State **before)
{
  if (editor->state->chosen < 0)
    return NULL;
  *before = copy_state(editor->state);
  return &get_row(editor->state, editor->state->chosen)->channel;
}

void galvo_editor_toggle_space(GalvoEditor *editor)
{
  State *before = NULL;
  GalvoChannel *channel = begin_channel_change(editor, &before);

  if (channel == NULL)
    return;
  channel->space_after = !channel->space_after;
  commit(editor, before);
}

void galvo_editor_set_multiplier(GalvoEditor *editor, double multiplier)
{
  State *before = NULL;
  GalvoChannel *channel = begin_channel_change(editor, &before);

  if (channel == NULL)
    return;
  channel->multiplier = multiplier;
  commit(editor, before);
}

void galvo_editor_set_time_constant(GalvoEditor *editor, double time_constant_s)
{
  State *before = NULL;
  GalvoChannel *channel = begin_channel_change(editor, &before);

  if (channel == NULL)
    return;
  channel->time_constant_s = time_constant_s;
  commit(editor, before);
}

void galvo_editor_set_muscle_filter(GalvoEditor *editor, gboolean on)
{
  State *before = NULL;
  GalvoChannel *channel = begin_channel_change(editor, &before);

  if (channel == NULL)
    return;
  channel->muscle_filter = on;
  commit(editor, before);
}

static gboolean is_eeg(const GalvoEditor *editor, const GalvoGrid *grid)
{
  int input = galvo_grid_find_input(grid, editor->inputs);

  return grid->is_site ||
         (input >= 0 && galvo_inputs_get(editor->inputs, (guint)input)->kind == GALVO_INPUT_SCALP);
}

void galvo_editor_toggle_all(GalvoEditor *editor, GalvoGridKind kind)
{
  State *state = editor->state;
  State *before = copy_state(state);

  state->all = state->all == kind ? GALVO_GRID_GROUND : kind;
  for (int i = 0; i < (int)state->rows->len; i++) {
    Row *row = get_row(state, i);

    if (row->swept)
      row->channel.grid2 = row->grid2_before;
    row->swept = state->all != GALVO_GRID_GROUND && is_eeg(editor, &row->channel.grid1);
    row->grid2_before = row->channel.grid2;
    if (row->swept)
      row->channel.grid2 = (GalvoGrid){.kind = kind};
  }
  commit(editor, before);
}

GalvoGridKind galvo_editor_get_all(const GalvoEditor *editor)
{
  return editor->state->all;
}

void galvo_editor_clear(GalvoEditor *editor)
{
  State *before = editor->state;

  editor->state = new_state(editor->stored, editor->stored);
  galvo_editor_choose(editor, before->chosen);
  galvo_editor_lock(editor);
  commit(editor, before);
}

gboolean galvo_editor_can_undo(const GalvoEditor *editor)
{
  return editor->past->len > 0;
}

gboolean galvo_editor_can_redo(const GalvoEditor *editor)
{
  return editor->future->len > 0;
}

static void travel(GalvoEditor *editor, GPtrArray *from, GPtrArray *to)
{
  if (from->len == 0)
    return;
  g_ptr_array_add(to, editor->state);
  editor->state = g_ptr_array_steal_index(from, from->len - 1);
  show(editor);
}

void galvo_editor_undo(GalvoEditor *editor)
{
  travel(editor, editor->past, editor->future);
}

void galvo_editor_redo(GalvoEditor *editor)
{
  travel(editor, editor->future, editor->past);
}
