#include <glib/gi18n.h>
#include <math.h>

#include "base/error.h"
#include "base/number.h"
#include "devices/driver.h"

struct GalvoSourceOptions {
  char *scheme;
  char *address;
  GPtrArray *keys; /* ends with NULL */
  GPtrArray *values;
  GHashTable *taken;
};

/* The length of the key if @text starts with "KEY=", else 0. */
static gsize key_length(const char *text)
{
  gsize length = 0;

  while (*text == ' ') {
    text++;
    length++;
  }
  if (!g_ascii_isalpha(*text))
    return 0;
  for (; g_ascii_isalnum(*text) || (*text != '\0' && strchr("._- ", *text) != NULL); text++)
    length++;
  return *text == '=' ? length : 0;
}

/* The comma before the next "KEY=", or the end. Other commas may be decimal marks or part of a
 * path. */
static const char *find_next_key(const char *text)
{
  const char *comma = strchrnul(text, ',');

  while (*comma != '\0' && key_length(comma + 1) == 0)
    comma = strchrnul(comma + 1, ',');
  return comma;
}

static int find_key(const GalvoSourceOptions *options, const char *key)
{
  for (guint i = 0; i < options->keys->len; i++)
    if (g_ascii_strcasecmp(options->keys->pdata[i], key) == 0)
      return (int)i;
  return -1;
}

static gboolean add_pair(GalvoSourceOptions *options, const char *text, gsize length,
                         GError **error)
{
  g_autofree char *pair = g_strndup(text, length);
  gsize split = key_length(pair);

  if (split == 0)
    return galvo_fail(error, GALVO_ERROR_USAGE, _("%s: “%s” should have the form KEY=VALUE"),
                      options->scheme, pair);
  pair[split] = '\0';

  char *value = g_strstrip(pair + split + 1);
  if (g_str_has_suffix(value, ","))
    value[strlen(value) - 1] = '\0';
  if (find_key(options, g_strstrip(pair)) >= 0)
    return galvo_fail(error, GALVO_ERROR_USAGE, _("%s: “%s” is given twice"), options->scheme,
                      pair);
  g_ptr_array_add(options->keys, g_strdup(pair));
  g_ptr_array_add(options->values, g_strdup(value));
  return TRUE;
}

GalvoSourceOptions *galvo_source_options_parse(const char *scheme, const char *arguments,
                                               gboolean has_address, GError **error)
{
  g_autoptr(GalvoSourceOptions) options = g_new0(GalvoSourceOptions, 1);
  const char *end = has_address ? find_next_key(arguments) : arguments;

  options->scheme = g_strdup(scheme);
  options->address = g_strndup(arguments, (gsize)(end - arguments));
  options->keys = g_ptr_array_new_null_terminated(1, g_free, TRUE);
  options->values = g_ptr_array_new_with_free_func(g_free);
  options->taken = g_hash_table_new(NULL, NULL);

  while (*end != '\0') {
    const char *pair = end + (*end == ',');

    end = find_next_key(pair);
    if (!add_pair(options, pair, (gsize)(end - pair), error))
      return NULL;
  }
  return g_steal_pointer(&options);
}

void galvo_source_options_free(GalvoSourceOptions *options)
{
  g_free(options->scheme);
  g_free(options->address);
  g_ptr_array_unref(options->keys);
  g_ptr_array_unref(options->values);
  g_hash_table_unref(options->taken);
  g_free(options);
}

const char *galvo_source_options_get_address(const GalvoSourceOptions *options)
{
  return options->address;
}

const char *const *galvo_source_options_get_keys(const GalvoSourceOptions *options)
{
  return (const char *const *)options->keys->pdata;
}

const char *galvo_source_options_take_text(GalvoSourceOptions *options, const char *key)
{
  int index = find_key(options, key);

  if (index < 0)
    return NULL;
  g_hash_table_add(options->taken, options->keys->pdata[index]);
  return options->values->pdata[index];
}

gboolean galvo_source_options_take_number(GalvoSourceOptions *options, const char *key, double min,
                                          double max, double *value, GError **error)
{
  const char *text = galvo_source_options_take_text(options, key);
  double number;

  if (text == NULL)
    return TRUE;
  if (galvo_number_parse(text, &number) && number >= min && number <= max) {
    *value = number;
    return TRUE;
  }

  g_autofree char *low = galvo_number_show(min, 6);
  g_autofree char *high = galvo_number_show(max, 6);
  return galvo_fail(error, GALVO_ERROR_USAGE, _("%s: %s must be a number from %s to %s, not “%s”"),
                    options->scheme, key, low, high, text);
}

gboolean galvo_source_options_take_count(GalvoSourceOptions *options, const char *key, guint min,
                                         guint max, guint *value, GError **error)
{
  const char *text = galvo_source_options_take_text(options, key);
  double number;

  if (text == NULL)
    return TRUE;
  if (!galvo_number_parse(text, &number) || number < min || number > max || number != floor(number))
    return galvo_fail(error, GALVO_ERROR_USAGE,
                      _("%s: %s must be a whole number from %u to %u, not “%s”"), options->scheme,
                      key, min, max, text);
  *value = (guint)number;
  return TRUE;
}

gboolean galvo_source_options_finish(const GalvoSourceOptions *options, GError **error)
{
  for (guint i = 0; i < options->keys->len; i++)
    if (!g_hash_table_contains(options->taken, options->keys->pdata[i]))
      return galvo_fail(error, GALVO_ERROR_USAGE, _("%s: there is no option “%s”"), options->scheme,
                        (const char *)options->keys->pdata[i]);
  return TRUE;
}
