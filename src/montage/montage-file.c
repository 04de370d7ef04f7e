/* The montage file, which docs/montages.md describes. */
#include <glib/gi18n.h>
#include <string.h>

#include "base/error.h"
#include "base/number.h"
#include "base/text-file.h"
#include "montage/label.h"
#include "montage/montage.h"

#define SIGNATURE "galvo-montage"
#define NAME_KEY "name:"
#define LEFT_OUT_KEY "average-without:"
#define SPACE_WORD "space"
#define WORD_ENDS " \t-=#,;\""
#define MIN_SETTING 0.001
#define MAX_SETTING 10000.0

enum {
  FILE_VERSION = 1
};

typedef struct {
  const char *at;
  GalvoMontage *montage;
  GPtrArray *left_out;
} Parser;

static void skip(Parser *parser, const char *characters)
{
  parser->at += strspn(parser->at, characters);
}

static gboolean take(Parser *parser, const char *word)
{
  skip(parser, " \t");
  if (g_ascii_strncasecmp(parser->at, word, strlen(word)) != 0)
    return FALSE;
  parser->at += strlen(word);
  return TRUE;
}

/* Separators at the end of a line are what spreadsheets leave. */
static gboolean at_end(const Parser *parser)
{
  char next = parser->at[strspn(parser->at, " \t,;")];

  return next == '\0' || next == '#';
}

static gboolean fail_here(const Parser *parser, const char *expectation, GError **error)
{
  g_autofree char *found = galvo_label_clean(parser->at, 30);

  if (*found == '\0')
    return galvo_fail(error, GALVO_ERROR_FORMAT, _("%s, but the line ends"), expectation);
  return galvo_fail(error, GALVO_ERROR_FORMAT, _("%s, but found “%s”"), expectation, found);
}

static gboolean read_quoted(Parser *parser, GString *name, GError **error)
{
  for (; *parser->at != '"' || parser->at[1] == '"'; parser->at++) {
    if (*parser->at == '\0')
      return fail_here(parser, _("Expected a closing quotation mark"), error);
    parser->at += *parser->at == '"';
    g_string_append_c(name, *parser->at);
  }
  parser->at++;
  return TRUE;
}

static gboolean read_grid(Parser *parser, GalvoGrid *grid, GError **error)
{
  g_autoptr(GString) name = g_string_new(NULL);
  gboolean quoted = take(parser, "\"");

  if (quoted && !read_quoted(parser, name, error))
    return FALSE;
  if (!quoted) {
    g_string_append_len(name, parser->at, (gssize)strcspn(parser->at, WORD_ENDS));
    parser->at += name->len;
  }
  if (name->len == 0)
    return fail_here(parser, _("Expected an electrode"), error);
  if (name->len >= GALVO_NAME_SIZE)
    return galvo_fail(error, GALVO_ERROR_LIMIT, _("An electrode's name is longer than %d bytes"),
                      GALVO_NAME_SIZE - 1);

  *grid = quoted ? (GalvoGrid){.kind = GALVO_GRID_ELECTRODE} : galvo_grid_from_name(name->str);
  if (quoted)
    g_strlcpy(grid->electrode, name->str, sizeof grid->electrode);
  return TRUE;
}

static gboolean take_setting(Parser *parser, const char *name)
{
  const char *start = parser->at;

  if (take(parser, name) && take(parser, "="))
    return TRUE;
  parser->at = start;
  return FALSE;
}

static gboolean read_number(Parser *parser, double *value, GError **error)
{
  skip(parser, " \t");

  gsize length = strcspn(parser->at, " \t#;");
  g_autofree char *text = g_strndup(parser->at, length);
  if (!galvo_number_parse(text, value) || *value < MIN_SETTING || *value > MAX_SETTING)
    return fail_here(parser, _("Expected a number from 0.001 to 10000"), error);
  parser->at += length;
  return TRUE;
}

static gboolean read_setting(Parser *parser, GalvoChannel *channel, GError **error)
{
  skip(parser, " \t,;");
  if (take_setting(parser, "multiplier"))
    return read_number(parser, &channel->multiplier, error);
  if (take_setting(parser, "time-constant"))
    return read_number(parser, &channel->time_constant_s, error);
  if (!take_setting(parser, "muscle-filter"))
    return fail_here(parser, _("Expected a dash, multiplier=, time-constant= or muscle-filter="),
                     error);
  channel->muscle_filter = take(parser, "on");
  return channel->muscle_filter || take(parser, "off") ||
         fail_here(parser, _("Expected “on” or “off”"), error);
}

