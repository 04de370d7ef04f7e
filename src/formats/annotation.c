#include "formats/annotation.h"

static void clear_element(gpointer element)
{
  galvo_annotation_clear(element);
}

GArray *galvo_annotation_array_new(void)
{
  GArray *annotations = g_array_new(FALSE, TRUE, sizeof(GalvoAnnotation));

  g_array_set_clear_func(annotations, clear_element);
  return annotations;
}

void galvo_annotation_array_add(GArray *annotations, double onset_s, double duration_s,
                                const char *text)
{
  GalvoAnnotation annotation = {
      .onset_s = onset_s,
      .duration_s = duration_s,
      .text = g_utf8_make_valid(text, -1),
  };

  g_array_append_val(annotations, annotation);
}

static int compare_onsets(gconstpointer a, gconstpointer b)
{
  const GalvoAnnotation *first = a;
  const GalvoAnnotation *second = b;

  return (first->onset_s > second->onset_s) - (first->onset_s < second->onset_s);
}

void galvo_annotation_array_sort(GArray *annotations)
{
  g_array_sort(annotations, compare_onsets);
}

GalvoAnnotation galvo_annotation_copy(const GalvoAnnotation *annotation)
{
  GalvoAnnotation copy = *annotation;

  copy.text = g_strdup(annotation->text);
  copy.channels = g_strdupv(annotation->channels);
  return copy;
}

void galvo_annotation_clear(GalvoAnnotation *annotation)
{
  g_clear_pointer(&annotation->text, g_free);
  g_clear_pointer(&annotation->channels, g_strfreev);
}
