#include "session/annotation-set.h"

#include <math.h>

#define TOLERANCE_S 0.0005
#define SHORTEST_CUT_TEXT 32 /* bytes */

struct GalvoAnnotationSet {
  GHashTable *buckets; /* from bucket_of() to a GQueue of members */
};

static guchar plain(char byte)
{
  return byte != '\0' && (guchar)byte < ' ' ? ' ' : (guchar)byte;
}

static const char *skip_spaces(const char *text)
{
  while (plain(*text) == ' ')
    text++;
  return text;
}

static gboolean same_text(const char *a, const char *b)
{
  gsize length = 0;

  a = skip_spaces(a);
  b = skip_spaces(b);
  while (a[length] != '\0' && plain(a[length]) == plain(b[length]))
    length++;

  gboolean a_ended = *skip_spaces(a + length) == '\0';
  gboolean b_ended = *skip_spaces(b + length) == '\0';
  return length >= SHORTEST_CUT_TEXT ? a_ended || b_ended : a_ended && b_ended;
}

gboolean galvo_annotations_are_twins(const GalvoAnnotation *a, const GalvoAnnotation *b)
{
  return fabs(a->onset_s - b->onset_s) <= TOLERANCE_S &&
         fabs(a->duration_s - b->duration_s) <= TOLERANCE_S && same_text(a->text, b->text);
}

/* Twins have the same hash of their text. */
static guint hash_text(const char *text)
{
  guint hash = 0;

  text = skip_spaces(text);
  for (gsize i = 0; i < SHORTEST_CUT_TEXT && text[i] != '\0'; i++)
    if (plain(text[i]) != ' ')
      hash = hash * 33 + plain(text[i]);
  return hash;
}

/* Twins lie in the same slice of time or in one beside it, which @offset chooses. */
static gpointer bucket_of(guint text_hash, double onset_s, int offset)
{
  guint slice = (guint)(llround(fmod(onset_s, 1e9) / (2 * TOLERANCE_S)) + offset);

  return GUINT_TO_POINTER(text_hash + slice * 2654435761U);
}

GalvoAnnotationSet *galvo_annotation_set_new(void)
{
  GalvoAnnotationSet *set = g_new(GalvoAnnotationSet, 1);

  set->buckets = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_queue_free);
  return set;
}

GalvoAnnotationSet *galvo_annotation_set_new_of(const GArray *annotations)
{
  GalvoAnnotationSet *set = galvo_annotation_set_new();

  for (guint i = 0; i < annotations->len; i++)
    galvo_annotation_set_add(set, &g_array_index(annotations, GalvoAnnotation, i));
  return set;
}

void galvo_annotation_set_free(GalvoAnnotationSet *set)
{
  g_hash_table_unref(set->buckets);
  g_free(set);
}

void galvo_annotation_set_add(GalvoAnnotationSet *set, const GalvoAnnotation *annotation)
{
  gpointer bucket = bucket_of(hash_text(annotation->text), annotation->onset_s, 0);
  GQueue *members = g_hash_table_lookup(set->buckets, bucket);

  if (members == NULL) {
    members = g_queue_new();
    g_hash_table_insert(set->buckets, bucket, members);
  }
  g_queue_push_tail(members, (GalvoAnnotation *)annotation);
}

const GalvoAnnotation *galvo_annotation_set_take(GalvoAnnotationSet *set,
                                                 const GalvoAnnotation *annotation)
{
  static const int offsets[] = {0, -1, 1};
  guint text_hash = hash_text(annotation->text);

  for (gsize i = 0; i < G_N_ELEMENTS(offsets); i++) {
    GQueue *members =
        g_hash_table_lookup(set->buckets, bucket_of(text_hash, annotation->onset_s, offsets[i]));
    for (GList *link = members != NULL ? members->head : NULL; link != NULL; link = link->next) {
      const GalvoAnnotation *member = link->data;
      if (galvo_annotations_are_twins(member, annotation)) {
        g_queue_delete_link(members, link);
        return member;
      }
    }
  }
  return NULL;
}