/* "Fp1-F7-T7 multiplier=2": one channel, or a chain of them with the same settings. */
static gboolean read_chain(Parser *parser, GError **error)
{
  g_autoptr(GArray) grids = g_array_new(FALSE, TRUE, sizeof(GalvoGrid));
  GalvoChannel channel = {.multiplier = 1};

  do {
    if (parser->montage->channels->len + MAX(grids->len, 1) > GALVO_MONTAGE_MAX_CHANNELS)
      return galvo_fail(error, GALVO_ERROR_LIMIT, _("A montage has at most %d channels"),
                        GALVO_MONTAGE_MAX_CHANNELS);
    if (!read_grid(parser, &channel.grid1, error))
      return FALSE;
    g_array_append_val(grids, channel.grid1);
  } while (take(parser, "-"));
  if (grids->len == 1)
    g_array_set_size(grids, 2);

  while (!at_end(parser))
    if (!read_setting(parser, &channel, error))
      return FALSE;
  for (guint i = 1; i < grids->len; i++) {
    channel.grid1 = g_array_index(grids, GalvoGrid, i - 1);
    channel.grid2 = g_array_index(grids, GalvoGrid, i);
    g_array_append_val(parser->montage->channels, channel);
  }
  return TRUE;
}

static gboolean read_version(Parser *parser, GError **error)
{
  double version = 0;

  if (!read_number(parser, &version, error))
    return FALSE;
  if (version > FILE_VERSION)
    return galvo_fail(error, GALVO_ERROR_TOO_NEW, _("This montage needs a later Galvo"));
  return at_end(parser) || fail_here(parser, _("Expected the end of the line"), error);
}

static gboolean read_left_out(Parser *parser, GError **error)
{
  while (!at_end(parser)) {
    GalvoGrid grid = {0};

    skip(parser, " \t,;");
    if (!read_grid(parser, &grid, error))
      return FALSE;
    g_ptr_array_add(parser->left_out, g_strdup(galvo_grid_get_name(&grid)));
  }
  return TRUE;
}

static gboolean read_line(Parser *parser, GError **error)
{
  GalvoMontage *montage = parser->montage;
  const char *start = parser->at;

  if (at_end(parser))
    return TRUE;
  if (take(parser, SIGNATURE))
    return read_version(parser, error);
  if (take(parser, LEFT_OUT_KEY))
    return read_left_out(parser, error);
  if (take(parser, NAME_KEY)) {
    g_free(montage->name);
    montage->name = galvo_label_clean(parser->at, G_MAXSIZE);
    return TRUE;
  }
  if (take(parser, SPACE_WORD) && at_end(parser)) {
    if (montage->channels->len > 0)
      galvo_montage_channel(montage, montage->channels->len - 1)->space_after = TRUE;
    return TRUE;
  }
  parser->at = start;
  return read_chain(parser, error);
}

/* Copies the line at @text and returns the next. Outside quotation marks and the name, the dashes
 * and spaces that word processors put in become plain ones. */
static const char *copy_line(const char *text, GString *line)
{
  gboolean literal = FALSE;
  gboolean is_name = g_ascii_strncasecmp(text, NAME_KEY, strlen(NAME_KEY)) == 0;

  g_string_truncate(line, 0);
  for (; *text != '\0' && *text != '\n' && *text != '\r'; text = g_utf8_next_char(text)) {
    gunichar letter = g_utf8_get_char(text);

    literal ^= letter == '"';
    if (!literal && !is_name && (letter == 0x2212 || (letter >= 0x2010 && letter <= 0x2014)))
      letter = '-';
    else if (!literal && (g_unichar_isspace(letter) || letter == 0xFEFF || letter == 0x200B))
      letter = ' ';
    g_string_append_unichar(line, letter);
  }
  return text + (g_str_has_prefix(text, "\r\n") ? 2 : *text != '\0');
}

