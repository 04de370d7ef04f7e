/* The argument of --montage. Labels may hold dashes and commas themselves, so the text is cut
 * wherever that leaves pieces which the recording knows. */
#include <glib/gi18n.h>
#include <string.h>

#include "base/error.h"
#include "montage/label.h"
#include "montage/montage.h"

enum {
  MAX_CHANNEL_BYTES = 1024
};

static gboolean parse_piece(const char *start, const char *end, const GalvoInputs *inputs,
                            GalvoGrid *grid)
{
  g_autofree char *text = g_strndup(start, (gsize)(end - start));

  return galvo_grid_parse(text, inputs, grid);
}

static gboolean parse_channel(const char *start, const char *end, const GalvoInputs *inputs,
                              GalvoChannel *channel)
{
  *channel = (GalvoChannel){.multiplier = 1};

  gboolean found = parse_piece(start, end, inputs, &channel->grid1);
  for (const char *dash = start; !found && dash < end; dash++)
    found = *dash == '-' && parse_piece(start, dash, inputs, &channel->grid1) &&
            parse_piece(dash + 1, end, inputs, &channel->grid2);

  int input = galvo_grid_find_input(&channel->grid1, inputs);
  if (found && input >= 0)
    channel->multiplier = galvo_channel_from_input(inputs, (guint)input).multiplier;
  return found;
}

static const char *find_comma(const char *text)
{
  return text + strcspn(text, ",");
}

static guint count_most_commas(const GalvoInputs *inputs)
{
  guint most = 0;

  for (guint i = 0; i < galvo_inputs_count(inputs); i++) {
    guint count = 0;
    for (const char *at = galvo_inputs_get(inputs, i)->label; *at != '\0'; at++)
      count += *at == ',';
    most = MAX(most, count);
  }
  return most;
}

/* Reads the longest channel that starts at @start, and returns its end or NULL. */
static const char *take_channel(const char *start, guint n_commas, const GalvoInputs *inputs,
                                GalvoChannel *channel)
{
  const char *best = NULL;

  for (const char *end = find_comma(start); end - start <= MAX_CHANNEL_BYTES;
       end = find_comma(end + 1)) {
    GalvoChannel candidate;
    if (parse_channel(start, end, inputs, &candidate)) {
      *channel = candidate;
      best = end;
    }
    if (*end == '\0' || n_commas-- == 0)
      break;
  }
  return best;
}

static void explain(const char *start, GError **error)
{
  g_autofree char *piece = g_strndup(start, (gsize)(find_comma(start) - start));
  g_autofree char *shown = galvo_label_clean(piece, GALVO_NAME_SIZE);

  if (*shown == '\0')
    galvo_fail(error, GALVO_ERROR_USAGE,
               _("--montage has an empty channel; write channels as in Fp1-F7,O1-AVG,ECG"));
  else
    galvo_fail(error, GALVO_ERROR_NOT_FOUND,
               _("“%s” is no montage, montage file or channel of this recording"), shown);
}

static GalvoMontage *parse_list(const char *text, const GalvoInputs *inputs, GError **error)
{
  g_autoptr(GalvoMontage) montage = galvo_montage_new(_("Chosen channels"));
  guint n_commas = 2 * count_most_commas(inputs);

  while (montage->channels->len < GALVO_MONTAGE_MAX_CHANNELS) {
    GalvoChannel channel;
    const char *end = take_channel(text, n_commas, inputs, &channel);

    if (end == NULL) {
      explain(text, error);
      return NULL;
    }
    g_array_append_val(montage->channels, channel);
    if (*end == '\0' || end[1] == '\0')
      return g_steal_pointer(&montage);
    text = end + 1;
  }
  galvo_fail(error, GALVO_ERROR_LIMIT, _("A montage has at most %d channels"),
             GALVO_MONTAGE_MAX_CHANNELS);
  return NULL;
}

GalvoMontage *galvo_montage_from_argument(const char *argument, const GalvoInputs *inputs,
                                          GError **error)
{
  if (galvo_inputs_find(inputs, argument) < 0) {
    GalvoMontage *built_in = galvo_montage_find_built_in(argument);

    if (built_in != NULL)
      return built_in;
    if (g_ascii_strcasecmp(argument, "as-recorded") == 0)
      return galvo_montage_as_recorded(inputs);
  }

  gboolean may_be_file =
      g_file_test(argument, G_FILE_TEST_EXISTS) || g_str_has_suffix(argument, ".montage");
  GalvoMontage *listed = parse_list(argument, inputs, may_be_file ? NULL : error);
  return listed == NULL && may_be_file ? galvo_montage_load(argument, error) : listed;
}
