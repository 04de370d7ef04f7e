#include "montage/typing.h"

#include <glib/gi18n.h>
#include <string.h>

#include "base/error.h"
#include "montage/label.h"

#define BETWEEN " -"
#define WORD_ENDS BETWEEN ","

static int compare_names(const void *a, const void *b)
{
  const char *one = *(const char *const *)a, *other = *(const char *const *)b;
  int longer = (int)strlen(one) - (int)strlen(other);

  return longer != 0 ? longer : strcmp(one, other);
}

static void add_if_it_begins(GPtrArray *names, const char *name, const char *folded_start)
{
  g_autofree char *folded = g_utf8_casefold(name, -1);

  if (g_str_has_prefix(folded, folded_start) &&
      !g_ptr_array_find_with_equal_func(names, name, g_str_equal, NULL))
    g_ptr_array_add(names, g_strdup(name));
}

static GStrv list_names(const GalvoInputs *inputs, const char *start)
{
  g_autofree char *folded = g_utf8_casefold(start, -1);
  GPtrArray *names = g_ptr_array_new();

  for (guint i = 0; *start != '\0' && i < galvo_inputs_count(inputs); i++)
    add_if_it_begins(names, galvo_inputs_get(inputs, i)->name, folded);
  for (GalvoGridKind kind = 0; *start != '\0' && kind <= GALVO_GRID_NEIGHBOURS; kind++)
    add_if_it_begins(names, galvo_grid_get_name(&(GalvoGrid){.kind = kind}), folded);
  g_ptr_array_sort(names, compare_names);
  g_ptr_array_add(names, NULL);
  return (GStrv)g_ptr_array_free(names, FALSE);
}

GStrv galvo_typing_complete(const GalvoInputs *inputs, const char *line, const char **word)
{
  *word = line + strlen(line);
  while (*word > line && strchr(WORD_ENDS, (*word)[-1]) == NULL)
    (*word)--;
  return list_names(inputs, *word);
}

static gboolean read_short_form(const char *word, const GalvoInputs *inputs, GalvoGrid *grid,
                                GError **error)
{
  g_auto(GStrv) names = list_names(inputs, word);
  guint64 number = 0;

  if (g_ascii_string_to_unsigned(word, 10, 1, MAX(1, galvo_inputs_count(inputs)), &number, NULL) &&
      number <= galvo_inputs_count(inputs)) {
    *grid = galvo_grid_from_input(inputs, (guint)number - 1);
    return TRUE;
  }
  if (names[0] == NULL)
    return galvo_fail(error, GALVO_ERROR_NOT_FOUND, _("There is no electrode “%s”."), word);
  if (names[1] != NULL)
    return galvo_fail(error, GALVO_ERROR_NOT_FOUND, _("“%s” could be %s or %s."), word, names[0],
                      names[1]);
  return galvo_grid_parse(names[0], inputs, grid);
}

/* Names may hold spaces and dashes, so the longest one wins. Returns its end, or NULL. */
static const char *read_grid(const char *start, const GalvoInputs *inputs, GalvoGrid *grid,
                             GError **error)
{
  const char *best = NULL;

  for (const char *end = start + 1; end[-1] != '\0' && end - start < GALVO_NAME_SIZE; end++) {
    if (strchr(WORD_ENDS, *end) == NULL)
      continue;

    g_autofree char *name = g_strndup(start, (gsize)(end - start));
    GalvoGrid candidate;
    if (galvo_grid_parse(name, inputs, &candidate)) {
      *grid = candidate;
      best = end;
    }
  }
  if (best != NULL)
    return best;

  gsize length = strcspn(start, WORD_ENDS);
  g_autofree char *word = g_strndup(start, length);
  return read_short_form(word, inputs, grid, error) ? start + length : NULL;
}

/* Reads up to the next comma into @grids, and returns what follows it; NULL on failure. */
static const char *read_chain(const char *at, const GalvoInputs *inputs, GArray *grids,
                              GError **error)
{
  for (at += strspn(at, BETWEEN); *at != '\0' && *at != ','; at += strspn(at, BETWEEN)) {
    GalvoGrid grid;

    at = read_grid(at, inputs, &grid, error);
    if (at == NULL)
      return NULL;
    g_array_append_val(grids, grid);
  }
  return at + (*at == ',');
}

static void append_links(GArray *channels, const GalvoGrid *grids, guint count)
{
  if (count == 1)
    g_array_append_vals(channels, (GalvoChannel[]){galvo_channel_make(grids[0], (GalvoGrid){0})},
                        1);
  for (guint i = 1; i < count; i++) {
    GalvoChannel channel = galvo_channel_make(grids[i - 1], grids[i]);
    channel.space_after = count > 2 && i == count - 1;
    g_array_append_val(channels, channel);
  }
}

static gboolean choose_by_number(GalvoEditor *editor, const char *text, GError **error)
{
  guint64 number = 0;

  if (!g_ascii_string_to_unsigned(text, 10, 1, G_MAXINT, &number, NULL) ||
      number > galvo_editor_get_montage(editor)->channels->len)
    return galvo_fail(error, GALVO_ERROR_NOT_FOUND, _("There is no channel %s."), text);
  galvo_editor_choose(editor, (int)number - 1);
  return TRUE;
}

gboolean galvo_editor_type(GalvoEditor *editor, const char *line, GError **error)
{
  const GalvoInputs *inputs = galvo_editor_get_inputs(editor);
  GalvoKeypad keypad = galvo_editor_get_keypad(editor);
  g_autofree char *text = galvo_label_clean(line, G_MAXSIZE);
  g_autoptr(GArray) grids = g_array_new(FALSE, FALSE, sizeof(GalvoGrid));
  g_autoptr(GArray) channels = g_array_new(FALSE, FALSE, sizeof(GalvoChannel));

  if (text[0] == '#' && galvo_inputs_find(inputs, text) < 0)
    return choose_by_number(editor, text + 1, error);
  for (const char *at = text; *at != '\0';) {
    guint first = grids->len;

    at = read_chain(at, inputs, grids, error);
    if (at == NULL)
      return FALSE;
    if (grids->len > first)
      append_links(channels, &g_array_index(grids, GalvoGrid, first), grids->len - first);
  }
  if (grids->len == 0) {
    galvo_editor_lock(editor);
    return TRUE;
  }

  gboolean locked = keypad == GALVO_KEYPAD_LOCKED;
  gboolean is_empty = galvo_editor_get_montage(editor)->channels->len == 0;
  if (keypad != GALVO_KEYPAD_AVERAGE &&
      (is_empty || strchr(text, ',') != NULL || grids->len > (locked ? 1 : 2)))
    return galvo_editor_add_chain(editor, &g_array_index(channels, GalvoChannel, 0), channels->len,
                                  error);

  if (keypad == GALVO_KEYPAD_GRID2 && grids->len == 2)
    galvo_editor_choose(editor, galvo_editor_get_channel(editor));
  else if (keypad == GALVO_KEYPAD_GRID1 && grids->len == 1 && text[0] == '-')
    galvo_editor_skip_grid1(editor);
  return galvo_editor_key(editor, &g_array_index(grids, GalvoGrid, 0), grids->len, error);
}