static char *name_from_origin(const char *origin)
{
  char *name = g_filename_display_basename(origin);
  char *dot = strrchr(name, '.');

  if (dot != NULL && dot != name)
    *dot = '\0';
  return name;
}

GalvoMontage *galvo_montage_parse(const char *text, const char *origin, GError **error)
{
  g_autofree char *name = name_from_origin(origin);
  g_autofree char *valid = g_utf8_make_valid(text, -1);
  g_autoptr(GalvoMontage) montage = galvo_montage_new(name);
  g_autoptr(GPtrArray) left_out = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GString) line = g_string_new(NULL);
  guint number = 1;

  for (const char *at = valid; *at != '\0'; number++) {
    at = copy_line(at, line);
    if (!read_line(&(Parser){line->str, montage, left_out}, error)) {
      g_prefix_error(error, _("%s, line %u: "), origin, number);
      return NULL;
    }
  }
  if (montage->channels->len == 0) {
    galvo_fail(error, GALVO_ERROR_FORMAT, _("%s: The montage has no channels"), origin);
    return NULL;
  }
  g_ptr_array_add(left_out, NULL);
  g_strfreev(montage->average_left_out);
  montage->average_left_out = (GStrv)g_ptr_array_steal(left_out, NULL);
  return g_steal_pointer(&montage);
}

static gboolean reads_back(const GalvoGrid *grid)
{
  const char *name = galvo_grid_get_name(grid);
  GalvoGrid unquoted = galvo_grid_from_name(name);

  return galvo_grid_equal(grid, &unquoted) && g_str_is_ascii(name) &&
         strpbrk(name, WORD_ENDS ":") == NULL && g_ascii_strcasecmp(name, SPACE_WORD) != 0 &&
         g_ascii_strcasecmp(name, "galvo") != 0 && g_ascii_strcasecmp(name, "average") != 0;
}

static void append_grid(GString *text, const GalvoGrid *grid)
{
  g_autoptr(GString) name = g_string_new(galvo_grid_get_name(grid));
  const char *quote = reads_back(grid) ? "" : "\"";

  g_string_replace(name, "\"", "\"\"", 0);
  g_string_append_printf(text, "%s%s%s", quote, g_strdelimit(name->str, "\r\n", ' '), quote);
}

static void append_channel(GString *text, const GalvoChannel *channel)
{
  append_grid(text, &channel->grid1);
  if (channel->grid2.kind != GALVO_GRID_GROUND)
    append_grid(g_string_append_c(text, '-'), &channel->grid2);
  if (channel->multiplier > 0 && channel->multiplier != 1)
    galvo_number_append(g_string_append(text, " multiplier="), channel->multiplier, 9);
  if (channel->time_constant_s > 0)
    galvo_number_append(g_string_append(text, " time-constant="), channel->time_constant_s, 9);
  if (channel->muscle_filter)
    g_string_append(text, " muscle-filter=on");
  g_string_append(text, channel->space_after ? "\n" SPACE_WORD "\n" : "\n");
}

char *galvo_montage_to_text(const GalvoMontage *montage)
{
  g_autofree char *name = galvo_label_clean(montage->name, G_MAXSIZE);
  GString *text = g_string_new(NULL);

  g_string_printf(text, SIGNATURE " %d\n" NAME_KEY " %s\n", FILE_VERSION, name);
  if (montage->average_left_out[0] != NULL) {
    g_string_append(text, LEFT_OUT_KEY);
    for (GStrv left_out = montage->average_left_out; *left_out != NULL; left_out++) {
      GalvoGrid grid = {GALVO_GRID_ELECTRODE, "", galvo_electrode_find(*left_out) != NULL};
      g_strlcpy(grid.electrode, *left_out, sizeof grid.electrode);
      append_grid(g_string_append_c(text, ' '), &grid);
    }
    g_string_append_c(text, '\n');
  }
  g_string_append_c(text, '\n');
  for (guint i = 0; i < montage->channels->len; i++)
    append_channel(text, galvo_montage_channel(montage, i));
  return g_string_free(text, FALSE);
}

GalvoMontage *galvo_montage_load(const char *path, GError **error)
{
  g_autofree char *text = galvo_text_file_read(path, error);

  return text != NULL ? galvo_montage_parse(text, path, error) : NULL;
}
