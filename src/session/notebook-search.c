#include "base/text.h"
#include "session/notebook.h"

typedef struct {
  GStrv words; /* folded */
  GString *scratch;
} Filter;

static Filter filter_new(const char *words)
{
  g_autofree char *folded = galvo_text_fold(words != NULL ? words : "");

  return (Filter){g_strsplit(g_strstrip(folded), " ", -1), g_string_new(NULL)};
}

static void filter_clear(Filter *filter)
{
  g_strfreev(filter->words);
  g_string_free(filter->scratch, TRUE);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Filter, filter_clear)

static void append_folded(GString *target, const char *text)
{
  /* Nearly all annotations are ASCII, which folds many times faster. */
  if (g_str_is_ascii(text)) {
    for (const char *at = text; *at != '\0'; at++)
      g_string_append_c(target, g_ascii_tolower(*at));
  } else {
    g_autofree char *folded = galvo_text_fold(text);
    g_string_append(target, folded);
  }
  g_string_append_c(target, ' ');
}

static gboolean matches(Filter *filter, const GalvoAnnotation *annotation)
{
  if (filter->words[0] == NULL)
    return TRUE;

  g_string_truncate(filter->scratch, 0);
  append_folded(filter->scratch, annotation->text);
  for (char **channel = annotation->channels; channel != NULL && *channel != NULL; channel++)
    append_folded(filter->scratch, *channel);
  for (char **word = filter->words; *word != NULL; word++)
    if (strstr(filter->scratch->str, *word) == NULL)
      return FALSE;
  return TRUE;
}

GArray *galvo_notebook_search(GalvoNotebook *self, const char *words)
{
  const GArray *annotations = galvo_notebook_get_annotations(self);
  g_auto(Filter) filter = filter_new(words);
  GArray *places = g_array_new(FALSE, FALSE, sizeof(guint));

  for (guint i = 0; i < annotations->len; i++)
    if (matches(&filter, &g_array_index(annotations, GalvoAnnotation, i)))
      g_array_append_val(places, i);
  return places;
}

const GalvoAnnotation *galvo_notebook_seek(GalvoNotebook *self, GalvoSeek direction, gint64 from_id,
                                           double from_s, const char *words)
{
  const GArray *annotations = galvo_notebook_get_annotations(self);
  const GalvoAnnotation *from = galvo_notebook_find(self, from_id);
  g_auto(Filter) filter = filter_new(words);

  for (guint i = 0; i < annotations->len; i++) {
    guint place = direction == GALVO_SEEK_NEXT ? i : annotations->len - 1 - i;
    const GalvoAnnotation *annotation = &g_array_index(annotations, GalvoAnnotation, place);
    gboolean beyond = from != NULL ? (annotation - from) * direction > 0
                                   : (annotation->onset_s - from_s) * direction > 0;
    if (beyond && matches(&filter, annotation))
      return annotation;
  }
  return NULL;
}
